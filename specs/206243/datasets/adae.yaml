builder: adae
plan: "7.1"
variables:
  # A missing day is the month's first or last, or the first or last dose of STM if that falls in the month.
  # An end never moves before its start, and a date with no month stays missing.
  ASTDT: {date: {impute: day, not_before: TRTSDT}, plan: "10.6.2.1"}
  AENDT: {date: {impute: day, not_after: TRTEDT}, plan: "10.6.2.1"}
