builder: adsl
add: [RACEDET, RACE1, RACE2, BRTHDTC, BMIBL, AGEGR1N, AGEGR2N]
variables:
  TRT01P: {codelist: ARMS}
  TRT01A: {codelist: ARMS}
  RANDDT: {lookup: {from: DS, where: DSDECOD = 'RANDOMIZED', value: DSSTDT}}
  RANDNUM: {label: Randomisation Number, lookup: {from: DS, where: DSDECOD = 'RANDOMIZED', value: DSREFID}}
  SCRDT: {label: Date of Screening, lookup: {from: SV, where: VISIT = 'SCREENING', value: SVSTDT}}
  LSTVISDT:
    label: Date of Last Scheduled Visit
    plan: "14.2"
    lookup: {from: SV, where: VISIT <> 'SURVEILLANCE' AND VISIT NOT LIKE 'UNSCHEDULED%', summary: MAX(SVSTDT)}

  SCRNFL: {sql: "'Y'", plan: "4"}
  RANDFL: {when: RANDDT IS NOT NULL, otherwise: N, plan: "4"}
  SAFFL: {when: RANDFL = 'Y' AND TRTSDT IS NOT NULL, otherwise: N, plan: "4"}
  # NQ is a result.
  _SAMPLED: {lookup: {from: PC, where: PCSTRESC IS NOT NULL}}
  PKFL: {when: SAFFL = 'Y' AND _SAMPLED = 'Y', otherwise: N, plan: "4"}

  COHORT: {label: Cohort, sql: CAST(COHORT AS INTEGER)}
  PART:
    label: Study Part
    plan: 2.3, 6
    codelist: {A: Healthy volunteers, B: Patients with psoriasis}
    required: true
    categories:
      A: COHORT <= 6 OR COHORT IS NULL AND SCRDT < DATE '2016-06-02'
      B: COHORT >= 7 OR SCRDT >= DATE '2016-06-02'
  DTHCHFL: {label: DTH Challenge Cohort Flag, when: COHORT = 5, otherwise: N, plan: "2.3"}
  _CONFIRMED:
    lookup: {from: IS, where: VISIT = 'SCREENING' AND ISTESTCD = 'ADA_BAB' AND ISTSTOPO = 'CONFIRM' AND ISSTRESC = 'POSITIVE'}
  ADASTAT:
    label: ADA Status at Screening
    plan: 14.3.1.1
    categories: {ADA Positive: _CONFIRMED = 'Y', ADA Negative: "TRUE"}
  ADASTACD: {label: ADA Status at Screening (N), order_of: ADASTAT, plan: 14.3.1.1}

  DOSE:
    label: Actual Dose Level (mg/kg)
    type: float
    plan: "5.1"
    map: {from: ACTARMCD, values: {P: 0, A: 0.0003, B: 0.0015, C: 0.0075, D: 0.04, E: 0.15, F: 0.5, G: 1.5, H: 5}}
  # The arm, with the part for placebo and the ADA status for 0.15 mg/kg.
  _PLANNED: ARMCD || CASE WHEN ARMCD = 'P' THEN PART WHEN ARMCD = 'E' AND ADASTACD = 1 THEN '+' ELSE '' END
  _ACTUAL: ACTARMCD || CASE WHEN ACTARMCD = 'P' THEN PART WHEN ACTARMCD = 'E' AND ADASTACD = 1 THEN '+' ELSE '' END
  TRTCD:
    label: Planned Treatment Group (N)
    type: integer
    plan: 5.1, 14.3.1.2
    map: {from: _PLANNED, values: &order {PA: 1, A: 2, B: 3, C: 4, D: 5, E: 6, E+: 7, PB: 9, F: 10, G: 11, H: 12}}
  ATRTCD: {label: Actual Treatment Group (N), type: integer, plan: "5.1, 14.3.1.2", map: {from: _ACTUAL, values: *order}}
  TRTGRP:
    label: Planned Treatment Group
    plan: 5.1, 14.3.1.2
    map:
      from: _PLANNED
      values: &names
        {PA: Placebo for HV Combined, A: 0.0003mg/kg (ADA-ve), B: 0.0015mg/kg (ADA-ve), C: 0.0075mg/kg (ADA-ve),
         D: 0.04mg/kg (ADA-ve), E: 0.15mg/kg (ADA-ve), E+: 0.15mg/kg (ADA+ve), PB: Placebo for PSO, F: 0.5mg/kg,
         G: 1.5mg/kg, H: 5mg/kg}
  ATRTGRP: {label: Actual Treatment Group, plan: "5.1, 14.3.1.2", map: {from: _ACTUAL, values: *names}}

  _ENDTERM: {lookup: {from: DS, where: DSCAT = 'DISPOSITION EVENT', value: DSTERM}}
  DCSREASP: {sql: _ENDTERM, only: EOSSTT = 'DISCONTINUED' AND _ENDTERM <> DCSREAS}
  EOSDY: {label: Study Day of End of Study, study_day: EOSDT}
  SCRFDT: {label: Date of Screen Failure, lookup: {from: DS, where: DSDECOD = 'SCREEN FAILURE', value: DSSTDT}}
  SCRFREAS: {label: Reason for Screen Failure, sql: _ENDTERM, only: SCRFDT IS NOT NULL, plan: "6"}

  AGEGR1: {categories: {"<18": AGE < 18, 18 to 65: AGE <= 65, 66 to 75: AGE <= 75, ">75": AGE > 75}, plan: 14.9.4}
  AGEGR2: {categories: {"<18": AGE < 18, 18 to 64: AGE <= 64, 65 to 84: AGE <= 84, ">=85": AGE >= 85}, plan: 14.9.4}
  HEIGHTBL: {lookup: {from: VS, where: VSTESTCD = 'HEIGHT' AND VSSTRESU = 'cm', last: VSDTC, value: VSSTRESN}}
  WEIGHTBL:
    plan: "5.2"
    lookup:
      from: VS
      where: VSTESTCD = 'WEIGHT' AND VSSTRESU = 'kg' AND VSSTRESN IS NOT NULL
      match: VSDT <= OWN_TRTSDT OR OWN_TRTSDT IS NULL
      last: VSDTC
      value: VSSTRESN
