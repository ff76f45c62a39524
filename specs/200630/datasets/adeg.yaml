builder: adeg
plan: "7.3"
add: [PLANVIS, PLANVISN, EGREPNUM, EGFIND, AVALCA1N, CHGCAT1N]
parameters:
  EGHRMN: {label: Heart Rate (beats/min), unit: beats/min}
  PRAG: {label: PR Interval (ms), unit: ms}
  QRSAG: {label: QRS Duration (ms), unit: ms}
  QTAG: {label: QT Interval (ms), unit: ms}
  QTCBAG: {label: QTcB Interval (ms), unit: ms}
  QTCFAG: {label: QTcF Interval (ms), unit: ms}
  INTP:
    label: ECG Finding
    text: >-
      CASE WHEN EGCLSIG = 'Y' THEN 'ABNORMAL, CLINICALLY SIGNIFICANT'
      WHEN EGSTRESC = 'ABNORMAL' AND EGCLSIG = 'N' THEN 'ABNORMAL, NOT CLINICALLY SIGNIFICANT' ELSE EGSTRESC END
records:
  - {add: average, where: EGREPNUM IS NOT NULL AND AVAL IS NOT NULL, by: VISITNUM, at_least: 2}
  # Unscheduled ECGs count.
  - add: last
    plan: 14.4.2, 14.6.2
    where: PARAMCD LIKE 'QTC%' AND APOBLFL = 'Y' AND AVAL IS NOT NULL
    order: [AVAL, ADTM DESC]
    dtype: MAXIMUM
    visit: Maximum post-baseline
    visit_number: 99
baseline: {visit: Baseline, plan: "5.2"}
concern_ranges:
  PRAG: {unit: ms, below: 110, above: 220, plan: 14.6.2}
  QRSAG: {unit: ms, below: 75, above: 110, plan: 14.6.2}
  QTCBAG: &qtc {unit: ms, above: 450, high_if: CHG > 60, plan: 14.6.2}
  QTCFAG: *qtc
variables:
  AVALCAT1:
    plan: 14.6.2
    categories: {"<450": AVAL < 450, 450 to 479: AVAL < 480, 480 to 500: AVAL <= 500, ">500": AVAL > 500}
    only: PARAMCD LIKE 'QTC%'
  CHGCAT1:
    plan: 14.6.2
    categories: {"<30": CHG < 30, 30 to 60: CHG <= 60, ">60": CHG > 60}
    only: PARAMCD LIKE 'QTC%'
