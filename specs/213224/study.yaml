# GSK's published analysis plan for study 213224, on synthetic data. See docs/studies/213224.md.
spec_version: 1
study: "213224"
created: 2021-07-01
title: Intradermal Substance P challenge in healthy participants
sdtm: {path: ../../out/213224/sdtm}
core: [PART]

codelists:
  CHALL: [Saline, Histamine, SP 0.1 umol/L, SP 0.3 umol/L, SP 1 umol/L, SP 3 umol/L]

variables:
  CHALL:
    label: Skin Challenge
    codelist: CHALL
    required: true
    plan: "4.2.1"
    map:
      from: _CHALLENGE
      values:
        SALINE: Saline
        HISTAMINE: Histamine
        SUBSTANCE P 0.1 umol/L: SP 0.1 umol/L
        SUBSTANCE P 0.3 umol/L: SP 0.3 umol/L
        SUBSTANCE P 1 umol/L: SP 1 umol/L
        SUBSTANCE P 3 umol/L: SP 3 umol/L
  CHALLN: {label: Skin Challenge (N), order_of: CHALL}
  # A safety result is measured against the first challenge of its own visit.
  CHSDT:
    label: Date of Visit's First Challenge
    sql: CASE WHEN BASETYPE = 'Challenge Visit 2' THEN CH2SDT ELSE TRTSDT END
    plan: "4.1.2"
  CHSDTM:
    label: Datetime of Visit's First Challenge
    sql: CASE WHEN BASETYPE = 'Challenge Visit 2' THEN CH2SDTM ELSE TRTSDTM END
    plan: "4.1.2"

accept_warnings:
  ADLB/no-number: The plan gives no value to a CRP below quantification, so it is listed and not imputed.

reporting:
  populations:
    Screened: SCRNFL = 'Y'
    Enrolled: ENRLFL = 'Y'
    Safety: SAFFL = 'Y'
    Safety (Complete Cases): COMPLFL = 'Y'
  groups:
    intervention: {columns: {Skin Challenges: ENRLFL = 'Y'}}
    challenges: {records: CHALL, label: Challenge}
  variables:
    PART: {label: Part}
    SUBJID: {label: Participant}
    SEX: {label: Sex, values: {F: Female, M: Male}}
    CHALL: {label: Challenge}
    AVISIT: {label: Visit}
    VISIT: {label: Visit}
    ATPT: {label: Time Point}
    ADY: {label: Study Day}
    ASEV: {label: Intensity, values: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}}
  variants:
    parts:
      - {title_suffix: (Part 1), subjects: PART = '1'}
      - {title_suffix: (Part 2), subjects: PART = '2'}
  defaults: {population: Safety, groups: intervention, paper: a4, deliverables: final}

submission:
  results:
    - display: t-2.5
      purpose: primary
      variables: AVAL
      method: &part1 Bayesian analysis of covariance on concentration and the saline AUC, comparing consecutive concentrations.
      plan: "4.2.2"
    - display: t-2.6
      purpose: primary
      variables: AVAL
      method: &part2 >-
        Bayesian analysis of covariance on concentration, visit, their interaction and the saline AUCs, with participant
        effects and an unstructured covariance over visits, comparing consecutive concentrations at each visit.
      plan: "4.2.2"
    - {display: t-2.17, purpose: secondary, variables: AVAL, method: *part1, plan: "4.3.2"}
    - {display: t-2.18, purpose: secondary, variables: AVAL, method: *part2, plan: "4.3.2"}
