builder: adcm
drop: [PREFL, ONTRTFL, FUPFL]   # the plan has its own phases
variables:
  # A partial start is the earliest date that it could be, and a partial end the latest.
  ASTDT: {date: {impute: month}, plan: "10.6.2.1"}
  AENDT: {date: {impute: month}, plan: "10.6.2.1"}
  APHASE: {categories: {Prior: AENDT < SCRNDT - 28}, otherwise: Concomitant, plan: "10.3.1.1"}
