# Safety tests. Other records of LB go to ADEFF and ADPD.
builder: adlb
plan: "7.2"
where: LBCAT IN ('HEMATOLOGY', 'CHEMISTRY', 'URINALYSIS', 'SCREENING')

# A test keeps its own code and name. These four are done on both blood and urine, and so need two parameters.
parameters:
  GLUC: {where: LBCAT = 'CHEMISTRY'}
  PROT: {where: LBCAT = 'CHEMISTRY'}
  RBC: {where: LBCAT = 'HEMATOLOGY'}
  WBC: {where: LBCAT = 'HEMATOLOGY'}
  UGLUC: {test: GLUC, where: LBCAT = 'URINALYSIS', label: Urine Glucose}
  UPROT: {test: PROT, where: LBCAT = 'URINALYSIS', label: Urine Protein}
  URBC: {test: RBC, where: LBCAT = 'URINALYSIS', label: Urine Erythrocytes (/HPF)}
  UWBC: {test: WBC, where: LBCAT = 'URINALYSIS', label: Urine Leukocytes (/HPF)}

limits: {below: last_decimal, above: last_decimal, plan: "10.5.3"}   # <3 counts as 2, and <0.01 as 0
records:
  - {add: average, by: VISITNUM, at_least: 2, plan: "10.5.1"}
baseline: {where: AVISIT = 'Screening', plan: "4.2"}
add: [LBTEST, LBMETHOD]
