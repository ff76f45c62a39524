builder: admh
plan: "6.1.2"
drop: [AENDT, AENDTM, AENDTF, AENDY]
variables:
  ASTDT: {date: {impute: month, not_before: TRTSDT}, plan: "6.2.7.1"}
  ASTDY: {only: ASTDTF IS NULL, plan: "6.2.3, 6.2.7.1"}
  MHSTATUS: {label: Past or Current, map: {from: MHENRTPT, values: {BEFORE: Past, ONGOING: Current}}, plan: "6.1.2"}
