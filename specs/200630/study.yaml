# A first-in-human study of single IV doses of an anti-LAG-3 antibody. The data are synthetic.
spec_version: 1
study: "200630"
created: 2018-01-24
title: Single ascending IV doses of GSK2831781 in healthy volunteers and patients with plaque psoriasis (synthetic data)
sdtm: {path: ../../out/200630/sdtm}
core: [SUBJID, PART, COHORT, ADASTAT, ATRTGRP, ATRTCD, SAFFL]

codelists:
  ARMS: [Placebo, GSK2831781 0.0003 mg/kg, GSK2831781 0.0015 mg/kg, GSK2831781 0.0075 mg/kg, GSK2831781 0.04 mg/kg,
         GSK2831781 0.15 mg/kg, GSK2831781 0.5 mg/kg, GSK2831781 1.5 mg/kg, GSK2831781 5 mg/kg]

variables:
  # Summaries go by planned time, and leave out unscheduled visits. Only Day 1 has time points.
  PLANVIS:
    label: Planned Visit and Time
    plan: 14.4.2
    sql: INITCAP(VISIT) || COALESCE(', ' || LOWER(ATPT), '')
    only: VISIT NOT LIKE 'UNSCHEDULED%'
  PLANVISN: {label: Planned Visit and Time (N), sql: "VISITNUM + COALESCE(ATPTN, 0) / 100", only: PLANVIS IS NOT NULL}
  AVISIT: {sql: PLANVIS, plan: 14.4.2}
  AVISITN: PLANVISN

submission:
  results:
    - display: [t-2.2, t-2.7, t-2.9]
      purpose: secondary
      variables: CHG
      plan: 8.1.4.1
      method: >-
        Mixed model for repeated measures on treatment, visit, their interaction and baseline, with unstructured covariance,
        Kenward-Roger degrees of freedom, and LS means at the observed margins.
    - {display: t-2.3, purpose: secondary, variables: [AVAL, CNSR], plan: 8.1.4.1, method: Kaplan-Meier quartiles and the Pike hazard ratio.}
    - {display: t-6.4, <<: &ancova {variables: CHG, plan: 10.1.4.1, method: Analysis of covariance on treatment and baseline.}, purpose: secondary}
    - {display: t-6.5, <<: *ancova, purpose: secondary, parameters: [LAG3EPI, LAG3DER]}
    - {display: t-6.5, <<: *ancova, purpose: exploratory, parameters: [CD3EPID, CD3DERD, KI67EPID, THICK]}
    - display: t-2.13
      purpose: exploratory
      variables: CHG
      plan: "13"
      method: Bayesian regression on treatment and baseline, comparing the two highest doses together with placebo.

