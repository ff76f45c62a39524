builder: advs
plan: "8"
add: [ATPTREF, AWTARGET, AWTDIFF, AWU, ONTRTFL]
records:
  - {add: average, where: AVISITN IS NOT NULL, by: [AVISITN, ATPTN, AWTDIFF], at_least: 2, plan: "10.3.1"}
baseline:
  # Screening, its repeats, and Session 1 Day 1.
  where: VISITNUM <= 2
  last_before: null
  plan: "5.2"
concern_ranges:
  TEMP: {unit: C, below: 35.5, above: 37.5, plan: "10.5.3"}
  SYSBP: {unit: mmHg, below: 85, above: 160}
  DIABP: {unit: mmHg, below: 45, above: 100}
  HR: {unit: beats/min, below: 40, above: 110}
criteria:
  CRIT1:
    - {label: Decrease >= 20 mmHg, parameter: SYSBP, when: CHG <= -20, plan: "10.5.3"}
    - {label: Decrease >= 10 mmHg, parameter: DIABP, when: CHG <= -10}
    - {label: Decrease >= 15 beats/min, parameter: HR, when: CHG <= -15}
  CRIT2:
    - {label: Decrease >= 40 mmHg, parameter: SYSBP, when: CHG <= -40, plan: "10.5.3"}
    - {label: Decrease >= 20 mmHg, parameter: DIABP, when: CHG <= -20}
    - {label: Decrease >= 30 beats/min, parameter: HR, when: CHG <= -30}
  CRIT3:
    - {label: Increase >= 20 mmHg, parameter: SYSBP, when: CHG >= 20, plan: "10.5.3"}
    - {label: Increase >= 10 mmHg, parameter: DIABP, when: CHG >= 10}
    - {label: Increase >= 15 beats/min, parameter: HR, when: CHG >= 15}
  CRIT4:
    - {label: Increase >= 40 mmHg, parameter: SYSBP, when: CHG >= 40, plan: "10.5.3"}
    - {label: Increase >= 20 mmHg, parameter: DIABP, when: CHG >= 20}
    - {label: Increase >= 30 beats/min, parameter: HR, when: CHG >= 30}
  CRIT5:
    label: Change >= 1 C within 4 hours of the challenge
    parameter: TEMP
    # Reading: the four hours follow the challenge, by planned time where there is one.
    where: ONTRTFL = 'Y' AND ADY = 1 AND COALESCE(ATPTN, (ADTM - TRTSDTM) / 60) <= 240
    when: ABS(CHG) >= 1
    plan: "10.5.3"
