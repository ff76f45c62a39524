builder: advs
plan: "4.5.3.2"
add: [CHSDTM, VSREPNUM]
drop: [AVALC, BASEC, PCHG]
records:
  - {add: average, where: "PARAMCD IN ('SYSBP', 'DIABP', 'HR')", by: [VISITNUM, ADT, ATPTN], plan: "6.2.5"}
baseline:
  last_before: CHSDTM
  types:
    Challenge Visit 1: CH2SDT IS NULL OR ADT IS NULL OR ADT < CH2SDT
    Challenge Visit 2: CH2SDT IS NOT NULL AND ADT > TRTSDT
  plan: "4.1.2"
# A result between the visits follows visit 1. It is kept for visit 2 as well only if it is that visit's baseline.
final_where: BASETYPE = 'Challenge Visit 1' OR ABLFL = 'Y' OR ADT >= CH2SDT
concern_ranges:
  SYSBP: {unit: mmHg, below: 85, above: 160, plan: &pci "6.2.1.3"}
  DIABP: {unit: mmHg, below: 45, above: 100, plan: *pci}
  HR: {unit: beats/min, below: 40, above: 110, plan: *pci}
criteria:
  CRIT1:
    - {label: Decrease >= 20 mmHg, parameter: SYSBP, unit: mmHg, when: CHG <= -20, <<: &means {where: DTYPE = 'AVERAGE', plan: *pci}}
    - {label: Decrease >= 10 mmHg, parameter: DIABP, unit: mmHg, when: CHG <= -10, <<: *means}
    - {label: Decrease >= 15 beats/min, parameter: HR, unit: beats/min, when: CHG <= -15, <<: *means}
  CRIT2:
    - {label: Increase >= 20 mmHg, parameter: SYSBP, unit: mmHg, when: CHG >= 20, <<: *means}
    - {label: Increase >= 10 mmHg, parameter: DIABP, unit: mmHg, when: CHG >= 10, <<: *means}
    - {label: Increase >= 15 beats/min, parameter: HR, unit: beats/min, when: CHG >= 15, <<: *means}
variables:
  A1IND: {only: DTYPE = 'AVERAGE'}
