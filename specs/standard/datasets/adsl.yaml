class: SUBJECT LEVEL ANALYSIS DATASET
label: Subject-Level Analysis Dataset
structure: One record per subject
source: DM
keys: [STUDYID, USUBJID]
dosed: EXDOSE IS NULL OR EXDOSE > 0 OR EXTRT ~* 'placebo|vehicle|sham'
keep: [STUDYID, USUBJID, SUBJID, SITEID, COUNTRY, AGE, AGEU, SEX, RACE, ETHNIC, ARM, ACTARM, TRT01P, TRT01PN,
       TRT01A, TRT01AN, SAFFL, TRTSDT, TRTSDTM, TRTEDT, TRTEDTM, TRTDURD, EOSSTT, EOSDT, DCSREAS, DTHFL, DTHDT]
variables:
  TRT01P:
    sql: ARM
    only: ARM !~* '^(screen failure|not assigned)$'
  TRT01A:
    sql: ACTARM
    only: ACTARM !~* '^(screen failure|not assigned|not treated)$'
  TRTSDT: {date: {from: _FIRSTDTC}}
  TRTEDT: {date: {from: _LASTDTC, to: last, start: TRTSDT}}
  TRTDURD: TRTEDT - TRTSDT + 1
  SAFFL: {when: _FIRSTDTC IS NOT NULL, otherwise: N}
  # The subject's last disposition event. Where DS has one for each epoch or for treatment, amend `where`.
  _EOSDECOD:
    lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT', last: DSSTDTC, value: UPPER(DSDECOD)}
  _EOSDTC:
    lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT', last: DSSTDTC, value: DSSTDTC}
  EOSSTT:
    categories:
      COMPLETED: _EOSDECOD = 'COMPLETED'
      DISCONTINUED: _EOSDECOD <> 'SCREEN FAILURE'
      ONGOING: _EOSDECOD IS NULL AND TRT01P IS NOT NULL
  EOSDT: {date: {from: _EOSDTC}, only: EOSSTT IS NOT NULL}
  DCSREAS: {sql: _EOSDECOD, only: EOSSTT = 'DISCONTINUED'}
  DTHDT: {date: {from: DTHDTC}}
  BRTHDT: {date: {from: BRTHDTC}}
  BMIBL: WEIGHTBL / POWER(HEIGHTBL / 100, 2)
