builder: adeg
plan: "8"
add: [ATPTREF, AWTARGET, AWTDIFF, AWU, ONTRTFL]
records:
  - {add: average, where: AVISITN IS NOT NULL, by: [AVISITN, ATPTN, AWTDIFF], at_least: 2, plan: "10.3.1"}
baseline:
  # Screening and its repeats.
  where: VISITNUM < 2
  last_before: null
  plan: "5.2"
concern_ranges:
  # Reading: QTc is either correction.
  QTCFAG: &qtc {unit: ms, above: 450, high_if: CHG > 60, plan: "10.5.2"}
  QTCBAG: *qtc
  PRAG: {unit: ms, below: 110, above: 220}
  QRSAG: {unit: ms, below: 75, above: 110}
