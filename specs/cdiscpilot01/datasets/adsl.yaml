builder: adsl
where: ARMCD <> 'Scrnfail'
keep: [STUDYID, USUBJID, SUBJID, SITEID, SITEGR1, ARM, TRT01P, TRT01PN, TRT01A, TRT01AN, TRTSDT, TRTEDT, TRTDURD, AVGDD,
       CUMDOSE, AGE, AGEGR1, AGEGR1N, AGEU, RACE, RACEN, SEX, ETHNIC, SAFFL, ITTFL, EFFFL, COMP8FL, COMP16FL, COMP24FL,
       DISCONFL, DSRAEFL, DTHFL, BMIBL, BMIBLGR1, HEIGHTBL, WEIGHTBL, EDUCLVL, DISONSDT, DURDIS, DURDSGR1, VISIT1DT,
       RFSTDTC, RFENDTC, VISNUMEN, RFENDT, DCDECOD, EOSSTT, DCSREAS, MMSETOT]
variables:
  SITEGR1: {function: pooled_site, inputs: [SITEID, TRT01P], plan: "7.1"}
  TRT01P: {sql: ARM, codelist: &arms [Placebo, Xanomeline Low Dose, Xanomeline High Dose]}
  TRT01PN: {map: {from: TRT01P, values: &doses {Placebo: 0, Xanomeline Low Dose: 54, Xanomeline High Dose: 81}}}
  TRT01A: {sql: TRT01P, codelist: *arms}
  TRT01AN: {map: {from: TRT01A, values: *doses}}

  TRTSDT: {lookup: {from: SV, where: VISITNUM = 3, value: SVSTDT}}
  _LASTDOSE: {lookup: {from: EX, last: EXSEQ, value: EXENDT}}
  _DISCDT: {lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT', value: DSSTDT}}
  TRTEDT: COALESCE(_LASTDOSE, _DISCDT)
  # The high dose arm has 54 mg up to week 2, 81 mg up to week 24, and then 54 mg again.
  _WEEK2: {lookup: {from: SV, where: VISITNUM = 4, value: SVSTDT}}
  _WEEK24: {lookup: {from: SV, where: VISITNUM = 12, value: SVSTDT}}
  _DAYS81: GREATEST(LEAST(_WEEK24, TRTEDT) - LEAST(_WEEK2, TRTEDT), 0)
  CUMDOSE:
    label: Cumulative Dose (as planned)
    sql: CASE WHEN TRT01PN = 81 THEN 54 * TRTDURD + 27 * _DAYS81 ELSE TRT01PN * TRTDURD END
  AVGDD: {label: Avg Daily Dose (as planned), sql: "ROUND(CUMDOSE / TRTDURD, 1)"}

  AGEGR1: {categories: {"<65": AGE < 65, 65-80: AGE <= 80, ">80": AGE > 80}}
  RACEN: {map: {from: RACE, values: {WHITE: 1, BLACK OR AFRICAN AMERICAN: 2, AMERICAN INDIAN OR ALASKA NATIVE: 6}}}

  ITTFL: {when: ARMCD IS NOT NULL, otherwise: N}
  SAFFL: {when: ITTFL = 'Y' AND TRTSDT IS NOT NULL, otherwise: N}
  _ADAS: {lookup: {from: QS, where: QSCAT = 'ADAS-COG' AND VISITNUM > 3}}
  _CIBIC: {lookup: {from: QS, where: QSCAT = 'ADCS-CGIC' AND VISITNUM > 3}}
  EFFFL: {label: Efficacy Population Flag, when: SAFFL = 'Y' AND _ADAS = 'Y' AND _CIBIC = 'Y', otherwise: N}
  COMP8FL:
    label: Completers of Week 8 Population Flag
    lookup: {from: SV, where: VISITNUM = 8, match: SVSTDT <= OWN_RFENDT}
    otherwise: N
  COMP16FL:
    label: Completers of Week 16 Population Flag
    lookup: {from: SV, where: VISITNUM = 10, match: SVSTDT <= OWN_RFENDT}
    otherwise: N
  COMP24FL:
    label: Completers of Week 24 Population Flag
    lookup: {from: SV, where: VISITNUM = 12, match: SVSTDT <= OWN_RFENDT}
    otherwise: N

  _HEIGHT: {lookup: {from: VS, where: VSTESTCD = 'HEIGHT' AND VISITNUM = 1, value: VSSTRESN}}
  _WEIGHT: {lookup: {from: VS, where: VSTESTCD = 'WEIGHT' AND VISITNUM = 3, value: VSSTRESN}}
  HEIGHTBL: ROUND(_HEIGHT, 1)
  WEIGHTBL: ROUND(_WEIGHT, 1)
  BMIBL: ROUND(BMIBL, 1)
  BMIBLGR1:
    label: Pooled Baseline BMI Group 1
    # As in SAS, a missing BMI is less than 25.
    categories: {"<25": BMIBL < 25 OR BMIBL IS NULL, 25-<30: BMIBL < 30, ">=30": BMIBL >= 30}
  EDUCLVL: {label: Years of Education, lookup: {from: SC, where: SCTESTCD = 'EDULEVEL', value: SCSTRESN}}
  DISONSDT: {label: Date of Onset of Disease, lookup: {from: MH, where: MHCAT = 'PRIMARY DIAGNOSIS', value: MHSTDT}}
  VISIT1DT: {label: Date of Visit 1, lookup: {from: SV, where: VISITNUM = 1, value: SVSTDT}}
  DURDIS: {label: Duration of Disease (Months), sql: "ROUND((VISIT1DT - DISONSDT + 1) / (365.25 / 12), 1)"}
  DURDSGR1: {label: Pooled Disease Duration Group 1, categories: {"<12": DURDIS < 12, ">=12": DURDIS >= 12}}
  MMSETOT: {label: MMSE Total, lookup: {from: QS, where: QSCAT = 'MMSE', summary: SUM(CAST(QSORRES AS DOUBLE))}}

  RFENDT: {label: Date of Discontinuation/Completion}
  VISNUMEN:
    label: End of Trt Visit (Vis 12 or Early Term.)
    lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT', value: "LEAST(VISITNUM, 12)"}
  DCDECOD: {label: Standardized Disposition Term, lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT', value: DSDECOD}}
  _REASON:
    lookup:
      from: DS
      where: DSCAT = 'DISPOSITION EVENT'
      value: CASE WHEN DSTERM = 'PROTOCOL ENTRY CRITERIA NOT MET' THEN DSTERM ELSE DSDECOD END
  DCSREAS:
    map:
      from: _REASON
      values:
        COMPLETED: null
        ADVERSE EVENT: Adverse Event
        DEATH: Death
        LACK OF EFFICACY: Lack of Efficacy
        LOST TO FOLLOW-UP: Lost to Follow-up
        PHYSICIAN DECISION: Physician Decision
        PROTOCOL ENTRY CRITERIA NOT MET: I/E Not Met
        PROTOCOL DEVIATION: Protocol Violation
        PROTOCOL VIOLATION: Protocol Violation
        STUDY TERMINATED BY SPONSOR: Sponsor Decision
        WITHDRAWAL BY SUBJECT: Withdrew Consent
  DISCONFL: {label: "Did the Subject Discontinue the Study?", when: DCDECOD <> 'COMPLETED'}
  DSRAEFL: {label: "Discontinued due to AE?", when: DCDECOD = 'ADVERSE EVENT'}
