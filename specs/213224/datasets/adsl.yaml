builder: adsl
plan: "3, 6.1"
add: [RACEDET, BRTHDTC, BRTHDTF, AGEGR1N, BMIBL]
drop: [TRTDURD]
variables:
  PART: {label: Study Part, codelist: ["1", "2"], required: true, plan: "1.2"}
  SCRNFL: {when: RFICDTC IS NOT NULL, otherwise: N, plan: "3"}
  ENRLFL: {when: SCRNFL = 'Y' AND TRT01P IS NOT NULL, otherwise: N, plan: "3"}
  SAFFL: {when: ENRLFL = 'Y' AND TRTSDT IS NOT NULL, otherwise: N, plan: "3"}
  COMPLFL:
    label: Completed Challenge Visits Pop. Flag
    when: SAFFL = 'Y' AND EOTSTT = 'COMPLETED'
    otherwise: N
    plan: "4.2.2.2"

  _CH2SDTC: {lookup: {from: EX, where: VISIT = 'CHALLENGE VISIT 2', summary: MIN(EXSTDTC)}}
  CH2SDT: {label: Date of First Challenge at Visit 2, date: {from: _CH2SDTC}, plan: "4.1.2"}
  CH2SDTM: {label: Datetime of First Challenge at Visit 2, plan: "4.1.2"}
  SCRDT:
    label: Date of Most Recent Screening Visit
    lookup: {from: SV, where: VISIT LIKE '%SCREENING%', summary: MAX(SVSTDT)}
    plan: "6.2.2.1"

  _EOSDECOD: {lookup: {where: &study DSCAT = 'DISPOSITION EVENT' AND DSSCAT = 'STUDY PARTICIPATION'}}
  _EOSDTC: {lookup: {where: *study}}
  _EOSTERM: {lookup: {from: DS, where: *study, last: DSSTDTC, value: DSTERM}}
  _EOTDECOD: {lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT' AND DSSCAT = 'STUDY TREATMENT', value: DSDECOD}}
  EOSSTT: {only: ENRLFL = 'Y', plan: "6.1.1, 6.2.6"}
  DCSREASP: {sql: _EOSTERM, only: EOSSTT = 'DISCONTINUED', plan: "6.1.1"}
  EOTSTT:
    categories: {COMPLETED: _EOTDECOD = 'COMPLETED', DISCONTINUED: _EOTDECOD IS NOT NULL, ONGOING: SAFFL = 'Y'}
    plan: "6.1.1"
  DCTREAS: {sql: _EOTDECOD, only: EOTSTT = 'DISCONTINUED', plan: "6.1.1"}
  SCRSTAT:
    label: Screening Status
    categories:
      Enrolled: ENRLFL = 'Y'
      Screen failure: _EOSDECOD = 'SCREEN FAILURE'
      Eligible but not needed: ARMNRS = 'NOT ASSIGNED'
    plan: "3"
  SCRFREAS: {label: Reason for Screen Failure, sql: _EOSTERM, only: SCRSTAT = 'Screen failure', plan: "3"}

  BRTHDT: {date: {impute: month, to: middle}, plan: "6.2.7.1"}
  AAGE: {age: {birth: BRTHDT, on: SCRDT}, plan: "6.2.7.1"}
  AGEGR1: {categories: {"<18": AAGE < 18, 18-64: AAGE <= 64, 65-84: AAGE <= 84, ">=85": AAGE >= 85}, plan: "6.1.2"}
  ARACE:
    label: Race or Racial Combination
    sql: CASE WHEN RACE = 'MULTIPLE' THEN RACE1 || ' & ' || RACE2 ELSE RACEDET END
    plan: "6.1.2"
  HEIGHTBL:
    lookup: &screening {from: VS, where: VSTESTCD = 'HEIGHT' AND VISIT = 'SCREENING', last: VSDTC, value: VSSTRESN}
    plan: "6.1.2"
  WEIGHTBL: {lookup: {<<: *screening, where: VSTESTCD = 'WEIGHT' AND VISIT = 'SCREENING'}, plan: "6.1.2"}
  BMIBL: {lookup: {<<: *screening, where: VSTESTCD = 'BMI' AND VISIT = 'SCREENING'}, plan: "6.1.2"}
