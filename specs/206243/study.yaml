# HESTIA compares the gut's permeability after a burn with that in health. Subjects swallow three sugars, the
# sugar test material (STM), and the share of each that reaches the urine is measured. The data are synthetic.
#
# Each `plan` is a section of the study's analysis plan. Read datasets/adsl.yaml next, then datasets/adeff.yaml
# and displays/efficacy.yaml, which make and show the primary endpoint.
spec_version: 1
study: "206243"
title: "HESTIA: gut permeability and systemic inflammation after thermal injury"
created: 2018-11-27   # the date in each file's header, fixed so that a rerun gives the same bytes
sdtm: {path: ../../out/206243/sdtm}

# Every dataset carries these from ADSL.
core: [STUDYGRP, SAFFL, EVALFL]

# Visits are analysed as recorded, and numbered by their planned day. An unscheduled one is only listed.
variables:
  AVISIT: {sql: INITCAP(VISIT), only: VISIT NOT LIKE 'UNSCHEDULED%', plan: "4.1, 10.2"}
  AVISITN: {sql: VISITDY, only: AVISIT IS NOT NULL, plan: "10.4.2"}

reporting:
  populations:
    Screened: "TRUE"
    Safety: SAFFL = 'Y'
    Evaluable: EVALFL = 'Y'

  # Nobody is treated, so study groups stand where treatments usually do.
  groups:
    study_groups: &study_groups
      label: Study Group
      columns:
        Healthy Subjects: STUDYGRP = 'HEALTHY'
        TI Subjects: STUDYGRP = 'TI'
    with_total: {<<: *study_groups, total: Total}

  # How variables read on the page, where ADaM's label or values would not do.
  variables:
    SITEID: {label: Site}
    SUBJID: {label: Subject}
    AAGE: {label: Age (years)}
    RACEDET: {label: Race Detail}
    VISIT: {label: Visit}
    AVISIT: {label: Visit}
    ATPT: {label: Timepoint}
    ADY: {label: Study Day}
    ASTDY: {label: Study Day}

  # Each endpoint has three tables and three figures. A display asks for a set with `for_each`.
  variants:
    measures:   # ADEFF has one average for values and another for changes, so each leaves out the other's
      - {title_suffix: Values by Visit, where: AVISIT <> 'Average after Day 1'}
      - {title_suffix: Change from Baseline by Visit, value: CHG, where: AVISIT <> 'Average'}
      - {title_suffix: Percent Change from Baseline by Visit, value: PCHG, where: AVISIT <> 'Average'}
    profiles:
      - {title_suffix: Values of Each Healthy Subject, subjects: STUDYGRP = 'HEALTHY'}
      - {title_suffix: Values of Each TI Subject, subjects: STUDYGRP = 'TI'}
      - {title_suffix: Percent Change from Baseline of Each TI Subject, subjects: STUDYGRP = 'TI', value: PCHG}

  defaults:
    population: Evaluable
    groups: study_groups
    deliverables: SAC
    paper: a4

# For `adam export`: the tables whose analyses Define-XML describes.
submission:
  results:
    - &result
      display: t-2.1
      purpose: primary
      variables: AVAL
      method: Descriptive statistics by study group, visit and timepoint. Nothing is tested.
      plan: "6.1"
    - {<<: *result, display: t-2.2, variables: CHG}
    - {<<: *result, display: t-2.3, variables: PCHG}
