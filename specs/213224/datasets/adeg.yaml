builder: adeg
plan: "4.5.3.3"
add: [CHSDTM, EGREPNUM, EGCLSIG, EGFIND, AVALCA1N, BASECAT1, BASECA1N, CHGCAT1N]
drop: [PCHG, BASEC, A1LO, A1HI]
records:
  - {add: average, where: PARAMCD <> 'INTP', by: [VISITNUM, ADT, ATPTN], plan: "6.2.5"}
baseline:
  last_before: CHSDTM
  types:
    Challenge Visit 1: CH2SDT IS NULL OR ADT IS NULL OR ADT < CH2SDT
    Challenge Visit 2: CH2SDT IS NOT NULL AND ADT > TRTSDT
  plan: "4.1.2"
# A result between the visits follows visit 1. It is kept for visit 2 as well only if it is that visit's baseline.
final_where: BASETYPE = 'Challenge Visit 1' OR ABLFL = 'Y' OR ADT >= CH2SDT
concern_ranges:
  QTCFAG: {unit: ms, high_if: ROUND(AVAL) > 450, plan: &pci "4.5.3.3, 6.2.1.2"}
  PRAG: {unit: ms, low_if: ROUND(AVAL) < 110, high_if: ROUND(AVAL) > 220, plan: *pci}
  QRSAG: {unit: ms, low_if: ROUND(AVAL) < 75, high_if: ROUND(AVAL) > 110, plan: *pci}
criteria:
  CRIT1: {label: Increase > 60 ms, parameter: QTCFAG, unit: ms, where: DTYPE = 'AVERAGE', when: ROUND(CHG) > 60, plan: *pci}
variables:
  A1IND: {only: DTYPE = 'AVERAGE'}
  AVALCAT1:
    categories:
      <=450: ROUND(AVAL) <= 450
      ">450 to 480": ROUND(AVAL) <= 480
      ">480 to 500": ROUND(AVAL) <= 500
      ">500": ROUND(AVAL) > 500
    only: &qtcf PARAMCD = 'QTCFAG' AND DTYPE = 'AVERAGE'
    plan: *pci
  CHGCAT1:
    categories: {<=30: ROUND(CHG) <= 30, ">30 to 60": ROUND(CHG) <= 60, ">60": ROUND(CHG) > 60}
    only: *qtcf
    plan: *pci
  # With no baseline, a participant counts as having started at 450 or less.
  SHIFT1:
    sql: CASE WHEN AVALCA1N > COALESCE(BASECA1N, 1) THEN 'Increase to ' || AVALCAT1 ELSE 'No increase in category' END
    only: APOBLFL = 'Y' AND AVALCAT1 IS NOT NULL
    plan: "4.5.3.3"
  FINDING:
    label: ECG Finding
    categories:
      Normal: AVALC = 'NORMAL'
      Abnormal, not clinically significant: AVALC = 'ABNORMAL' AND EGCLSIG = 'N'
      Abnormal, clinically significant: AVALC = 'ABNORMAL' AND EGCLSIG = 'Y'
      Abnormal, significance not recorded: AVALC = 'ABNORMAL'
    plan: "4.5.3.3"
