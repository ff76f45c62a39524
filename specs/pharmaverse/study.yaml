# The pharmaverse test data, which come from CDISC's pilot study, with the conventions of admiral's templates.
spec_version: 1
study: CDISCPILOT01
title: Xanomeline patches in mild to moderate Alzheimer's disease
sdtm: {path: ../../out/pharmaverse/sdtm}

accept_warnings:
  ADCM/emergence-differs: admiral's template imputes these starts to the first dose without reading CMDTC or EPOCH, and this spec reproduces it.
  ADLB/range-differs: Six results disagree with their own standard range in the SDTM. admiral's template goes by the range, as this spec does.
  ADLB/no-number: admiral's template leaves these six results without AVAL, and this spec reproduces it.
  ADPK/reference-dose: One subject left on the day that an exposure record with no end starts, so its first dose is the only one.
  ADVS/unlike-results: admiral's template averages each visit's supine and standing readings, and this spec reproduces it.

reporting:
  populations:
    Screened: "TRUE"
    Safety: SAFFL = 'Y'
  groups:
    arms:
      columns: &arms
        Placebo: TRT01A = 'Placebo'
        Low Dose: {subjects: TRT01A = 'Xanomeline Low Dose', span: Xanomeline}
        High Dose: {subjects: TRT01A = 'Xanomeline High Dose', span: Xanomeline}
    arms_active:
      columns:
        <<: *arms
        Either Dose: {subjects: TRT01A LIKE 'Xanomeline%', span: Xanomeline}
    arms_total: {columns: *arms, total: Total}
    screened: {columns: *arms, total: Total, others: total}
  variables:
    AGE: {label: Age (years)}
    AGEGR1: {label: Age group (years), values: [18-64, ">64"]}
    SEX: {label: Sex, values: {F: Female, M: Male}}
    RACE: {label: Race}
    ETHNIC: {label: Ethnicity}
    ASEV: {label: Severity, values: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}}
    ANRIND: {values: {LOW: Low, NORMAL: Normal, HIGH: High}}
  variants:
    measures:
      - {title_suffix: Values by Visit}
      - {title_suffix: Change from Baseline by Visit, value: CHG}
  defaults: {population: Safety, groups: arms, paper: a4}

submission:
  accept:
    - rule: PAIR09
      dataset: ADPK
      reason: As in admiral's ADPC, one parameter holds xanomeline in both plasma and urine, and PARCAT1 gives the specimen.
  results:
    - display: [t-2.2, t-2.4]
      purpose: secondary
      variables: [AEBODSYS, AEDECOD]
      method: Subjects by system organ class and preferred term. A subject counts once in a row.
    - display: t-3.2
      purpose: exploratory
      parameters: [ALT, AST, BILI]
      variables: CHG
      method: Summary statistics of the change from baseline, by treatment and visit.
      selection: Use the baseline record, and the record that ANL01FL flags at each visit named Week.
