# GSK's plan for study 207654, on synthetic data. docs/studies/207654.md maps the plan to this folder.
spec_version: 1
study: "207654"
title: LPS or GM-CSF challenge in healthy participants
sdtm: {path: ../../out/207654/sdtm}
created: 2018-05-14
core: [SUBJID, SITEID, SAFFL]

codelists:
  TREATMENT: [LPS 0.5 ng/kg, LPS 0.75 ng/kg, LPS 1.0 ng/kg, GM-CSF 60 ug/m2]

variables:
  # Reading: the plan gives no windows, so a visit is its own window, with its planned day as the target.
  AWTARGET: {sql: VISITDY, only: AVISITN IS NOT NULL, plan: "10.3.1"}
  AWTDIFF: {sql: ABS(ADY - AWTARGET), plan: "10.3.1"}
  AWU: {sql: "'DAYS'", only: AWTARGET IS NOT NULL}
  ATPTREF: {sql: AVISIT, only: ATPT IS NOT NULL}

accept_warnings:
  ADPD/unlike-results: The plan averages left and right. Where only one blister has a value, our reading takes that one, and NSIDES says so.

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
  variants:
    # What the plan makes of each family of biomarkers: two tables (its shell BIO_T1), then four figures (BIO_F1, BIO_F2).
    time_course:
      - &table
        shell: summary
        title_suffix: "- Summary of Values"
        page_by: [GROUP, PARAM]
        rows: [AVISIT, ATPT]
        statistics: [n, mean, sd, median, min, max, cv_between]
        max_decimals: 3
        footnotes: "%CVb = between-subject coefficient of variation, 100 × sqrt(exp(variance of the logs) - 1)."
      - <<: *table
        title_suffix: "- Summary of Changes from Baseline"
        value: CHG
        statistics: [n, mean, sd, median, min, max]
        footnotes:
          - &baseline {text: "Baseline:", naming: BASELINE}
          - &fallback {text: Another sample from before the challenge is the baseline for, naming: FALLBACK}
      - &individual
        shell: profiles
        title_suffix: "- Individual Values over Time"
        page_by: [GROUP, PARAM]
        x: TIME
        series: SUBJID
        footnotes: &times S = session, D = day, PBI = before blister induction, PFS = before fluid sampling.
      - <<: *individual
        title_suffix: "- Individual Changes from Baseline over Time"
        value: CHG
        lines: 0
        footnotes: [*times, *baseline, *fallback]
      - &means
        shell: means
        title_suffix: "- Mean (± SD) over Time"
        page_by: [AGENT, PARAM]
        x: TIME
        bars: sd
        footnotes: *times
      - <<: *means
        title_suffix: "- Mean (± SD) Change from Baseline over Time"
        value: CHG
        lines: 0
        footnotes: [*times, *baseline, *fallback]
  defaults: {population: Safety, groups: received, deliverables: interim, paper: a4}

submission:
  results:
    - &primary
      display: [t-2.1, t-2.8, t-2.10]
      purpose: primary
      variables: AVAL
      method: Descriptive statistics for each treatment and planned time point. No hypothesis is tested.
      plan: "7.1"
    - {<<: *primary, display: [t-2.2, t-2.9, t-2.11], variables: CHG}
