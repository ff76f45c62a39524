builder: adlb
plan: "4.5.3.1"
where: LBCAT <> 'MICRODIALYSIS'
add: [CHSDTM, ONTRTFL]
drop: [PCHG, SHIFT1]
parameters:
  GLUC: {where: LBCAT = 'CHEMISTRY'}
  PROT: {where: LBCAT = 'CHEMISTRY'}
  RBC: {where: LBCAT = 'HEMATOLOGY'}
  WBC: {where: LBCAT = 'HEMATOLOGY'}
  UGLUC: {test: GLUC, where: LBCAT = 'URINALYSIS', label: Urine Glucose}
  UPROT: {test: PROT, where: LBCAT = 'URINALYSIS', label: Urine Protein}
baseline:
  last_before: CHSDTM
  types:
    Challenge Visit 1: CH2SDT IS NULL OR ADT IS NULL OR ADT < CH2SDT
    Challenge Visit 2: CH2SDT IS NOT NULL AND ADT > TRTSDT
  plan: "4.1.2"
# A result between the visits follows visit 1. It is kept for visit 2 as well only if it is that visit's baseline.
final_where: BASETYPE = 'Challenge Visit 1' OR ABLFL = 'Y' OR ADT >= CH2SDT
concern_ranges:
  HCT: {unit: RATIO, above: 0.54, low_if: CHG < -0.075, plan: &pci "6.2.1.1"}
  HGB: {unit: g/L, above: 180, low_if: CHG < -25, plan: *pci}
  PLAT: {unit: 10^9/L, below: 100, above: 550, plan: *pci}
  WBC: {unit: 10^9/L, below: 3, above: 20, plan: *pci}
  NEUT: {unit: 10^9/L, below: 1.5, plan: *pci}
  LYM: {unit: 10^9/L, below: 0.8, plan: *pci}
  ALB: {unit: g/L, below: 30, plan: *pci}             # the plan has mmol/L
  CA: {unit: mmol/L, below: 2, above: 2.75, plan: *pci}
  CREAT: {unit: umol/L, high_if: CHG > 44.2, plan: *pci}   # the plan has mmol/L
  GLUC: {unit: mmol/L, below: 3, above: 9, plan: *pci}
  K: {unit: mmol/L, below: 3, above: 5.5, plan: *pci}
  SODIUM: {unit: mmol/L, below: 130, above: 150, plan: *pci}
  CO2: {unit: mmol/L, below: 18, above: 32, plan: *pci}
  ALT: {unit: U/L, at_least: 2 * ANRHI, plan: *pci}
  AST: {unit: U/L, at_least: 2 * ANRHI, plan: *pci}
  ALP: {unit: U/L, at_least: 2 * ANRHI, plan: *pci}
  BILI: {unit: umol/L, at_least: 1.5 * ANRHI, plan: *pci}
criteria:
  CRIT1:
    - {label: ALT > 3 x ULN, parameter: ALT, when: AVAL > 3 * ANRHI, plan: &liver "4.5.3.1"}
    - {label: Bilirubin >= 2 x ULN, parameter: BILI, when: AVAL >= 2 * ANRHI, plan: *liver}
    - {label: ALP >= 3 x ULN, parameter: ALP, when: AVAL >= 3 * ANRHI, plan: *liver}
  CRIT2:
    label: Bilirubin >= 1.5 x ULN with ALT >= 2 x ULN
    parameter: BILI
    when: AVAL >= 1.5 * ANRHI AND _ALTULN >= 2
    plan: *pci
hys_law:
  transaminase: PARAMCD = 'ALT' AND CRIT1FL = 'Y' AND ONTRTFL = 'Y'
  bilirubin: PARAMCD = 'BILI' AND CRIT1FL = 'Y' AND ONTRTFL = 'Y'
  days: 28
  unless: PARAMCD = 'ALP' AND CRIT1FL = 'Y'
  direct: PARAMCD = 'BILDIR'
  direct_share: 0.35
  plan: *liver
variables:
  _ALTULN: {lookup: {from: ADLB, by: [USUBJID, LBDTC], where: PARAMCD = 'ALT', summary: MAX(R2ANRHI)}}
  AVALCAT1:
    sql: AVALC
    only: LBCAT = 'URINALYSIS' AND LBMETHOD = 'DIPSTICK'
    codelist: [NEGATIVE, TRACE, 1+, 2+, 3+, 4+]
    plan: "4.5.3.1"
  AVALCA1N: {order_of: AVALCAT1}
  BASECAT1: {plan: "4.5.3.1"}
  # Of several results at one planned time, the worst: the highest grade, or the furthest from mid-range. Then the earlier.
  ANL01FL:
    flag: {last: [ABLFL, AVALCA1N, ABS(AVAL - (ANRLO + ANRHI) / 2), ADTM DESC, LBSEQ DESC]}
    plan: "6.2.4, 6.2.5"
  V1B1IND:
    label: Range 1 Indicator at Visit 1 Baseline
    lookup: {from: ADLB, by: [USUBJID, PARAMCD], where: ABLFL = 'Y' AND BASETYPE = 'Challenge Visit 1', value: A1IND}
    plan: "4.5.3.1"
