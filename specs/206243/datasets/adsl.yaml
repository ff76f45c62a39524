# One record for everyone who was screened. The builder gives dosing dates and disposition; the rest is here.
# Order does not matter, and a name that starts with _ is a working value that is not written.
builder: adsl
add: [RACEDET, BRTHDTF, AGEGR1N]
variables:
  STUDYGRP: {codelist: {HEALTHY: Healthy, TI: Thermal injury}, required: true, plan: "4.1"}
  SCRNDT:
    label: Date of Screening
    lookup: {from: SV, where: VISIT = 'SCREENING', value: SVSTDT}
    required: true

  # Populations
  SCRNFL: {sql: "'Y'", plan: "3"}
  SAFFL:
    when: TRTSDT IS NOT NULL AND COALESCE(_LATER_VS, _LATER_LB, _LATER_AE) = 'Y'
    otherwise: N
    method: Y if the subject took STM and then had vital signs, a safety laboratory test or an adverse event.
    plan: "3"
  _LATER_VS:
    lookup: {from: VS, where: VSSTRESC IS NOT NULL, match: VSDT > OWN_TRTSDT OR VSDTM > OWN_TRTSDTM}
  _LATER_LB:
    lookup:
      from: LB
      where: LBCAT IN ('HEMATOLOGY', 'CHEMISTRY', 'URINALYSIS') AND LBSTRESC IS NOT NULL
      match: LBDT > OWN_TRTSDT OR LBDTM > OWN_TRTSDTM
  _LATER_AE:
    lookup: {from: AE, match: "COALESCE(AESTDTM >= OWN_TRTSDTM, AESTDT >= OWN_TRTSDT)"}
  EVALFL:
    label: Evaluable Population Flag
    when: SAFFL = 'Y' AND (STUDYGRP = 'TI' OR _OTHER_SUGAR IS NULL)
    otherwise: N
    method: Y in the Safety population, unless a healthy subject had a test sugar from another source.
    plan: "3"
  _OTHER_SUGAR: {lookup: {from: DV, where: DVEXCL = 'EVALUABLE'}}
  EXCLREAS:
    label: Reason for Exclusion from a Population
    categories:
      Failed screening: SCRFFL = 'Y'
      Took no STM: TRTSDT IS NULL
      No safety assessment after STM: SAFFL = 'N'
      Had a test sugar from another source: EVALFL = 'N'
    plan: "3"

  # Demography. Only the year of birth is collected, and `middle` makes it 30 June.
  BRTHDT: {date: {impute: month, to: middle}, plan: "10.5.1"}
  AAGE: {age: {birth: BRTHDT, on: SCRNDT}, plan: "10.5.1"}
  AGEGR1: {categories: {"<18": AAGE < 18, 18-64: AAGE < 65, 65-84: AAGE < 85, ">=85": AAGE >= 85}, plan: "10.8.4"}
  RACECOMB:
    label: Race or Combination of Races
    sql: CASE WHEN RACE = 'MULTIPLE' THEN RACE1 || ' AND ' || RACE2 ELSE RACE END
    plan: "10.8.4"
  HEIGHTBL:
    lookup: {from: VS, where: VSTESTCD = 'HEIGHT' AND VSSTRESU = 'cm' AND VISIT = 'SCREENING', value: VSSTRESN}
  WEIGHTBL:
    lookup: {from: VS, where: VSTESTCD = 'WEIGHT' AND VSSTRESU = 'kg' AND VISIT = 'SCREENING', value: VSSTRESN}
  BMIBL: {plan: "10.8.4"}
  TBSA:
    label: Body Surface Area Burned (%)
    lookup: {from: FA, where: FATESTCD = 'TBSA' AND VISIT = 'SCREENING', value: FASTRESN}
  BAUX: {label: Baux Score, sql: AAGE + TBSA, plan: "10.5.1"}

  # Leaving the study. DS also has a record for stopping STM, so the standard rules are told which to read.
  _EOSDECOD: {lookup: {where: DSSCAT = 'STUDY PARTICIPATION'}}
  _EOSDTC: {lookup: {where: DSSCAT = 'STUDY PARTICIPATION'}}
  _EOSTERM: {lookup: {from: DS, where: DSSCAT = 'STUDY PARTICIPATION', value: DSTERM}}
  EOSDY: {label: End of Study Relative Day, study_day: EOSDT}
  DCSREASP: {sql: _EOSTERM, only: _EOSTERM <> DCSREAS}
  SCRFFL: {label: Screen Failure Flag, when: _EOSDECOD = 'SCREEN FAILURE', otherwise: N}
  SCRFDT: {label: Date of Screen Failure, date: {from: _EOSDTC}, only: SCRFFL = 'Y'}
  SCRFREAS: {label: Reason for Screen Failure, sql: _EOSTERM, only: SCRFFL = 'Y'}

  # Stopping STM
  DCTREAS:
    lookup: {from: DS, where: DSSCAT = 'STUDY TREATMENT' AND DSDECOD <> 'COMPLETED', value: DSDECOD}
  DCTREASP:
    label: Reason Specify for Discont of Treatment
    lookup: {from: DS, where: DSSCAT = 'STUDY TREATMENT' AND DSTERM <> DSDECOD, value: DSTERM}
  TRTEDY: {label: Relative Day of Last Exposure, study_day: TRTEDT}

  # Completing the study
  STMDOSES:
    label: Number of STM Doses
    lookup: {from: EX, where: EXDOSE > 0, summary: COUNT(DISTINCT VISITNUM)}
    otherwise: 0
  _DAY15: {lookup: {from: SV, where: VISIT = 'DAY 15'}}
  _MONTH6: {lookup: {from: SV, where: VISIT = '6 MONTHS'}}
  COMPLFL:
    when: >-
      (STUDYGRP = 'HEALTHY' AND STMDOSES >= 3 AND _DAY15 = 'Y') OR (STUDYGRP = 'TI' AND STMDOSES >= 9 AND _MONTH6 = 'Y')
    otherwise: N
    method: Y after all planned doses of STM (3 if healthy, 9 if injured) and the last visit (Day 15, or 6 months).
    plan: "10.6.1"
