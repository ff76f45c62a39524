# Section 6.1. Each part has its own pages.
defaults: {population: Enrolled, page_by: PART}
displays:
  - id: t-1.1
    shell: overview
    title: Screening Status and Reasons for Screen Failure
    population: Screened
    groups: null
    rows:
      - {label: Enrolled, count: SCRSTAT = 'Enrolled'}
      - {label: Eligible but not needed, count: SCRSTAT = 'Eligible but not needed'}
      - {label: Screen failure, count: SCRSTAT = 'Screen failure', variable: SCRFREAS}

  - id: t-1.2
    shell: overview
    title: Analysis Sets
    population: Screened
    groups: null
    rows:
      - {label: Screened, count: SCRNFL = 'Y'}
      - {label: Enrolled, count: ENRLFL = 'Y'}
      - {label: Safety, count: SAFFL = 'Y'}
      - {label: Safety (complete cases), count: COMPLFL = 'Y'}
    footnotes: "Safety: had at least one skin challenge. Complete cases: completed every challenge visit of their part."

  - id: t-1.3
    shell: overview
    title: Participant Disposition and Reasons for Withdrawal
    rows:
      - {label: Completed the study, count: EOSSTT = 'COMPLETED'}
      - {label: Withdrawn, count: EOSSTT = 'DISCONTINUED', variable: DCSREAS}

  - id: t-1.4
    shell: overview
    title: Study Intervention Status and Reasons for Discontinuation
    rows:
      - {label: Completed the skin challenges, count: EOTSTT = 'COMPLETED'}
      - {label: Discontinued early, count: EOTSTT = 'DISCONTINUED', variable: DCTREAS}
      - {label: Never challenged, count: SAFFL = 'N'}

  - id: t-1.5
    shell: overview
    title: Demographic Characteristics
    statistics: [n, mean, sd, median, q1_q3, min, max]
    variables:
      AGEGR1: &ages {label: Age group (years), values: [18-64, 65-84, ">=85"]}
    rows:
      - SEX
      - {variable: AAGE, label: Age (years)}
      - AGEGR1
      - ETHNIC
      - RACE
      - {variable: HEIGHTBL, label: Height (cm)}
      - {variable: WEIGHTBL, label: Weight at screening (kg)}
      - {variable: BMIBL, label: Body mass index (kg/m2)}
    footnotes: &age Only the year of birth is collected. Age is at screening, with the birthday taken as 30 June.

  - {id: t-1.6, shell: overview, title: Age Ranges, variables: {AGEGR1: *ages}, rows: AGEGR1, footnotes: *age}

  - {id: t-1.7, shell: overview, title: Race and Racial Combinations, rows: {variable: RACE, rows: ARACE}}

  - shell: events
    dataset: ADMH
    terms: [MHBODSYS, MHDECOD]
    any_label: Any condition
    variants:
      - {id: t-1.8, title: Past Medical Conditions, where: MHSTATUS = 'Past'}
      - {id: t-1.9, title: Current Medical Conditions, where: MHSTATUS = 'Current'}

  - id: t-1.10
    shell: events
    title: Important Protocol Deviations
    dataset: ADDV
    where: ANL01FL = 'Y'
    terms: [DVDECOD, DVTERM]
    any_label: Any important deviation

  - shell: events
    dataset: ADCM
    terms: CMDECOD
    any_label: Any medication
    variables: {CMDECOD: {label: Generic Term}}
    footnotes: A medication is prior if it ended more than 28 days before screening, and otherwise concomitant.
    variants:
      - {id: t-1.11, title: Prior Medications, where: APHASE = 'Prior'}
      - {id: t-1.12, title: Concomitant Medications, where: APHASE = 'Concomitant'}
