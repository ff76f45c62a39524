# Listings 2-14. They show every record, scheduled or not, and the averages that tables use.
defaults:
  shell: listing
  dataset: ADPD
  page_by: [GROUP, PARAM]
  keys: [SITEID, SUBJID]
  sort: [VISITNUM, ATPTN, ASIDEN, ADTM, DTYPE]
  variables:
    ATVISIT: {label: Visit, sql: "COALESCE(AVISIT, VISIT)"}
    TAKEN: {label: Date and Time, sql: "CASE WHEN DTYPE IS NULL THEN REPLACE(COALESCE(LBDTC, CPDTC), 'T', ' ') END"}
    ADY: {label: Study Day}
    ASIDE: {label: Arm, values: {RIGHT: Right, LEFT: Left, AVERAGE: Average}}
    REPORTED: {label: Reported Result, sql: "COALESCE(LBSTRESC, CPSTRESC)"}
    AVAL: {label: Analysis Value}
    NEAREST: MAX(CASE WHEN ANL01FL = 'Y' THEN AWTDIFF END) OVER (PARTITION BY USUBJID, PARAMCD, AVISITN, ATPTN)
    REMARKS:
      label: Test Comments
      sql: >-
        CONCAT_WS('; ',
          CASE WHEN DTYPE IS NULL THEN COALESCE(TESTCOM, CASE LOQIND WHEN 'BELOW' THEN '<LLQ' WHEN 'ABOVE' THEN '>ULQ' END) END,
          CASE WHEN COALESCE(LBSTAT, CPSTAT) IS NOT NULL THEN 'Not done' END,
          CASE WHEN RERUN = 'Y' THEN 'Re-run diluted' END,
          CASE WHEN DTYPE IS NOT NULL AND NSIDES IS NULL THEN 'Mean of repeats' END,
          CASE WHEN AVAL IS NOT NULL AND AWTDIFF > NEAREST THEN 'Not nearest day' END,
          CASE WHEN NSIDES = 1 THEN 'One arm only' END,
          CASE WHEN ABLFL = 'Y' THEN 'Baseline' END)
  footnotes:
    - "LLQ, ULQ = lower, upper limit of quantification; CV = coefficient of variation. Study day 1 is the day of the challenge."
    - {text: A result below the LLQ that was reported with no number is analysed as LLQ/2., when: HALFFL = 'Y'}
    - {text: A result above the ULQ is not analysed., when: LOQIND = 'ABOVE'}
    - {text: MNFI = mean fluorescence intensity., when: AVALU = 'MNFI'}

displays:
  - columns: [ATVISIT, ATPT, TAKEN, ADY, REPORTED, AVAL, CHG, REMARKS]
    variants:
      - {id: l-2, title: Primary Soluble Mediators in Blood, where: PARCAT1 = 'PRIMARY BLOOD MEDIATORS'}
      - {id: l-3, title: Secondary Soluble Mediators in Blood, where: PARCAT1 = 'SECONDARY BLOOD MEDIATORS'}
      - id: l-4
        title: Soluble Mediators in Stimulated and Unstimulated Blood
        subjects: AGENT = 'LPS'
        where: PARCAT1 = 'STIMULATED BLOOD MEDIATORS'
      - {id: l-6, title: Soluble Mediators in Urine with LPS Challenge, subjects: AGENT = 'LPS', where: PARCAT1 = 'URINE MEDIATORS'}
      - {id: l-7, title: Total Leukocytes in Blood with GM-CSF Challenge, subjects: AGENT = 'GM-CSF', where: PARCAT1 = 'BLOOD LEUKOCYTES'}
      - {id: l-9, title: Flow Cytometry of Monocyte Activation Markers in Blood, where: PARCAT1 = 'BLOOD MONOCYTE MARKERS'}
      - {id: l-10, title: Flow Cytometry of Dendritic Cell Activation Markers in Blood, where: PARCAT1 = 'BLOOD DENDRITIC MARKERS'}
      - {id: l-11, title: Flow Cytometry Cell Counts in Blood, where: PARCAT1 = 'BLOOD CELL COUNTS'}

  - columns: [ATVISIT, ATPT, TAKEN, ADY, ASIDE, REPORTED, AVAL, CHG, REMARKS]
    variants:
      - {id: l-5, title: Soluble Mediators in Blister Fluid, where: PARCAT1 = 'BLISTER MEDIATORS'}
      - {id: l-8, title: Blister Volume, where: PARCAT1 = 'BLISTER VOLUME'}
      - {id: l-12, title: Flow Cytometry of Monocyte Activation Markers in Blisters, where: PARCAT1 = 'BLISTER MONOCYTE MARKERS'}
      - {id: l-13, title: Flow Cytometry of Dendritic Cell Activation Markers in Blisters, where: PARCAT1 = 'BLISTER DENDRITIC MARKERS'}
      - {id: l-14, title: Flow Cytometry Cell Counts in Blisters, where: PARCAT1 = 'BLISTER CELL COUNTS'}
