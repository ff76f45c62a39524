class: SUBJECT LEVEL ANALYSIS DATASET
label: Subject-Level Analysis Dataset
structure: One record per subject
source: DM
keys: [STUDYID, USUBJID]
keep: [STUDYID, USUBJID, SUBJID, SITEID, COUNTRY, AGE, AGEU, SEX, RACE, ETHNIC, ARM, ACTARM, TRT01P, TRT01PN,
       TRT01A, TRT01AN, SAFFL, TRTSDT, TRTSDTM, TRTEDT, TRTEDTM, TRTDURD, EOSSTT, EOSDT, DCSREAS, DTHFL, DTHDT]
variables:
  TRT01P:
    sql: ARM
    only: ARM !~* '^(screen(ing)? ?fail(ure|ed)?s?|scrnfail|not (assigned|randomi[sz]ed)|notassgn)$'
  TRT01A:
    sql: ACTARM
    only: ACTARM !~* '^(screen(ing)? ?fail(ure|ed)?s?|scrnfail|not (assigned|randomi[sz]ed|treated)|notassgn)$'
  TRTSDT: {date: {from: _FIRSTDTC}}
  TRTEDT: {date: {from: _LASTDTC, to: last, start: TRTSDT}}
  TRTDURD: TRTEDT - TRTSDT + 1
  SAFFL: {when: _FIRSTDTC IS NOT NULL, otherwise: N}
  # The builder puts Y in _EOS and _EOT on the DS records that end the study and the treatment.
  # To choose them yourself, amend `where`. _DECODE is DSDECOD, or else DSTERM, in upper case.
  _EOSDECOD:
    lookup: {from: DS, where: _EOS = 'Y', last: DSSTDTC, value: _DECODE}
    method: DSDECOD of the disposition event that ends the study, chosen by DSCAT, DSSCAT, EPOCH and date.
  _EOSDTC:
    method: DSSTDTC of the disposition event that ends the study.
    lookup: {from: DS, where: _EOS = 'Y', last: DSSTDTC, value: DSSTDTC}
  EOSSTT:
    categories:
      COMPLETED: _EOSCOMPL = 'Y' AND _SCREENFAIL IS NULL
      DISCONTINUED: _EOSDECOD IS NOT NULL AND _SCREENFAIL IS NULL
      ONGOING: _ENROLLED = 'Y' AND _SCREENFAIL IS NULL
  EOSDT: {date: {from: _EOSDTC}, only: EOSSTT IS NOT NULL}
  DCSREAS: {sql: _EOSDECOD, only: EOSSTT = 'DISCONTINUED'}
  _EOTDECOD:
    lookup: {from: DS, where: _EOT = 'Y', last: DSSTDTC, value: _DECODE}
    method: DSDECOD of the disposition event that ends the treatment, or else of the one that ends the study.
  _EOTDTC:
    method: DSSTDTC of the disposition event that ends the treatment, or else of the one that ends the study.
    lookup: {from: DS, where: _EOT = 'Y', last: DSSTDTC, value: DSSTDTC}
  EOTSTT:
    categories:
      COMPLETED: _EOTCOMPL = 'Y'
      DISCONTINUED: _EOTDECOD IS NOT NULL
      ONGOING: _FIRSTDTC IS NOT NULL
  EOTDT: {date: {from: _EOTDTC}}
  DCTREAS: {sql: _EOTDECOD, only: EOTSTT = 'DISCONTINUED'}
  AAGEU: {sql: "'YEARS'", only: AAGE IS NOT NULL}
  DTHDT: {date: {from: DTHDTC}}
  BRTHDT: {date: {from: BRTHDTC}}
  BMIBL: WEIGHTBL / POWER(HEIGHTBL / 100, 2)
