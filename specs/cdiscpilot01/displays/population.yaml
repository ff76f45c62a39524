defaults: {population: Intent-to-Treat, groups: planned_total}
displays:
  - id: t-14-1.01
    shell: overview
    title: Analysis Populations
    rows:
      - {label: Intent-to-treat, count: ITTFL = 'Y'}
      - {label: Safety, count: SAFFL = 'Y'}
      - {label: Efficacy, count: EFFFL = 'Y'}
      - {label: Completed Week 24, count: COMP24FL = 'Y'}

  - id: t-14-1.02
    shell: overview
    title: Subject Disposition
    rows:
      - {label: Completed the study, count: EOSSTT = 'COMPLETED'}
      - {label: Withdrew, count: EOSSTT = 'DISCONTINUED', variable: DCSREAS}

  - id: t-14-2.01
    shell: overview
    title: Demographic and Baseline Characteristics
    rows:
      - AGE
      - AGEGR1
      - SEX
      - RACE
      - {variable: MMSETOT, label: MMSE score}
      - {variable: DURDIS, label: Duration of disease (months)}
      - {variable: EDUCLVL, label: Education (years)}
      - {variable: WEIGHTBL, label: Weight (kg)}
      - {variable: HEIGHTBL, label: Height (cm)}
      - {variable: BMIBL, label: Body mass index (kg/m2)}

  - id: l-16-2.01
    shell: listing
    title: Subjects Who Withdrew
    where: EOSSTT = 'DISCONTINUED'
    page_by: GROUP
    columns:
      - USUBJID
      - AGE
      - SEX
      - {show: TRTSDT, label: First Dose}
      - {show: TRTEDT, label: Last Dose}
      - {show: DCSREAS, label: Reason}
