builder: findings
label: Immunogenicity and Serology
plan: 7.2, 12
source: IS
parameters:
  ADASCR: {test: ADA_BAB, where: ISTSTOPO = 'SCREEN', label: ADA Screening Assay}
  ADACONF: {test: ADA_BAB, where: ISTSTOPO = 'CONFIRM', label: ADA Confirmatory Assay}
  ADATITER: {test: ADA_BAB, where: ISTSTOPO = 'QUANTIFY', label: ADA Titre}
  # Everyone with a screening assay is at risk, though only its positives go on to confirmation.
  ADA:
    label: Confirmed Anti-Drug Antibodies
    plan: "12"
    of: [ADASCR, ADACONF]
    where: AVALC IS NOT NULL
    by: [VISITNUM, ATPTN]
    summary: >-
      CASE WHEN SUM(CASE WHEN PARAMCD = 'ADACONF' AND AVALC = 'POSITIVE' THEN 1 ELSE 0 END) > 0
      THEN 'POSITIVE' ELSE 'NEGATIVE' END
  NAB: {test: ADA_NAB, label: Neutralising Antibodies}
records:
  - add: last
    plan: "12"
    where: PARAMCD IN ('ADA', 'NAB') AND APOBLFL = 'Y' AND AVALC IS NOT NULL
    order: [AVALC = 'POSITIVE', ADTM DESC]
    dtype: WC
    visit: Any time after dosing
    visit_number: 99
baseline: {plan: "5.2"}
drop: [BASE, CHG, PCHG]
