builder: advs
add: [ONTRTFL, AVALCA1N]
drop: [ADTM]
parameters:
  SYSBP: {}
  DIABP: {}
  PULSE: {label: Pulse Rate (beats/min)}
  WEIGHT: {}
  HEIGHT: {}
  TEMP: {}
  MAP: {label: Mean Arterial Pressure (mmHg), unit: mmHg, formula: map, inputs: {systolic: SYSBP, diastolic: DIABP}}
  BMI: {label: Body Mass Index(kg/m^2), unit: kg/m^2, formula: bmi, inputs: &body {weight: WEIGHT, height: _HEIGHT}}
  BSA: {label: Body Surface Area(m^2), unit: m^2, formula: bsa_mosteller, inputs: *body}
normal_ranges:
  SYSBP: {unit: mmHg, below: 90, above: 130}
  DIABP: {unit: mmHg, below: 60, above: 80}
  PULSE: {unit: beats/min, below: 60, above: 100}
  TEMP: {unit: C, below: 36.5, above: 37.5}
concern_ranges:
  SYSBP: {unit: mmHg, below: 70, above: 140}
  DIABP: {unit: mmHg, below: 40, above: 90}
  PULSE: {unit: beats/min, below: 40, above: 110}
  TEMP: {unit: C, below: 35, above: 38}
on_treatment: {from: TRTSDT, until: TRTEDT, first_day: true}
baseline:
  last_before: TRTSDT
  where: AVAL IS NOT NULL AND DTYPE IS NULL
  order: [ADT, VISITNUM, VSSEQ]
  types:
    "LAST: AFTER LYING DOWN FOR 5 MINUTES": ATPTN = 815
    "LAST: AFTER STANDING FOR 1 MINUTE": ATPTN = 816
    "LAST: AFTER STANDING FOR 3 MINUTES": ATPTN = 817
    LAST: ATPTN IS NULL
records:
  - {add: average, by: [AVISITN, AVISIT, ADT], supersede: false}
  - add: last
    where: AVISITN > 4 AND AVISITN <= 13 AND ANL01FL = 'Y' AND DTYPE IS NULL
    order: [ADT, AVISITN, AVAL]
    dtype: LOV
    visit: End of Treatment
    visit_number: 99
    inherit: ANL01FL
variables:
  _HEIGHT: {lookup: {from: VS, where: VSTESTCD = 'HEIGHT' AND VSSTRESU = 'cm', value: VSSTRESN}}
  AVISIT: {sql: INITCAP(VISIT), only: "VISIT !~ 'SCREEN|UNSCHED|RETRIEVAL|AMBUL'"}
  AVISITN: CASE WHEN AVISIT = 'Baseline' THEN 0 ELSE CAST(SUBSTR(AVISIT, 6) AS DOUBLE) END
  ONTRTFL: {only: AVISIT IS DISTINCT FROM 'Baseline'}
  CHG: {only: AVISITN > 0}
  PCHG: {only: AVISITN > 0}
  AVALCAT1: {categories: {">100 cm": AVAL > 100, "<= 100 cm": AVAL <= 100}, only: PARAMCD = 'HEIGHT'}
  ANL01FL:
    flag: {by: [PARAMCD, AVISIT, ATPT, DTYPE], where: AVISITN IS NOT NULL AND ONTRTFL = 'Y', last: [ADT, AVAL NULLS LAST]}
  ASEQ: {sequence: [PARAMCD, ADT, AVISITN NULLS LAST, DTYPE = 'AVERAGE', VISITNUM, ATPTN, DTYPE NULLS LAST]}
