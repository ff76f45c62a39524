builder: advs
plan: "7.3"
parameters:
  SYSBP: {unit: mmHg}
  DIABP: {unit: mmHg}
  HR: {unit: beats/min}
  HEIGHT: {unit: cm}     # ADSL's BMI relies on these two units
  WEIGHT: {unit: kg}
records:
  - {add: average, by: VISITNUM, at_least: 2, plan: "10.5.1"}
baseline: {where: AVISIT = 'Screening', plan: "4.2"}
