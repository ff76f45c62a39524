displays:
  - id: t-14-4.01
    shell: overview
    title: Exposure to Study Drug
    rows:
      - {variable: TRTDURD, label: Duration (days)}
      - {variable: AVGDD, label: Average daily dose (mg)}
      - {variable: CUMDOSE, label: Cumulative dose (mg)}

  - shell: events
    where: TRTEMFL = 'Y'
    sort: [order, frequency]
    variants:
      - {id: t-14-5.01, title: Treatment-Emergent Adverse Events, occurrences: true, compare: Placebo}
      - {id: t-14-5.02, title: Serious Treatment-Emergent Adverse Events, occurrences: true, where: AESER = 'Y'}
      - {id: t-14-5.03, title: Treatment-Emergent Adverse Events by Maximum Severity, worst: AESEV, zero_rows: false}

  - shell: summary
    dataset: ADLBC
    where: AVISIT IS NOT NULL AND NOT STARTS_WITH(PARAMCD, '_')
    variants:
      - {id: t-14-6.01, title: Chemistry by Visit}
      - {id: t-14-6.02, title: Change from Baseline in Chemistry by Visit, value: CHG}

  - id: l-16-2.07
    shell: listing
    title: Adverse Events
    dataset: ADAE
    page_by: GROUP
    keys: USUBJID
    sort: ASTDT
    columns:
      - {show: [AEDECOD, AETERM], label: "Preferred Term/\nReported Term"}
      - {show: [ASTDT, AENDT], label: "Start/\nEnd"}
      - {show: ASTDY, label: Day}
      - {show: [AESEV, AESER], label: "Severity/\nSerious"}
      - {show: [AEREL, AEOUT], label: "Relationship/\nOutcome"}
