builder: adsl
add: [ARMCD, ACTARMCD, BRTHDTC, BRTHDT, BRTHDTF, RACEDET, COHORT, AGENTN]
drop: [TRTDURD]
variables:
  SCRNFL: {sql: "'Y'", method: Y for everyone in DM., plan: "4"}
  ENRLFL: {when: "ARMNRS IS NULL OR ARMNRS NOT IN ('SCREEN FAILURE', 'NOT ASSIGNED')", otherwise: N, plan: "4"}
  RANDDT: {lookup: {from: DS, where: DSDECOD = 'RANDOMIZED', value: DSSTDT}}
  SAFFL: {when: RANDDT IS NOT NULL AND TRTSDT IS NOT NULL, otherwise: N, plan: "4"}
  COMPLFL: {lookup: {from: SV, where: VISIT = 'SESSION 2 DAY 3'}, otherwise: N, plan: "10.4.1"}
  EOSSTT: {only: ENRLFL = 'Y'}

  TRT01P:
    map:
      from: ARMCD
      values: &descriptors
        A: LPS 0.5 ng/kg
        B: LPS 1.0 ng/kg
        C: LPS 0.75 ng/kg
        D: LPS 0.75 ng/kg
        G: GM-CSF 60 ug/m2
        H: GM-CSF 60 ug/m2
    codelist: TREATMENT
    plan: "5.1"
  TRT01A: {map: {from: ACTARMCD, values: *descriptors}, codelist: TREATMENT, plan: "4, 5.1"}
  AGENT:
    label: Challenge Agent Received
    categories: {LPS: TRT01A LIKE 'LPS%', GM-CSF: TRT01A LIKE 'GM-CSF%'}
    plan: "4"
  OPTDOSFL:
    label: Received the Optimal Dose Flag
    when: TRT01A IN ('LPS 0.75 ng/kg', 'GM-CSF 60 ug/m2')
    otherwise: N
    plan: "3.1, 3.2"

  SCRNDT: {label: Date of Screening, lookup: {from: SV, where: VISIT = 'SCREENING', value: SVSTDT}}
  BRTHDT: {date: {impute: month, to: middle}, plan: "10.3.2"}
  AAGE: {age: {birth: BRTHDT, on: SCRNDT}, plan: "10.3.2"}
  HEIGHTBL: {lookup: {from: VS, where: VISIT = 'SCREENING' AND VSTESTCD = 'HEIGHT' AND VSSTRESU = 'cm', value: VSSTRESN}}
  WEIGHTBL: {lookup: {from: VS, where: VISIT = 'SCREENING' AND VSTESTCD = 'WEIGHT' AND VSSTRESU = 'kg', value: VSSTRESN}}
  BMIBL: {plan: "6.1"}
