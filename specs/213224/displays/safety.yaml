# Section 4.5.3. The parts share a file, on separate pages.
defaults:
  page_by: PART
  variables:
    BASETYPE: {label: Visit}
    PARAM: {order: NAME}
    NAME: LOWER(PARAM)
    TIME: {sql: "CASE WHEN ABLFL = 'Y' THEN 'Baseline' ELSE INITCAP(ATPT) END", label: Time Point}
displays:
  - shell: summary
    value: CHG
    show_baseline: true
    where: AVAL IS NOT NULL AND (ABLFL = 'Y' OR (APOBLFL = 'Y' AND ANL01FL = 'Y'))
    rows: [PARAM, BASETYPE, TIME]
    page_by: [PART, GROUP]
    statistics: [n, mean, sd, median, q1, q3, min, max]
    footnotes: &baseline Each visit has its own baseline, the last result before its first skin challenge.
    variants:
      - {id: t-3.10, title: Change from Baseline in Clinical Chemistry, dataset: ADLB, where: PARCAT1 = 'CHEMISTRY'}
      - {id: t-3.11, title: Change from Baseline in Haematology, dataset: ADLB, where: PARCAT1 = 'HEMATOLOGY'}
      - {id: t-3.12, title: Change from Baseline in Urine Concentration Parameters, dataset: ADLB, where: PARCAT1 = 'URINALYSIS'}
      - id: t-3.18
        title: Change from Baseline in Vital Signs
        dataset: ADVS
        footnotes: Triplicates are averaged. Height, weight and BMI are measured at screening only.
      - {id: t-3.22, title: Change from Baseline in ECG Values, dataset: ADEG, footnotes: &triplicates Triplicates are averaged.}

  - shell: worst_case
    post_baseline: APOBLFL = 'Y'
    rows: [PARAM, BASETYPE]
    title_suffix: by Potential Clinical Importance
    footnotes: &unscheduled Unscheduled results are included.
    variants:
      - footnotes: *baseline
        variants:
          - {id: t-3.13, title: Worst-Case Clinical Chemistry Results, dataset: ADLB, where: PARCAT1 = 'CHEMISTRY'}
          - {id: t-3.14, title: Worst-Case Haematology Results, dataset: ADLB, where: PARCAT1 = 'HEMATOLOGY'}
          - {id: t-3.19, title: Worst-Case Vital Signs, dataset: ADVS, footnotes: *triplicates}
          - {id: t-3.23, title: Worst-Case ECG Values, dataset: ADEG, footnotes: &rounded "Triplicates are averaged, and then rounded to whole ms."}
      - id: t-3.15
        title: Worst-Case Laboratory Results over Both Visits of Part 2
        dataset: ADLB
        subjects: PART = '2'
        rows: PARAM
        baseline: V1B1IND
        footnotes: Baseline is that of visit 1. A limit on the size of a change is judged against each visit's own baseline.

  - id: t-3.16
    shell: shift
    title: Worst-Case Urine Dipstick Results Relative to Baseline
    dataset: ADLB
    where: AVALCAT1 IS NOT NULL
    post_baseline: APOBLFL = 'Y'
    value: AVALCAT1
    baseline: BASECAT1
    worst: highest
    page_by: [PART, PARAM]
    rows: BASETYPE
    variables:
      AVALCAT1: {label: Worst Result, values: {NEGATIVE: Negative, TRACE: Trace, 1+: 1+, 2+: 2+, 3+: 3+, 4+: 4+}}
      BASECAT1: {label: Baseline}
    footnotes: [*baseline, *unscheduled]

  - id: t-3.17
    shell: overview
    title: Hepatobiliary Laboratory Events and Possible Hy's Law Cases
    dataset: ADLB
    where: ONTRTFL = 'Y' AND AVAL IS NOT NULL
    rows:
      - {label: Possible Hy's law, count: HYLAWFL = 'Y', among: PARAMCD = 'ALT'}
      - {label: ALT > 3 x ULN, count: CRIT1FL = 'Y', among: PARAMCD = 'ALT'}
      - {label: Total bilirubin >= 2 x ULN, count: CRIT1FL = 'Y', among: PARAMCD = 'BILI'}
      - {label: ALP >= 3 x ULN, count: CRIT1FL = 'Y', among: PARAMCD = 'ALP'}
      - {label: Total bilirubin >= 1.5 x ULN with ALT >= 2 x ULN in one sample, count: CRIT2FL = 'Y', among: PARAMCD = 'BILI'}
    footnotes:
      - Any result after the first skin challenge counts. ULN is the upper limit of normal.
      - >-
        Possible Hy's law: ALT > 3 x ULN, and total bilirubin >= 2 x ULN that day or in the next 28. On the bilirubin's day,
        ALP is < 3 x ULN and direct bilirubin is >= 35% of the total, where they were measured.

  - id: t-3.20
    shell: overview
    title: Changes in Vital Signs of Potential Clinical Importance
    dataset: ADVS
    where: CRIT1FL IS NOT NULL
    page_by: [PART, BASETYPE]
    rows:
      - label: Systolic blood pressure
        rows:
          - {label: Decrease >= 20 mmHg, count: CRIT1FL = 'Y', among: PARAMCD = 'SYSBP'}
          - {label: Increase >= 20 mmHg, count: CRIT2FL = 'Y', among: PARAMCD = 'SYSBP'}
      - label: Diastolic blood pressure
        rows:
          - {label: Decrease >= 10 mmHg, count: CRIT1FL = 'Y', among: PARAMCD = 'DIABP'}
          - {label: Increase >= 10 mmHg, count: CRIT2FL = 'Y', among: PARAMCD = 'DIABP'}
      - label: Heart rate
        rows:
          - {label: Decrease >= 15 beats/min, count: CRIT1FL = 'Y', among: PARAMCD = 'HR'}
          - {label: Increase >= 15 beats/min, count: CRIT2FL = 'Y', among: PARAMCD = 'HR'}
    footnotes: [*baseline, *triplicates]

  - id: t-3.21
    shell: categories
    title: ECG Findings
    dataset: ADEG
    where: PARAMCD = 'INTP' AND AVISIT IS NOT NULL
    value: FINDING
    rows: [WHEN_TAKEN, EGREPNUM]
    variables:
      WHEN_TAKEN: {sql: "INITCAP(AVISIT) || COALESCE(', ' || LOWER(ATPT), '')", label: Visit, order: PLACE}
      PLACE: AVISITN * 10 + COALESCE(ATPTN, 0)
      EGREPNUM: {label: Measurement}
      FINDING: {values: [Normal, "Abnormal, not clinically significant", "Abnormal, clinically significant"]}

  - shell: categories
    dataset: ADEG
    where: PARAMCD = 'QTCFAG' AND DTYPE = 'AVERAGE' AND APOBLFL = 'Y'
    rows: BASETYPE
    worst: highest
    footnotes: [*baseline, *rounded]
    variants:
      - id: t-3.24
        title: Worst-Case QTcF after Baseline by Category
        value: SHIFT1
        variables:
          SHIFT1:
            label: QTcF (ms)
            values: [No increase in category, Increase to >450 to 480, Increase to >480 to 500, Increase to >500]
        footnotes: A missing baseline counts as 450 ms or less.
      - id: t-3.25
        title: Worst-Case Increase from Baseline in QTcF by Category
        value: CHGCAT1
        variables: {CHGCAT1: {label: Increase (ms), values: [<=30, ">30 to 60", ">60"]}}
        footnotes: Participants with no baseline are left out.

  - id: l-13
    shell: listing
    title: Liver Tests of Participants with a Hepatobiliary Laboratory Event
    dataset: ADLB
    where: PARAMCD IN ('ALT', 'AST', 'ALP', 'BILI', 'BILDIR')
    having: {any: CRIT1FL = 'Y' OR CRIT2FL = 'Y'}
    keys: SUBJID
    columns:
      - {show: LBDTC, label: Date and Time}
      - ADY
      - VISIT
      - {show: AVAL, across: PARAM, summary: max, label: Result}
      - {show: HYLAWFL IS NOT NULL, summary: any, label: In a Possible Hy's Law Case, width: 14}

  - id: l-14
    shell: listing
    title: ECG Measurements and Their Means
    dataset: ADEG
    where: PARAMCD <> 'INTP'
    keys: [SUBJID, VISIT, ATPT]
    max_decimals: 1
    variables:
      READING: {sql: "COALESCE(CAST(CAST(EGREPNUM AS INTEGER) AS VARCHAR), 'Mean')", label: Measurement}
    columns: [READING, {show: AVAL, across: PARAM, summary: max, label: Result}]
