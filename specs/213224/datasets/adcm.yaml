builder: adcm
plan: "6.1.4"
drop: [PREFL, ONTRTFL, FUPFL]
variables:
  ASTDT: {date: {impute: month, not_before: TRTSDT}, plan: "6.2.7.1"}
  AENDT: {date: {impute: month}, plan: "6.2.7.1"}
  ASTDY: {only: ASTDTF IS NULL, plan: "6.2.3, 6.2.7.1"}
  AENDY: {only: AENDTF IS NULL, plan: "6.2.3, 6.2.7.1"}
  APHASE: {categories: {Prior: AENDT < SCRDT - 28}, otherwise: Concomitant, plan: "6.2.2.1"}
