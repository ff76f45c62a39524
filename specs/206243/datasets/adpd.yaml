# Markers in blood. PARCAT1, from LBCAT, tells the plan's two groups apart.
builder: findings
label: Biomarker Analysis Dataset
plan: "8.1"
source: LB
where: LBCAT IN ('MUCOSAL DAMAGE', 'BACTERIAL TRANSLOCATION')
other_tests: drop

# In the order of the displays. Each is labelled with its test's name and unit.
parameters:
  IFABP: {unit: pg/mL}
  CITRULL: {unit: umol/L}
  ZONULIN: {unit: ng/mL}
  OCCLUDIN: {unit: ng/mL}
  SCD14: {unit: ng/mL}
  GDCA: {unit: nmol/L}
  TDCA: {unit: nmol/L}
  TCA: {unit: nmol/L}
  TLCA: {unit: nmol/L}
  OXOCA: {unit: nmol/L}
  UDCA: {unit: nmol/L}

limits: {below: last_decimal, above: last_decimal, plan: "10.5.3"}   # <0.15 counts as 0.14, and >8000 as 8001
records:
  - {add: average, by: VISITNUM, at_least: 2, plan: "10.5.1"}
baseline: {last_before: null, where: AVISIT = 'Day 1', plan: "4.2"}
drop: [ATPT, ATPTN, AVALC, BASEC, ANRLO, ANRHI, ANRIND, BNRIND]
