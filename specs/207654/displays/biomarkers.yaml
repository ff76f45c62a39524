# Tables 2.1-2.24 and figures 2.1-2.47. `time_course` is in study.yaml.
defaults:
  dataset: ADPD
  where: ANL01FL = 'Y'
  variables:
    TIME:
      label: Visit and Planned Relative Time
      sql: >-
        REPLACE(REPLACE(AVISIT, 'SESSION ', 'S'), ' DAY ', 'D') || COALESCE(' ' || CASE ATPT
        WHEN 'PRE BLISTER INDUCTION' THEN 'PBI' WHEN 'PRE FLUID SAMPLING' THEN 'PFS'
        ELSE REPLACE(REPLACE(REPLACE(ATPT, ' HR ', 'h'), ' HR', 'h'), ' MIN', 'min') END, '')
      order: TIMEN
    TIMEN: 10000 * AVISITN + COALESCE(ATPTN, 0)
    SAMPLE: "'subject ' || SUBJID || ' (' || INITCAP(VISIT) || ')'"
    FALLBACK: MAX(CASE WHEN ABLFL = 'Y' AND VISIT <> BASETYPE THEN SAMPLE END) OVER (PARTITION BY USUBJID, PARAMCD)
    BASELINE: >-
      INITCAP(BASETYPE) || CASE PARCAT2 WHEN 'BLISTER FLUID' THEN ', the 24-hour blisters'
      WHEN 'URINE' THEN ', before fluid sampling' ELSE ', before blister induction' END
    OMITTED: MAX(CASE WHEN LOQIND = 'ABOVE' THEN 1 ELSE 0 END) OVER (PARTITION BY PARAMCD, TRTA)
    ANALYTE: {label: Biomarker}
  footnotes:
    - text: Times on Session 2 Day 1 count from blister induction, which is 20 minutes after the challenge ends.
      when: ATPT LIKE '% MIN'
    - {text: Collection intervals count from the challenge., when: PARCAT2 = 'URINE'}
    - {text: Values are the average of the left and right blisters., when: NSIDES IS NOT NULL}
    - {text: "One blister's value stands in for the average:", when: NSIDES = 1, naming: SAMPLE}
    - {text: "Results below the lower limit of quantification (LLQ) are included for", when: LLQFL = 'Y', naming: PARAM}
    - {text: A result below the LLQ that was reported with no number counts as LLQ/2., when: HALFFL = 'Y'}
    - {text: "Results with an assay CV over 20% are included for", when: CVFL = 'Y', naming: PARAM}
    - {text: "Results from a plate that failed quality control are included for", when: PLATEFL = 'Y', naming: PARAM}
    - {text: Results above the upper limit of quantification are left out; the listing has them., when: OMITTED = 1}

displays:
  - for_each: time_course
    variants:
      - id: [t-2.1, t-2.2, f-2.1, f-2.2, f-2.3, f-2.4]
        title: Primary Soluble Mediators in Blood
        where: PARCAT1 = 'PRIMARY BLOOD MEDIATORS'
      - id: [t-2.3, t-2.4, f-2.5, f-2.6, f-2.7, f-2.8]
        title: Secondary Soluble Mediators in Blood
        where: PARCAT1 = 'SECONDARY BLOOD MEDIATORS'
      - id: [t-2.6, t-2.7, f-2.11, f-2.12, f-2.13, f-2.14]
        title: Soluble Mediators in Blister Fluid
        where: PARCAT1 = 'BLISTER MEDIATORS'
      - id: [t-2.8, t-2.9, f-2.15, f-2.16, f-2.17, f-2.18]
        title: Soluble Mediators in Urine with LPS Challenge
        subjects: AGENT = 'LPS'
        where: PARCAT1 = 'URINE MEDIATORS'
      - id: [t-2.10, t-2.11, f-2.19, f-2.20, f-2.21, f-2.22]
        title: Total Leukocytes in Blood with GM-CSF Challenge
        subjects: AGENT = 'GM-CSF'
        where: PARCAT1 = 'BLOOD LEUKOCYTES'
      - footnotes: {text: MNFI = mean fluorescence intensity., when: AVALU = 'MNFI'}
        variants:
          - id: [t-2.13, t-2.14, f-2.24, f-2.25, f-2.26, f-2.27]
            title: Flow Cytometry of Monocyte Activation Markers in Blood
            where: PARCAT1 = 'BLOOD MONOCYTE MARKERS'
          - id: [t-2.15, t-2.16, f-2.28, f-2.29, f-2.30, f-2.31]
            title: Flow Cytometry of Dendritic Cell Activation Markers in Blood
            where: PARCAT1 = 'BLOOD DENDRITIC MARKERS'
          - id: [t-2.17, t-2.18, f-2.32, f-2.33, f-2.34, f-2.35]
            title: Flow Cytometry Cell Counts in Blood
            where: PARCAT1 = 'BLOOD CELL COUNTS'
          - id: [t-2.19, t-2.20, f-2.36, f-2.37, f-2.38, f-2.39]
            title: Flow Cytometry of Monocyte Activation Markers in Blisters
            where: PARCAT1 = 'BLISTER MONOCYTE MARKERS'
          - id: [t-2.21, t-2.22, f-2.40, f-2.41, f-2.42, f-2.43]
            title: Flow Cytometry of Dendritic Cell Activation Markers in Blisters
            where: PARCAT1 = 'BLISTER DENDRITIC MARKERS'
          - id: [t-2.23, t-2.24, f-2.44, f-2.45, f-2.46, f-2.47]
            title: Flow Cytometry Cell Counts in Blisters
            where: PARCAT1 = 'BLISTER CELL COUNTS'

  - title: Soluble Mediators in Stimulated and Unstimulated Blood, before and after LPS Challenge
    subjects: AGENT = 'LPS'
    where: PARCAT1 = 'STIMULATED BLOOD MEDIATORS'
    footnotes: Blood drawn on Session 2 Day 1 was incubated in TruCulture tubes, with LPS or without.
    variants:
      - &table
        id: t-2.5
        shell: summary
        title_suffix: "- Summary of Values"
        page_by: [GROUP, ANALYTE]
        rows: [PARAM, ATPT]
        variables: {PARAM: {label: Tube}}
        statistics: [n, mean, sd, median, min, max, cv_between]
        max_decimals: 3
        footnotes: "%CVb = between-subject coefficient of variation, 100 × sqrt(exp(variance of the logs) - 1)."
      - page_by: [GROUP, ANALYTE]
        panel_by: PARAM
        x: ATPT
        variants:
          - {id: f-2.9, shell: bar, title_suffix: "- Bar Chart", series: SUBJID, footnotes: Each bar is one subject.}
          - {id: f-2.10, shell: box, title_suffix: "- Box Plot"}

  - title: Blister Volume
    where: PARCAT1 = 'BLISTER VOLUME'
    variants:
      - {<<: *table, id: t-2.12, page_by: [GROUP, PARAM], rows: [AVISIT, ATPT], variables: {}}
      - id: f-2.23
        shell: bar
        title_suffix: "- Bar Chart over Time"
        page_by: GROUP
        x: TIME
        series: SUBJID
        footnotes: "Each bar is one subject. S = session, D = day."
