builder: admh
variables:
  ASTDT: {date: {impute: month}, plan: "10.6.2.1"}
  ASTATUS: {label: Status of Condition, map: {from: MHENRTPT, values: {BEFORE: Past, ONGOING: Current}}, plan: "10.8.4"}
