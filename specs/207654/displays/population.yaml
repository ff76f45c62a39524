defaults: {population: Enrolled, groups: randomised}
displays:
  - id: t-1.1
    shell: overview
    title: Demographic Characteristics
    rows: [SEX, AAGE, {variable: ETHNIC, label: Ethnicity}, {variable: RACEDET, label: Race}, HEIGHTBL, WEIGHTBL, BMIBL]
    decimals: {BMIBL: 1}
    footnotes:
      - Subjects are shown as randomised. Age, height and weight are at screening.
      - &age For age, an unknown day of birth counts as the 15th, and an unknown day and month as 30 June.

  - id: l-1
    shell: listing
    title: Demographic Characteristics by Subject
    keys: [{show: GROUP, label: Randomised Treatment}]
    columns:
      - [SITEID, SUBJID]
      - {show: "COALESCE(TRT01A, 'None')", label: Treatment Received}
      - {show: "SUBSTR(BRTHDTC, 1, 4)", label: Year of Birth}
      - AAGE
      - SEX
      - {show: ETHNIC, label: Ethnicity}
      - {show: RACEDET, label: Race}
      - HEIGHTBL
      - {show: WEIGHTBL, decimals: 1}
      - {show: BMIBL, decimals: 1}
    footnotes: [Age is at screening., *age]