reporting:
  populations:
    Screened: "TRUE"
    Safety: SAFFL = 'Y'
    PK: PKFL = 'Y'

  # The descriptors of section 5.1, by the treatment received. ATRTCD is the plan's order.
  groups:
    hv:
      columns: &hv
        Placebo for HV Combined: ATRTCD = 1
        0.0003mg/kg (ADA-ve): ATRTCD = 2
        0.0015mg/kg (ADA-ve): ATRTCD = 3
        0.0075mg/kg (ADA-ve): ATRTCD = 4
        0.04mg/kg (ADA-ve): ATRTCD = 5
        0.15mg/kg (ADA-ve): ATRTCD = 6
        0.15mg/kg (ADA+ve): ATRTCD = 7
        0.15mg/kg Combined: ATRTCD IN (6, 7)
    pso:
      columns: &pso
        Placebo for PSO: ATRTCD = 9
        0.5mg/kg: ATRTCD = 10
        1.5mg/kg: ATRTCD = 11
        5mg/kg: ATRTCD = 12
    hv_total: {columns: {<<: *hv, Total Active: {subjects: DOSE > 0, pooled: true}}}
    pso_total: {columns: {<<: *pso, Total Active: {subjects: DOSE > 0, pooled: true}}}
    hv_screened: {columns: *hv, total: Total, others: total}
    pso_screened: {columns: *pso, total: Total, others: total}
    hv_active:
      columns:
        0.0003mg/kg (ADA-ve): ATRTCD = 2
        0.0015mg/kg (ADA-ve): ATRTCD = 3
        0.0075mg/kg (ADA-ve): ATRTCD = 4
        0.04mg/kg (ADA-ve): ATRTCD = 5
        0.15mg/kg (ADA-ve): ATRTCD = 6
        0.15mg/kg (ADA+ve): ATRTCD = 7
        0.15mg/kg Combined: ATRTCD IN (6, 7)
    dth: {columns: {Placebo (DTH): ATRTCD = 1, 0.15mg/kg (ADA-ve): ATRTCD = 6}}
    received: {by: ATRTGRP}

  variables:
    ATRTGRP: {label: Treatment, order: ATRTCD}
    TRTGRP: {label: Randomised Treatment, order: TRTCD}
    SUBJID: {label: Subject}
    SITEID: {label: Site}
    AGE: {label: Age (years)}
    SEX: {label: Sex, values: {F: Female, M: Male}}
    AVISIT: {label: Visit}
    VISIT: {label: Visit}
    PLANVIS: {label: Visit}
    ATPT: {label: Planned Time}
    ADY: {label: Study Day}
    LBSTRESC: {label: Result}
    ISSTRESC: {label: Result}
    AVALC: {label: Result}
    MRRLT: {label: actual time}
    BASE: {label: Baseline}
    ADA: {label: ADA, sql: CASE WHEN ADASTAT = 'ADA Positive' THEN 'ADA+ve' END}

  variants:
    parts:
      - &volunteers {title_suffix: in Healthy Volunteers, subjects: PART = 'A', groups: hv}
      - &patients {title_suffix: in Patients with Psoriasis, subjects: PART = 'B', groups: pso}
    parts_total: [{<<: *volunteers, groups: hv_total}, {<<: *patients, groups: pso_total}]
    parts_screened: [{<<: *volunteers, groups: hv_screened}, {<<: *patients, groups: pso_screened}]
    parts_pooled: [{<<: *volunteers, groups: null}, {<<: *patients, groups: null}]
    parts_active:
      - {<<: *volunteers, subjects: PART = 'A' AND DOSE > 0, groups: hv_active}
      - {<<: *patients, subjects: PART = 'B' AND DOSE > 0, groups: received}
    volunteers: [*volunteers]
    patients: [*patients]
    dth: [{title_suffix: in Healthy Volunteers with a DTH Challenge, subjects: DTHCHFL = 'Y', groups: dth}]

  # Section 14.9
  deliverables:
    IA1: [t-1.1, t-2.1, t-2.2, t-2.3, t-3.1, t-3.3, t-3.10, t-3.12, t-3.14, t-3.16, t-3.18, t-3.20, t-3.22, t-3.30,
      t-3.34, t-6.1, t-6.4, t-6.6, t-6.8, t-6.10, f-2.1, f-2.2, f-2.3, f-6.1, f-6.4, f-6.5, f-6.8, f-6.12, l-1, l-13,
      l-19, l-30, l-38, l-39, l-40, l-41, l-49, l-51, l-53]
    IA2EFF: [t-2.5, t-2.6, t-2.7, t-2.8, t-2.9, t-2.10, t-2.11, t-2.12, t-2.13, f-2.4, f-2.5, f-2.6, f-2.7, f-2.8,
      f-2.9, f-2.10, l-45, l-46]
    IA2: [t-2.13, t-3.35, t-6.1, t-6.2, t-6.3, t-6.4, t-6.5, t-6.6, t-6.7, t-6.8, t-6.9, f-6.1, f-6.2, f-6.3, f-6.4,
      f-6.8, f-6.9, f-6.10, f-6.11, f-6.12, f-6.13, l-45, l-46]
    IA2W2: [t-1.1, t-1.2, t-1.7, t-1.8, t-1.9, t-1.10, t-3.1, t-3.2, t-3.3, t-3.4, t-3.6, t-3.7, t-3.8, t-3.10, t-3.11,
      t-3.12, t-3.13, t-3.16, t-3.17, t-3.22, t-3.23, t-3.30, t-3.31, t-4.1, t-4.2, t-4.3, t-4.4, t-4.5, t-4.6, t-6.10,
      t-6.11, t-6.14, f-4.1, f-4.2, f-4.3, f-4.4, f-4.5, f-4.6, f-6.5, f-6.6, f-6.7, f-6.14, f-6.15, f-6.18, l-2, l-4,
      l-5, l-6, l-7, l-8, l-11, l-12, l-14, l-15, l-16, l-18, l-23, l-24, l-25, l-26, l-27, l-28, l-29, l-32, l-33,
      l-34, l-35, l-36, l-37, l-63]
    SAC: [t-1.3, t-1.4, t-1.5, t-1.6, t-1.11, t-1.12, t-1.13, t-1.14, t-2.4, t-3.5, t-3.9, t-3.14, t-3.15, t-3.18,
      t-3.19, t-3.20, t-3.21, t-3.24, t-3.25, t-3.26, t-3.27, t-3.28, t-3.29, t-3.32, t-3.33, t-3.34, t-3.36, t-3.37,
      t-3.38, t-3.39, t-6.12, t-6.13, f-3.1, f-3.2, f-3.3, f-3.4, f-3.5, f-3.6, f-3.7, f-3.8, f-6.16, f-6.17, f-6.19,
      f-6.20, f-6.21, f-6.22, l-3, l-9, l-10, l-13, l-17, l-19, l-20, l-21, l-22, l-30, l-31, l-42, l-43, l-44, l-47,
      l-48, l-50, l-52, l-54, l-55, l-56, l-57, l-58, l-59, l-60, l-61, l-62, l-64, l-65, l-66, l-67, l-68, l-69, l-70,
      l-71, l-72, l-73, l-74, l-75, l-76, l-77, l-78, l-79, l-80, l-81]

  defaults: {population: Safety, paper: a4}
