# The plan sets these criteria (3.1, 3.2) but numbers no display for them.
defaults:
  shell: listing
displays:
  - dataset: ADCRIT
    variables: {AVALC: {values: {Y: "Yes", N: "No"}}}
    keys: [GROUP, SUBJID]
    footnotes:
      - Peaks and rises are over the planned samples after the challenge. A blank does not apply, or could not be judged.
      - {text: "A result above the upper limit of quantification is not counted, so a peak may be higher, for subject", when: ULQFL = 'Y', naming: SUBJID}
    variants:
      - id: t-3.1
        title: Criteria for Stopping Dose Escalation, by Subject
        columns:
          - {show: AVAL, where: PARAMCD = 'TNFPEAK', label: TNF-alpha Peak, span: LPS, decimals: 2}
          - &tnf {show: AVAL, where: PARAMCD = 'TNFRISE', label: TNF-alpha Rise, span: LPS, decimals: 2}
          - {show: AVAL, where: PARAMCD = 'IL6PEAK', label: IL-6 Peak, span: LPS, decimals: 2}
          - &il6 {show: AVAL, where: PARAMCD = 'IL6RISE', label: IL-6 Rise, span: LPS, decimals: 2}
          - &pgdm {show: AVAL, where: PARAMCD = 'PGDMFOLD', label: PGDM Ratio, span: LPS, decimals: 2}
          - {show: AVALC, where: PARAMCD = 'STOPLPS', label: "All Met [1]", span: LPS}
          - &wbc {show: AVAL, where: PARAMCD = 'WBCRISE', label: WBC Rise, span: GM-CSF, decimals: 2}
          - {show: AVALC, where: PARAMCD = 'STOPWBC', label: "Met [2]", span: GM-CSF}
          - {show: AVAL, where: PARAMCD = 'PLATPEAK', label: Platelet Peak, span: GM-CSF}
          - {show: AVALC, where: PARAMCD = 'STOPPLAT', label: "Met [3]", span: GM-CSF}
          - {show: "COALESCE(SIGNS, 'None')", summary: list, label: "Clinical Signs [4]"}
        footnotes:
          - &units "TNF-alpha and IL-6 are in plasma (pg/mL); PGDM is urinary tetranor-PGDM over its baseline; blood cells are in 10^9/L. WBC = total leukocytes."
          - "[1] TNF-alpha peak ≥100 and rise ≥75, IL-6 peak ≥200 and rise ≥100, and PGDM ratio ≥3.  [2] Rise ≥5.  [3] Peak >500, at any visit after the challenge."
          - "[4] Adverse events after the challenge, of the kinds that stop escalation if the investigator judges the risk unacceptable. Any one of [1] to [4] suffices."
      - id: t-3.2
        title: Criteria for Starting Part II, by Subject at the Optimal Doses
        subjects: OPTDOSFL = 'Y'
        columns:
          - *tnf
          - *il6
          - *pgdm
          - {show: AVALC, where: PARAMCD = 'PART2LPS', label: "All Met [1]", span: LPS}
          - *wbc
          - {show: AVALC, where: PARAMCD = 'PART2GM', label: "Met [2]", span: GM-CSF}
        footnotes:
          - *units
          - "[1] TNF-alpha rise <50, IL-6 rise <50 and PGDM ratio <1.3.  [2] Rise <5.  One subject who meets them opens Part II for that challenge."

  - id: l-15
    title: Biomarkers Never Detectable at the Optimal Doses
    dataset: ADPD
    subjects: OPTDOSFL = 'Y'
    where: NDAGFL = 'Y'
    keys: [GROUP, {show: PARCAT2, label: Sample Type}]
    columns:
      - PARAM
      - {show: ALLOQ, summary: max, label: LLQ}
      - {show: USUBJID, summary: count, label: Subjects}
      - {show: "USUBJID || ' ' || CAST(LBSEQ AS VARCHAR)", summary: count, label: "Results, All Below LLQ"}
      - {show: NDALLFL IS NOT NULL, summary: any, label: Undetectable with Both Challenges}
      - {show: NDSMPFL IS NOT NULL, summary: any, label: Whole Sample Type Undetectable}
    no_data: Every biomarker was detected at least once
    footnotes:
      - LLQ = lower limit of quantification. All results of both sessions count, scheduled or not.
      - With that challenge, Part II would not measure these biomarkers, nor collect a sample type in which nothing was detected.
