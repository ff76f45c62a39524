builder: adeff
label: ADAS-Cog Analysis
source: {from: QS, where: QSCAT = 'ADAS-COG'}
keys: [STUDYID, USUBJID, PARAMCD, AVISITN, ADT]
keep: [STUDYID, SITEID, SITEGR1, USUBJID, TRTSDT, TRTEDT, TRTP, TRTPN, AGE, AGEGR1, AGEGR1N, RACE, RACEN, SEX, ITTFL, EFFFL,
       COMP24FL, AVISIT, AVISITN, VISIT, VISITNUM, ADY, ADT, PARAM, PARAMCD, PARAMN, AVAL, BASE, CHG, PCHG, ABLFL, ANL01FL,
       DTYPE, AWRANGE, AWTARGET, AWTDIFF, AWLO, AWHI, AWU, QSSEQ]
windows:
  Baseline: {number: 0, target: 1, high: 1}
  Week 8: {number: 8, target: 56, low: 2, high: 84}
  Week 16: {number: 16, target: 112, low: 85, high: 140}
  Week 24: {number: 24, target: 168, low: 141}
baseline: {last_before: null, where: QSBLFL = 'Y'}
records:
  - {add: locf, where: PARAMCD = 'ACTOT' AND ANL01FL = 'Y', visits: [Week 8, Week 16, Week 24]}
finish: {function: official_layout}
variables:
  PARAM: INITCAP(QSTEST)
  ABLFL: QSBLFL
  CHG: {only: ABLFL IS NULL}
  PCHG: {only: ABLFL IS NULL}
  ANL01FL: {flag: {by: [PARAMCD, AVISITN], first: [AWTDIFF, ADY], where: "TRUE"}, plan: "8.2"}
