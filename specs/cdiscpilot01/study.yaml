# The CDISC SDTM/ADaM pilot study. The data are CDISC's.
spec_version: 1
study: CDISCPILOT01
title: Xanomeline patches in mild to moderate Alzheimer's disease
sdtm: {path: ../../out/cdiscpilot01/sdtm}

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
