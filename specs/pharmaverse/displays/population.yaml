defaults: {groups: arms_total}
displays:
  - id: t-1.1
    shell: overview
    title: Analysis Populations
    population: Screened
    groups: screened
    rows:
      - {label: Screened, count: "TRUE"}
      - {label: Failed screening, count: ARM = 'Screen Failure'}
      - {label: Safety, count: SAFFL = 'Y'}

  - id: t-1.2
    shell: overview
    title: Subject Disposition
    rows:
      - {label: Completed the study, count: EOSSTT = 'COMPLETED'}
      - {label: Withdrew, count: EOSSTT = 'DISCONTINUED'}
      - {label: Died, count: DTHFL = 'Y'}

  - id: t-1.3
    shell: overview
    title: Demographic Characteristics
    rows: [AGE, AGEGR1, SEX, RACE, ETHNIC]

  - id: t-1.4
    shell: events
    title: Medical History
    dataset: ADMH
    terms: [MHBODSYS, MHDECOD]
    any_label: Any condition

  - id: t-1.5
    shell: events
    title: Medications Taken during Treatment
    dataset: ADCM
    where: ONTRTFL = 'Y'
    terms: [CMCLAS, CMDECOD]
    any_label: Any medication

  - id: t-1.6
    shell: overview
    title: Exposure to Study Drug
    rows: {variable: TRTDURD, label: Duration (days)}

  - id: l-1
    shell: listing
    title: Demographic Characteristics
    page_by: GROUP
    columns: [USUBJID, AGE, SEX, RACE, ETHNIC, {show: TRTSDT, label: First Dose}]
