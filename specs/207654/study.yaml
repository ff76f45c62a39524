# GSK's plan for study 207654, on synthetic data. docs/studies/207654.md maps the plan to this folder.
spec_version: 1
study: "207654"
title: LPS or GM-CSF challenge in healthy participants
sdtm: {path: ../../out/207654/sdtm}
core: [SUBJID, SITEID, SAFFL]

codelists:
  TREATMENT: [LPS 0.5 ng/kg, LPS 0.75 ng/kg, LPS 1.0 ng/kg, GM-CSF 60 ug/m2]

variables:
  # Reading: the plan gives no windows, so a visit is its own window, with its planned day as the target.
  AWTARGET: {sql: VISITDY, only: AVISITN IS NOT NULL, plan: "10.3.1"}
  AWTDIFF: {sql: ABS(ADY - AWTARGET), plan: "10.3.1"}
  AWU: {sql: "'DAYS'", only: AWTARGET IS NOT NULL}
  ATPTREF: {sql: AVISIT, only: ATPT IS NOT NULL}

reporting:
  populations:
    Screened: "TRUE"
    Enrolled: ENRLFL = 'Y'
    Safety: SAFFL = 'Y'
  groups:
    received: {by: TRT01A}
    randomised: {by: TRT01P, total: Total, others: total}
  variables:
    SUBJID: {label: Subject}
    SITEID: {label: Centre}
    AGENT: {label: Challenge}
    AAGE: {label: Age (years)}
    SEX: {label: Sex, values: {F: Female, M: Male}}
    HEIGHTBL: {label: Height (cm)}
    WEIGHTBL: {label: Weight (kg)}
    BMIBL: {label: BMI (kg/m²)}
    PARAM: {label: Biomarker}
    AVISIT: {label: Visit}
    ATPT: {label: Planned Relative Time}
  defaults: {population: Safety, groups: received, deliverables: interim, paper: a4}
