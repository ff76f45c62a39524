# A first-in-human study of single IV doses of an anti-LAG-3 antibody. The data are synthetic.
spec_version: 1
study: "200630"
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
    hv_total: {columns: {<<: *hv, Total Active: DOSE > 0}}
    pso_total: {columns: {<<: *pso, Total Active: DOSE > 0}}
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
    SUBJID: {label: Subject}
    SITEID: {label: Site}
    AGE: {label: Age (years)}
    SEX: {label: Sex, values: {F: Female, M: Male}}
    AVISIT: {label: Visit}
    VISIT: {label: Visit}
    PLANVIS: {label: Visit}
    ATPT: {label: Planned Time}
    ADY: {label: Study Day}
    AVAL: {label: Value}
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

  defaults: {population: Safety, paper: a4}
