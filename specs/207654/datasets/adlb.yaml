builder: adlb
plan: "8"
where: LBCAT IN ('HEMATOLOGY', 'CHEMISTRY', 'URINALYSIS')
add: [ATPTREF, AWTARGET, AWTDIFF, AWU, ONTRTFL]
parameters:
  GLUC: {where: LBCAT = 'CHEMISTRY'}
  PROT: {where: LBCAT = 'CHEMISTRY'}
  RBC: {where: LBCAT = 'HEMATOLOGY'}
  WBC: {where: LBCAT = 'HEMATOLOGY'}
  UGLUC: {test: GLUC, where: LBCAT = 'URINALYSIS', label: Urine Glucose}
  UPROT: {test: PROT, where: LBCAT = 'URINALYSIS', label: Urine Protein}
  URBC: {test: RBC, where: LBCAT = 'URINALYSIS', label: Urine Erythrocytes (/HPF)}
  UWBC: {test: WBC, where: LBCAT = 'URINALYSIS', label: Urine Leukocytes (/HPF)}
limits: {where: LBTESTCD = 'CRP', below: half_limit, plan: "10.4.2"}
records:
  - {add: average, where: AVISITN IS NOT NULL, by: [AVISITN, ATPTN, AWTDIFF], at_least: 2, plan: "10.3.1"}
baseline:
  # Screening, its repeats, and Session 1 Day 1.
  where: VISITNUM <= 2
  same_day: _TPT IS NULL OR _TPT LIKE 'PRE%'
  last_before: null
  plan: "5.2"
concern_ranges:
  HCT:
    unit: RATIO
    above: CASE SEX WHEN 'M' THEN 1.02 WHEN 'F' THEN 1.17 END * ANRHI
    low_if: CHG < -0.075
    plan: "10.5.1"
  HGB: {unit: g/L, above: CASE SEX WHEN 'M' THEN 1.03 WHEN 'F' THEN 1.13 END * ANRHI, low_if: CHG < -25}
  LYM: {unit: 10^9/L, below: 0.81 * ANRLO}
  NEUT: {unit: 10^9/L, below: 0.83 * ANRLO}
  PLAT: {unit: 10^9/L, below: 0.67 * ANRLO}
  WBC: {unit: 10^9/L, below: 0.67 * ANRLO}
  ALB: {unit: g/L, below: 0.86 * ANRLO}  # Reading: the plan's mmol/L is g/L.
  CA: {unit: mmol/L, below: 0.91 * ANRLO, above: 1.06 * ANRHI}
  # Reading: the plan's 1.25 is headed both as a multiple of the ULN and as a change from baseline. Either counts.
  CREAT: {unit: umol/L, above: 1.25 * ANRHI, high_if: APOBLFL = 'Y' AND AVAL > 1.25 * BASE}
  GLUC: {unit: mmol/L, below: 0.71 * ANRLO, above: 1.41 * ANRHI}
  MG: {unit: mmol/L, below: 0.63 * ANRLO, above: 1.03 * ANRHI}
  PHOS: {unit: mmol/L, below: 0.80 * ANRLO, above: 1.14 * ANRHI}
  K: {unit: mmol/L, below: 0.86 * ANRLO, above: 1.10 * ANRHI}
  SODIUM: {unit: mmol/L, below: 0.96 * ANRLO, above: 1.03 * ANRHI}
  CO2: {unit: mmol/L, below: 0.86 * ANRLO, above: 1.14 * ANRHI}
  ALT: {unit: U/L, at_least: 2 * ANRHI}
  AST: {unit: U/L, at_least: 2 * ANRHI}
  ALP: {unit: U/L, at_least: 2 * ANRHI}
  BILI: {unit: umol/L, at_least: 1.5 * ANRHI}
criteria:
  CRIT1:
    label: Bilirubin >= 1.5 x ULN with ALT >= 2 x ULN
    parameter: BILI
    when: AVAL >= 1.5 * ANRHI AND _ALT >= 2
    plan: "10.5.1"
variables:
  _ALT: MAX(CASE WHEN PARAMCD = 'ALT' THEN R2ANRHI END) OVER (PARTITION BY USUBJID, ADT, ATPTN)
