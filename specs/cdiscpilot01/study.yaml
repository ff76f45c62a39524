# The CDISC SDTM/ADaM pilot study. The data are CDISC's.
spec_version: 1
study: CDISCPILOT01
title: Xanomeline patches in mild to moderate Alzheimer's disease
sdtm: {path: ../../out/cdiscpilot01/sdtm}

accept_warnings:
  ADLBC/no-number: The official ADLBC leaves these six results without AVAL, and this spec reproduces it.

reporting:
  populations:
    Intent-to-Treat: ITTFL = 'Y'
    Safety: SAFFL = 'Y'
    Efficacy: EFFFL = 'Y'
  groups:
    planned: {by: TRT01P}
    planned_total: {by: TRT01P, total: Total}
    actual: {by: TRT01A}
  variables:
    AGE: {label: Age (years)}
    AGEGR1: {label: Age group (years)}
    SEX: {label: Sex, values: {M: Male, F: Female}}
    RACE: {label: Race}
    AESEV: {label: Severity, values: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}}
  defaults: {population: Safety, groups: actual}

submission:
  dictionaries:
    MedDRA: {version: "8.0", variables: [AEDECOD, AEBODSYS]}
  results:
    - display: t-14-3.01
      purpose: primary
      parameters: ACTOT
      variables: CHG
      method: >-
        Analysis of covariance of the change at Week 24, last observation carried forward, on treatment, pooled
        site and baseline. Dose response is tested with dose as a number in place of treatment.
    - display: t-14-3.11
      purpose: secondary
      parameters: ACTOT
      variables: CHG
      method: >-
        Mixed model for repeated measures of the observed changes, on treatment, visit, their interaction, pooled
        site and baseline, with unstructured covariance.
    - display: f-14-1
      purpose: secondary
      parameters: TTDE
      variables: [AVAL, CNSR]
      method: Kaplan-Meier estimates by actual treatment.
