builder: adcm
plan: "6"
# The plan's phases count from screening, so the standard flags, which count from the dose, would mislead.
drop: [PREFL, ONTRTFL, FUPFL]
variables:
  ASTDT: {date: {impute: month}, plan: 14.5.1.1}
  AENDT: {date: {impute: month}, plan: 14.5.1.1}
  APHASE:
    plan: 14.2.1
    categories: {Prior: AENDT < SCRDT - 28, Off treatment: ASTDT > LSTVISDT, Concomitant: "TRUE"}
