builder: adsl
add: ["*", TRTSTMF, TRTETMF, DTHDTF]
variables:
  TRT01P: {sql: ARM, codelist: &arms [Placebo, Xanomeline Low Dose, Xanomeline High Dose, Screen Failure]}
  TRT01A: {sql: ACTARM, codelist: *arms}
  TRTSDT: {date: {time: first}}
  TRTEDT: {date: {time: last}}
  # A dosing interval with no end does not count.
  _LASTDTC: {lookup: {from: EX, where: EXDOSE > 0 OR EXTRT = 'PLACEBO', summary: MAX(EXENDTC)}}

  SCRFDT: {label: Screen Failure Date, lookup: {from: DS, where: DSDECOD = 'SCREEN FAILURE', value: DSSTDT}}
  RANDDT: {lookup: {from: DS, where: DSDECOD = 'RANDOMIZED', value: DSSTDT}}
  FRVDT: {label: Final Retrieval Visit Date, lookup: {from: DS, where: DSDECOD = 'FINAL RETRIEVAL VISIT', value: DSSTDT}}
  _AESTDTC: {lookup: {from: AE, summary: MAX(AESTDTC)}}
  _AEENDTC: {lookup: {from: AE, summary: MAX(AEENDTC)}}
  _AESTDT: {date: {from: _AESTDTC, impute: month}}
  _AEENDT: {date: {from: _AEENDTC, impute: month}}
  _LBDT: {lookup: {from: LB, summary: MAX(LBDT)}}
  LSTALVDT: GREATEST(_AESTDT, _AEENDT, _LBDT, TRTEDT)

  DTHDT: {date: {impute: month}}
  DTHADY: {label: Relative Day of Death, study_day: DTHDT}
  LDDTHELD: {label: Elapsed Days from Last Dose to Death, sql: DTHDT - TRTEDT}
  LDDTHGR1: {label: Last Dose to Death - Days Elapsed Grp 1, categories: {"<= 30": LDDTHELD <= 30, "> 30": LDDTHELD > 30}}
  DTH30FL: {label: Death Within 30 Days of Last Trt Flag, when: LDDTHELD <= 30}
  DTHA30FL: {label: Death After 30 Days from Last Trt Flag, when: LDDTHELD > 30}
  DTHB30FL: {label: Death Within 30 Days of First Trt Flag, when: DTHDT <= TRTSDT + 30}
  _FATALAE: {lookup: {from: AE, where: AEOUT = 'FATAL', value: AEDECOD}}
  _DSDEATH: {lookup: {from: DS, where: DSDECOD = 'DEATH' AND DSTERM LIKE '%DEATH DUE TO%', value: DSTERM}}
  DTHCAUS: COALESCE(_FATALAE, _DSDEATH)
  DTHDOM: {label: Domain for Date of Death Collection, categories: {AE: _FATALAE IS NOT NULL, DS: _DSDEATH IS NOT NULL}}
  DTHCGR1:
    label: Cause of Death Reason 1
    categories:
      ADVERSE EVENT: DTHDOM = 'AE'
      PROGRESSIVE DISEASE: DTHCAUS ~ 'PROGRESSIVE DISEASE|DISEASE RELAPSE'
      OTHER: DTHDOM IS NOT NULL

  AGEGR1: {categories: {"<18": AGE < 18, 18-64: AGE <= 64, ">64": AGE > 64}, otherwise: Missing}
  RACEGR1: {categories: {White: RACE = 'WHITE', Non-white: RACE <> 'WHITE'}, otherwise: Missing}
  REGION1: {categories: {NA: "COUNTRY IN ('CAN', 'USA')", RoW: COUNTRY IS NOT NULL}, otherwise: Missing}
