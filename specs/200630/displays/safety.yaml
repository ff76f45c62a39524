# Sections 7.2 and 7.3
defaults: {for_each: parts}
displays:
  - shell: summary
    where: ANL01FL = 'Y' AND (ABLFL = 'Y' OR APOBLFL = 'Y')
    footnotes: Baseline is the last value before the dose. Unscheduled visits after it are left out.
    variants:
      - dataset: ADLB
        variables: &alphabetical {PARAM: {order: PARAMCD}}
        footnotes: {text: "A result reported as <x or >x is moved outward by one in its last decimal place.", when: LOQIMPFL = 'Y'}
        variants:
          - {id: [t-3.12, t-3.13], title: Chemistry by Visit, where: &chemistry PARCAT1 = 'CHEMISTRY'}
          - {id: [t-3.14, t-3.15], title: Change from Baseline in Chemistry by Visit, where: *chemistry, value: CHG}
          - {id: [t-3.16, t-3.17], title: Haematology by Visit, where: &haematology PARCAT1 = 'HEMATOLOGY'}
          - {id: [t-3.18, t-3.19], title: Change from Baseline in Haematology by Visit, where: *haematology, value: CHG}
      - dataset: ADEG
        where: PARAMCD <> 'INTP' AND DTYPE IS DISTINCT FROM 'MAXIMUM'
        variants:
          - {id: [t-3.24, t-3.25], title: ECG Values by Visit}
          - {id: [t-3.26, t-3.27], title: Change from Baseline in ECG Values by Visit, value: CHG}
      - dataset: ADVS
        where: &vitals PARAMCD IN ('SYSBP', 'DIABP', 'HR', 'TEMP')
        variants:
          - {id: [t-3.30, t-3.31], title: Vital Signs by Visit}
          - {id: [t-3.32, t-3.33], title: Change from Baseline in Vital Signs by Visit, value: CHG}
      - id: [t-3.34, t-3.35]
        title: Cytokines by Visit
        dataset: ADLB
        where: PARCAT1 = 'CYTOKINE'
        value: [AVAL, CHG]
        counts: {No. Imputed: LOQIMPFL = 'Y'}
        footnotes: A result below the lower limit of quantification counts as half that limit.

  - id: [t-3.20, t-3.21]
    shell: categories
    title: Urine Dipstick Results by Visit
    dataset: ADLB
    where: LBMETHOD = 'DIPSTICK' AND AVALC IS NOT NULL AND PLANVIS IS NOT NULL
    rows: PLANVIS
    zero_rows: false
    footnotes: Specific gravity and pH, which are numbers, are in Listings 19 and 20.
    variables: {AVALC: {label: Result, values: {NEGATIVE: Negative, TRACE: Trace, 1+: 1+, 2+: 2+, 3+: 3+}}}

  - id: [t-3.22, t-3.23]
    shell: categories
    title: ECG Findings by Visit
    dataset: ADEG
    where: PARAMCD = 'INTP' AND PLANVIS IS NOT NULL
    page_by: []
    rows: PLANVIS
    worst: highest
    variables:
      AVALC:
        label: Finding
        values:
          NORMAL: Normal
          ABNORMAL, NOT CLINICALLY SIGNIFICANT: Abnormal NCS
          ABNORMAL, CLINICALLY SIGNIFICANT: Abnormal CS
    footnotes:
      - "CS: clinically significant. NCS: not clinically significant."
      - Three ECGs were taken at screening, and a subject counts under the worst of them.

  - id: [t-3.28, t-3.29]
    shell: categories
    title: Highest QTc and Greatest Increase from Baseline, by Category,
    dataset: ADEG
    where: PARAMCD LIKE 'QTC%' AND (ABLFL = 'Y' OR DTYPE = 'MAXIMUM')
    value: [AVALCAT1, CHGCAT1]
    variables:
      AVALCAT1: {label: QTc (ms), values: ["<450", 450 to 479, 480 to 500, ">500"]}
      CHGCAT1: {label: Increase from Baseline (ms), values: ["<30", 30 to 60, ">60"]}
    footnotes: A subject's maximum is over all ECGs after the dose, scheduled or not.

  - id: [f-3.1, f-3.2]
    shell: profiles
    title: Individual Lymphocyte and Neutrophil Counts over Time
    dataset: ADLB
    where: PARAMCD IN ('LYM', 'NEUT') AND ANL01FL = 'Y' AND (ABLFL = 'Y' OR APOBLFL = 'Y')
    page_by: PARAM
    panel_by: GROUP
    panels: 4
    series: [SUBJID, ADA]

  - shell: ecdf
    dataset: ADEG
    where: DTYPE = 'MAXIMUM'
    value: CHG
    x_label: Greatest Increase from Baseline (ms)
    lines: [{x: 30}, {x: 60}]
    variants:
      - {id: [f-3.3, f-3.4], title: Distribution of the Greatest Increase in QTcF, where: PARAMCD = 'QTCFAG'}
      - {id: [f-3.5, f-3.6], title: Distribution of the Greatest Increase in QTcB, where: PARAMCD = 'QTCBAG'}

  - shell: listing
    for_each: parts_pooled
    variants:
      - dataset: ADLB
        variables: *alphabetical
        keys: [[ATRTGRP, SUBJID], PARAM]
        sort: ADTM
        columns:
          - {show: "VISIT || COALESCE(', ' || ATPT, '')", label: Visit}
          - &taken {show: ADTM, label: Date and Time}
          - ADY
          - {show: LBSTRESC, label: Result}
          - {show: CHG, label: Change}
          - {show: ANRLO, label: Low, span: Normal Range}
          - {show: ANRHI, label: High, span: Normal Range}
          - {show: "NULLIF(ANRIND, 'NORMAL')", label: Range, span: Flag}
          - {show: "NULLIF(A1IND, 'NORMAL') || CASE WHEN CRIT1FL = 'Y' THEN ' *' ELSE '' END", label: PCI, span: Flag}
        footnotes:
          - "PCI: of potential clinical importance, by its value or by its change from baseline."
          - {text: "* Bilirubin at least 1.5 x ULN, with ALT at least 2 x ULN in the same sample.", when: CRIT1FL = 'Y'}
        variants:
          - id: [l-11, l-12]
            title: Chemistry Values of Potential Clinical Importance
            where: PARCAT1 = 'CHEMISTRY' AND A1IND IN ('LOW', 'HIGH')
          - id: [l-13, l-14]
            title: All Chemistry of Subjects with a Value of Potential Clinical Importance
            where: *chemistry
            having: &concern {any: "A1IND IN ('LOW', 'HIGH')"}
          - id: [l-15, l-16]
            title: Haematology Values of Potential Clinical Importance
            where: PARCAT1 = 'HEMATOLOGY' AND A1IND IN ('LOW', 'HIGH')
          - id: [l-17, l-18]
            title: All Haematology of Subjects with a Value of Potential Clinical Importance
            where: *haematology
            having: *concern

      - keys: [ATRTGRP, SUBJID]
        sort: ADTM
        variants:
          - id: [l-19, l-20]
            title: Urinalysis
            dataset: ADLB
            where: PARCAT1 = 'URINALYSIS'
            page_by: ATRTGRP
            keys: SUBJID
            columns: [VISIT, *taken, ADY, {show: LBSTRESC, across: PARAM}]
          - id: [l-21, l-22]
            title: CMV and EBV Serology
            dataset: ADIS
            where: PARCAT1 = 'SEROLOGY'
            columns: [VISIT, *taken, {show: AVALC, across: PARAM}]
          - id: [l-49, l-50]
            title: Cytokines
            dataset: ADLB
            where: PARCAT1 = 'CYTOKINE'
            page_by: ATRTGRP
            keys: SUBJID
            columns: [VISIT, ATPT, *taken, ADY, {show: LBSTRESC, across: PARAM}]
          - id: [l-80, l-27]
            title: Abnormal ECG Findings
            dataset: ADEG
            where: AVALC LIKE 'ABNORMAL%'
            columns: [VISIT, ATPT, *taken, ADY, {show: AVALC, label: Interpretation}, EGFIND]

          - dataset: ADEG
            where: PARAMCD <> 'INTP' AND DTYPE IS NULL
            variables:
              FLAGGED: {label: Result, sql: "EGSTRESC || CASE A1IND WHEN 'LOW' THEN ' L' WHEN 'HIGH' THEN ' H' ELSE '' END"}
            footnotes: "L, H: low or high, of potential clinical importance. QTc is high above 450 ms, or after a rise of over 60 ms."
            variants:
              - id: [l-23, l-24]
                title: ECG Values of Potential Clinical Importance
                where: &abnormal A1IND IN ('LOW', 'HIGH')
                columns: &single [VISIT, ATPT, *taken, ADY, PARAM, FLAGGED, BASE, {show: CHG, label: Change}]
              - id: [l-25, l-26]
                title: All ECG Values of Subjects with a Value of Potential Clinical Importance
                having: *concern
                columns: &wide [VISIT, ATPT, *taken, ADY, {show: FLAGGED, across: PARAM}]
          - dataset: ADVS
            where: *vitals
            variables:
              FLAGGED: {label: Result, sql: "VSSTRESC || CASE A1IND WHEN 'LOW' THEN ' L' WHEN 'HIGH' THEN ' H' ELSE '' END"}
            footnotes: "L, H: low or high, of potential clinical importance."
            variants:
              - id: [l-28, l-29]
                title: Vital Signs of Potential Clinical Importance
                where: *abnormal
                columns: *single
              - id: [l-30, l-31]
                title: All Vital Signs of Subjects with a Value of Potential Clinical Importance
                having: *concern
                columns: *wide
