displays:
  - shell: summary
    dataset: ADLB
    # A baseline may come from any visit before the first dose.
    variables: &visits
      AVISIT: CASE WHEN ABLFL = 'Y' THEN 'Baseline' ELSE AVISIT END
      AVISITN: CASE WHEN ABLFL = 'Y' THEN 0 ELSE AVISITN END
    where: &scheduled ABLFL = 'Y' OR (AVISIT LIKE 'Week%' AND ANL01FL = 'Y')
    for_each: measures
    variants:
      - {id: [t-3.1, t-3.2], title: "Chemistry:", where: PARCAT1 = 'CHEMISTRY'}
      - {id: [t-3.3, t-3.4], title: "Haematology:", where: PARCAT1 = 'HEMATOLOGY'}

  - id: t-3.5
    shell: worst_case
    title: Worst Laboratory Results against the Normal Range
    dataset: ADLB
    where: PARCAT1 IN ('CHEMISTRY', 'HEMATOLOGY')
    post_baseline: ADY > 1
    value: ANRIND
    baseline: BNRIND

  - id: t-3.6
    shell: shift
    title: Shift from Baseline to the Highest Liver Test Result
    dataset: ADLB
    where: PARAMCD IN ('ALT', 'AST', 'BILI', 'ALKPH')
    post_baseline: ADY > 1
    rows: []
    worst: highest

  - id: t-3.7
    shell: overview
    title: Raised Liver Tests after Baseline
    dataset: ADLB
    where: ADY > 1 AND AVAL IS NOT NULL AND ANRHI IS NOT NULL
    variables:
      ENZYME: PARAMCD IN ('ALT', 'AST') AND AVAL >= 3 * ANRHI
      BILIRUBIN: PARAMCD = 'BILI' AND AVAL >= 2 * ANRHI
    rows:
      - {label: ALT or AST at least 3 x ULN, count: ENZYME, among: "PARAMCD IN ('ALT', 'AST')"}
      - {label: Bilirubin at least 2 x ULN, count: BILIRUBIN, among: PARAMCD = 'BILI'}
      - label: Both on the same day (possible Hy's law)
        count: BILIRUBIN AND MAX(CAST(ENZYME AS INT)) OVER (PARTITION BY USUBJID, ADT) = 1
        among: PARAMCD = 'BILI'
    footnotes: "Percentages are of the subjects who were tested. ULN: upper limit of normal."

  - id: [t-4.1, t-4.2]
    shell: summary
    title: "Vital Signs:"
    dataset: ADVS
    variables: *visits
    where: [*scheduled, "PARAMCD IN ('SYSBP', 'DIABP', 'PULSE') AND DTYPE IS NULL"]
    page_by: [PARAM, ATPT]
    for_each: measures

  - id: [t-5.1, t-5.2]
    shell: summary
    title: "ECG:"
    dataset: ADEG
    variables: *visits
    where: [*scheduled, DTYPE = 'AVERAGE']
    for_each: measures

  - id: t-5.3
    shell: categories
    title: Highest QTcF and Greatest Increase after Baseline
    dataset: ADEG
    where: PARAMCD = 'QTCFR' AND DTYPE = 'AVERAGE' AND ADY > 1
    value: [AVALCAT1, CHGCAT1]
    variables: {AVALCAT1: {label: Highest Value}, CHGCAT1: {label: Greatest Increase}}
    rows: []
    worst: highest

  - id: t-6.1
    shell: summary
    title: Plasma Xanomeline Concentrations
    dataset: ADPK
    subjects: TRT01A <> 'Placebo'
    groups: {by: TRT01A}
    where: PARAMCD = 'XAN' AND PARCAT1 = 'PLASMA' AND DTYPE IS NULL
    rows: [GROUP, ATPT]
    counts: {Below LLQ: BLQFL = 'Y'}
    significant: 3
    footnotes: {text: "A result below the LLQ counts as zero before the dose, and is left out after it.", when: BLQFL = 'Y'}

  - id: l-5
    shell: listing
    title: Liver Tests of Subjects with ALT or AST at Least 3 x ULN
    dataset: ADLB
    where: PARAMCD IN ('ALT', 'AST', 'BILI', 'ALKPH') AND DTYPE IS NULL
    having: {any: "PARAMCD IN ('ALT', 'AST') AND AVAL >= 3 * ANRHI"}
    keys: [GROUP, USUBJID]
    columns:
      - {show: ADT, label: Date}
      - {show: ADY, label: Day}
      - {show: AVAL, across: PARAM, label: ""}
