# The primary endpoint: concentrations in urine -> fractional excretion of each sugar -> lactulose/mannitol ratio.
builder: findings
label: Intestinal Permeability Analysis Dataset
plan: "6"
source: LB
where: LBCAT = 'PERMEABILITY'
other_tests: error

parameters:
  # Measured. A result in any other unit stops the build.
  VOLUME: {label: Urine Collected (mL), unit: mL}
  LACTULOS: {label: Lactulose in Urine (ug/L), unit: ug/L}
  MANNITOL: {label: Mannitol in Urine (ug/L), unit: ug/L}
  SUCRALOS: {label: Sucralose in Urine (ug/L), unit: ug/L}

  # Computed for each visit and timepoint: ug/L x litres, over the dose of 5 g, 2 g or 2 g in ug.
  FELACT: {label: Fractional Excretion of Lactulose, sql: LACTULOS * URINEVOL / 5000000, plan: "10.5.2"}
  FEMANN: {label: Fractional Excretion of Mannitol, sql: MANNITOL * URINEVOL / 2000000, plan: "10.5.2"}
  FESUCR: {label: Fractional Excretion of Sucralose, sql: SUCRALOS * URINEVOL / 2000000, plan: "10.5.2"}
  LMRATIO:
    label: Lactulose/Mannitol Ratio
    sql: FELACT / FEMANN
    by: [VISITNUM, ATPTN]   # even if the two sugars' samples differ in clock time
    carry: URINEVOL
    plan: "10.5.2"

limits: {below: last_decimal, above: last_decimal, plan: "10.5.3"}   # <1000 counts as 999

records:
  # Replicates are averaged before anything is computed from them.
  - {add: average, by: [VISITNUM, ATPTN], at_least: 2, plan: "10.5.1"}
  - {add: parameters, codes: [FELACT, FEMANN, FESUCR, LMRATIO]}

  # Each healthy subject's own average: of all visits, and of those after Day 1, whose change is the average change.
  - &average
    add: average
    where: STUDYGRP = 'HEALTHY' AND PARAMCD IN ('LMRATIO', 'FESUCR') AND VISIT LIKE 'DAY%'
    by: ATPTN
    supersede: false
    visit: Average
    visit_number: 998
    plan: "10.5.2"
  - <<: *average
    where: STUDYGRP = 'HEALTHY' AND PARAMCD IN ('LMRATIO', 'FESUCR') AND VISIT LIKE 'DAY%' AND VISIT <> 'DAY 1'
    visit: Average after Day 1
    visit_number: 999

# Day 1 or nothing, though it follows the first dose. Each timepoint has its own.
baseline: {last_before: null, where: AVISIT = 'Day 1', plan: "4.2"}

drop: [AVALC, BASEC, ANRLO, ANRHI, ANRIND, BNRIND]
variables:
  ATPT: {map: {from: LBTPT, values: {0-5 H: 0-5 hours, 5-24 H: 5-24 hours, 0-24 H: 0-24 hours}}}
  BASETYPE: {sql: "'Day 1, ' || ATPT", plan: "4.2"}
  APOBLFL: {when: AVISIT IS DISTINCT FROM 'Day 1' AND AVISIT IS DISTINCT FROM 'Average', plan: "4.2.1"}

  # Urine is collected in two parts. If either volume is missing, so is that of the whole day.
  _EARLY:
    lookup: {from: LB, by: [USUBJID, VISITNUM], where: LBTESTCD = 'VOLUME' AND LBTPT = '0-5 H', summary: AVG(LBSTRESN)}
  _LATE:
    lookup: {from: LB, by: [USUBJID, VISITNUM], where: LBTESTCD = 'VOLUME' AND LBTPT = '5-24 H', summary: AVG(LBSTRESN)}
  URINEVOL:
    label: Total Urine Volume (L)
    sql: CASE ATPT WHEN '0-5 hours' THEN _EARLY WHEN '0-24 hours' THEN _EARLY + _LATE END / 1000
    plan: "10.5.2"
