builder: adlb
plan: "7.2"
where: LBCAT <> 'BIOMARKER'
add: [PLANVIS, PLANVISN, LBMETHOD]
parameters:
  # These four tests are made on blood and on urine.
  GLUC: {where: LBCAT = 'CHEMISTRY'}
  PROT: {where: LBCAT = 'CHEMISTRY'}
  RBC: {where: LBCAT = 'HEMATOLOGY'}
  WBC: {where: LBCAT = 'HEMATOLOGY'}
  UGLUC: {test: GLUC, where: LBCAT = 'URINALYSIS', label: Urine Glucose}
  UPROT: {test: PROT, where: LBCAT = 'URINALYSIS', label: Urine Protein}
  URBC: {test: RBC, where: LBCAT = 'URINALYSIS', label: Urine Erythrocytes (/HPF)}
  UWBC: {test: WBC, where: LBCAT = 'URINALYSIS', label: Urine Leukocytes (/HPF)}
limits:
  - {where: LBCAT = 'CYTOKINE', below: half_limit, plan: "7.2"}
  - {below: last_decimal, above: last_decimal, plan: 14.4.2}
baseline: {visit: Baseline, plan: "5.2"}
concern_ranges:
  HCT: {unit: RATIO, above: 0.54, low_if: CHG < -0.075, plan: 14.6.1}
  HGB: {unit: g/L, above: 180, low_if: CHG < -25, plan: 14.6.1}
  LYM: {unit: 10^9/L, below: 0.8, plan: 14.6.1}
  NEUT: {unit: 10^9/L, below: 1.5, plan: 14.6.1}
  PLAT: {unit: 10^9/L, below: 100, above: 550, plan: 14.6.1}
  WBC: {unit: 10^9/L, below: 3, above: 20, plan: 14.6.1}
  # The plan gives mmol/L for albumin and creatinine, in which these limits make no sense.
  ALB: {unit: g/L, below: 30, plan: 14.6.1}
  CREAT: {unit: umol/L, high_if: CHG > 44.2, plan: 14.6.1}
  CA: {unit: mmol/L, below: 2, above: 2.75, plan: 14.6.1}
  GLUC: {unit: mmol/L, below: 3, above: 9, plan: 14.6.1}
  MG: {unit: mmol/L, below: 0.5, above: 1.23, plan: 14.6.1}
  PHOS: {unit: mmol/L, below: 0.8, above: 1.6, plan: 14.6.1}
  K: {unit: mmol/L, below: 3, above: 5.5, plan: 14.6.1}
  SODIUM: {unit: mmol/L, below: 130, above: 150, plan: 14.6.1}
  CO2: {unit: mmol/L, below: 18, above: 32, plan: 14.6.1}
  ALT: &twice {unit: U/L, at_least: 2 * ANRHI, plan: 14.6.1}
  AST: *twice
  ALP: *twice
  BILI: {unit: umol/L, at_least: 1.5 * ANRHI, plan: 14.6.1}
criteria:
  CRIT1:
    label: Bilirubin >= 1.5 x ULN with ALT >= 2 x ULN
    parameter: BILI
    when: AVAL >= 1.5 * ANRHI AND _ALTRATIO >= 2
    plan: 14.6.1
variables:
  _ALTRATIO: {lookup: {from: ADLB, by: [USUBJID, LBDTC], where: PARAMCD = 'ALT', value: R2ANRHI}}
