builder: adae
plan: "7.1"
on_treatment: {from: TRTSDTM, until: LSTVISDT}
add: [PREFL, FUPFL]
variables:
  # A date moves to that of the dose only if the dose is in the month that was recorded.
  ASTDT: {date: {impute: day, not_before: TRTSDT}, plan: 14.5.1.1}
  AENDT: {date: {impute: day, not_after: TRTEDT}, plan: 14.5.1.1}
  TRTEMFL: {plan: 14.2.2}
  APHASE:
    plan: 14.2.2
    categories: {Prior: PREFL = 'Y' OR TRTSDT IS NULL, Treatment emergent: TRTEMFL = 'Y', Off treatment: FUPFL = 'Y'}
