# Section 10.8.4. The population is Evaluable unless a display says otherwise: see `defaults` in study.yaml.
defaults:
  groups: with_total
  footnotes: TI = thermally injured.

displays:
  - id: t-1.1
    shell: overview
    title: Completion of the Study and Reasons for Withdrawal
    rows:
      - label: Completed
        count: EOSSTT = 'COMPLETED'
        rows: {label: With every dose of STM and the last visit, count: COMPLFL = 'Y'}
      - {label: Withdrawn, count: EOSSTT = 'DISCONTINUED', variable: DCSREAS}
    footnotes: STM = sugar test material. The last visit is Day 15 for healthy subjects, and 6 months for TI subjects.

  - id: t-1.2
    shell: overview
    title: Outcome of Screening and Reasons for Failure
    population: Screened
    rows:
      - {label: Enrolled, count: SCRFFL = 'N'}
      - {label: Failed screening, count: SCRFFL = 'Y', variable: SCRFREAS}

  - id: t-1.3
    shell: events
    title: Important Protocol Deviations
    population: Screened
    dataset: ADDV
    where: DVIMP = 'Y'
    variables: {DVDECOD: {label: Category}, DVTERM: {label: Deviation}}
    terms: [DVDECOD, DVTERM]
    any_label: Any important deviation

  - id: t-1.4
    shell: overview
    title: Subjects in Each Analysis Population
    population: Screened
    rows:
      - {label: Screened, count: SCRNFL = 'Y'}
      - {label: Safety, count: SAFFL = 'Y'}
      - {label: Evaluable, count: EVALFL = 'Y'}
    footnotes:
      - "Safety: took sugar test material and had a safety assessment afterwards."
      - "Evaluable: the Safety population, less healthy subjects who had a test sugar from another source."

  - id: t-1.5
    shell: overview
    title: Demographic and Baseline Characteristics
    variables:
      SEX: {values: {F: Female, M: Male}}
    rows: [SEX, AAGE, ETHNIC, HEIGHTBL, WEIGHTBL, BMIBL, TBSA, BAUX]
    statistics: [n, mean_sd, se, median_range]
    decimals: {BMIBL: 1}
    footnotes:
      - &age Age is at screening, with every birthday taken as 30 June.
      - The Baux score is age plus the percentage of the body's surface that was burned.

  - id: t-1.6
    shell: overview
    title: Subjects in Each Age Range
    variables:
      AGEGR1: {label: Age range, values: {18-64: Adult (18-64 years), 65-84: 65-84 years, ">=85": 85 years or over}}
    rows: AGEGR1
    footnotes: *age

  - id: t-1.7
    shell: overview
    title: Race and Combinations of Races
    rows: {variable: RACECOMB, label: Race, rows: RACEDET}

  - id: t-1.8
    shell: events
    title: Past and Current Medical Conditions
    dataset: ADMH
    variables:
      ASTATUS: {label: Status, values: [Past, Current]}
    terms: [ASTATUS, MHBODSYS, MHDECOD]
    sort: [order, frequency, frequency]
    any_label: Any condition
