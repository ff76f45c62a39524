builder: adeg
add: [ATMF, ONTRTFL, AVALCA1N, CHGCAT1N]
parameters:
  EGINTP: {label: ECG Interpretation, test: ECGINT}
  HR: {label: Heart Rate (beats/min)}
  RR: {label: RR Duration (ms)}
  RRR: {label: RR Duration Rederived (ms), unit: ms, formula: rr, inputs: {rate: HR}}
  QT: {label: QT Duration (ms), number: 10}
  QTCBR: {label: QTcB - Bazett's Correction Formula Rederived (ms), unit: ms, formula: qtcb, inputs: {qt: QT, rr: RR}}
  QTCFR: {label: QTcF - Fridericia's Correction Formula Rederived (ms), unit: ms, formula: qtcf, inputs: {qt: QT, rr: RR}}
  QTLCR: {label: QTlc - Sagie's Correction Formula Rederived (ms), unit: ms, sql: QT + 154 * (1 - RR / 1000)}
normal_ranges:
  HR: {below: 40, above: 100}
  RR: &rr {below: 600, above: 1500}
  RRR: *rr
  QT: &qt {below: 350, above: 450}
  QTCBR: *qt
  QTCFR: *qt
  QTLCR: *qt
on_treatment: {from: TRTSDT, until: TRTEDT, days_after: 30, first_day: true}
baseline: {last_before: TRTSDT, where: DTYPE = 'AVERAGE', order: ADT}
records:
  - {add: average, by: [AVISITN, AVISIT, ADT], at_least: 2, set: {ADTM: "NULL"}}
variables:
  ADT: {date: {time: first}}
  ATMF: {only: ADTM IS NOT NULL}
  AVISIT: {sql: INITCAP(VISIT), only: "VISIT !~ 'SCREEN|UNSCHED|RETRIEVAL|AMBUL'"}
  AVISITN: CASE WHEN AVISIT = 'Baseline' THEN 0 ELSE CAST(SUBSTR(AVISIT, 6) AS DOUBLE) END
  BASETYPE: "'BASELINE DAY 1'"
  ONTRTFL: {only: AVISIT IS DISTINCT FROM 'Baseline'}
  CHG: {only: AVISITN > 0}
  PCHG: {only: AVISITN > 0}
  AVALCAT1:
    categories: {<= 450 ms: AVAL <= 450, ">450<=480 ms": AVAL <= 480, ">480<=500 ms": AVAL <= 500, ">500 ms": AVAL > 500}
    only: PARAMCD LIKE 'QT%'
  CHGCAT1:
    categories: {<= 30 ms: CHG <= 30, ">30<=60 ms": CHG <= 60, ">60 ms": CHG > 60}
    only: PARAMCD LIKE 'QT%'
  ANL01FL:
    flag:
      by: [PARAMCD, AVISIT]
      where: AVISITN IS NOT NULL AND (ONTRTFL = 'Y' OR ABLFL = 'Y') AND DTYPE = 'AVERAGE'
      last: [ADT, AVAL]
  ASEQ: {sequence: [PARAMCD, ADT, AVISITN NULLS LAST, DTYPE, VISITNUM, ATPTN]}
