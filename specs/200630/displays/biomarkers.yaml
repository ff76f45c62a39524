# Sections 10 and 12, and the immunophenotyping of section 14.9.7
defaults: {dataset: ADPD, for_each: parts}
displays:
  - where: ANL01FL = 'Y'
    variants:
      - for_each: dth
        decimals: 1
        footnotes: &fields
          - A sample needs at least 3 high-power fields. Each total is over as many fields as the marker's smallest such sample has.
        variants:
          - where: PARAMCD IN ('LAG3AVG', 'CD3AVG')
            variants:
              - {id: t-6.1, shell: summary, title: LAG-3+ and CD3+ Cells in Skin by Visit, value: [AVAL, CHG, PCHG]}
              - id: f-6.1
                <<: &individual {shell: profiles, panel_by: GROUP, panels: 4, series: [SUBJID, ADA]}
                title: Individual LAG-3+ and CD3+ Cells in Skin over Time
                value: [AVAL, CHG]
              - {id: f-6.5, shell: means, title: Mean (SD) LAG-3+ and CD3+ Cells in Skin over Time, show_n: true}
              - model: {formula: CHG ~ GROUP + BASE, reference: Placebo (DTH)}
                where: AVISIT = 'Day 4'
                variants:
                  - {id: t-6.4, shell: ancova, p_values: false, title: Analysis of Change to Day 4 in LAG-3+ and CD3+ Cells}
                  - {id: l-56, shell: model_output, title: Full Output of the Analysis of LAG-3+ and CD3+ Cells}
          - id: f-6.4
            shell: profiles
            title: Each Subject's LAG-3+ and CD3+ Cells by Skin Layer
            where: PARAMCD ~ '^(LAG3|CD3)(L[123]|AVG)$'
            variables:
              MARKER: {label: Marker, sql: "CASE WHEN PARAMCD LIKE 'LAG3%' THEN 'LAG-3+' ELSE 'CD3+' END"}
              PARAM: {sql: "COALESCE(INITCAP(MISCAT), 'Average')", label: Layer}
            page_by: [MARKER, GROUP]
            panel_by: SUBJID
            series: PARAM
            y_label: Total Cells
            footnotes: The layers are sections at three depths of one biopsy. Their average needs all three.

      - for_each: patients
        variants:
          - where: PARAMCD IN ('LAG3EPI', 'LAG3DER', 'CD3EPI', 'CD3DER', 'KI67EPI', 'CD3EPID', 'CD3DERD', 'KI67EPID')
            decimals: &places {LAG3EPI: 0, LAG3DER: 0, CD3EPI: 0, CD3DER: 0, KI67EPI: 0, CD3EPID: 1, CD3DERD: 1, KI67EPID: 1, THICK: 1}
            footnotes: *fields
            variants:
              - {id: t-6.2, shell: summary, title: Cells in Lesional Biopsies by Visit, value: [AVAL, CHG, PCHG]}
              - {id: f-6.2, <<: *individual, title: Individual Cell Counts in Lesional Biopsies over Time, value: [AVAL, CHG]}
              - {id: f-6.6, shell: means, title: Mean (SD) Cell Counts in Lesional Biopsies over Time, show_n: true}
          - where: PARAMCD = 'THICK'
            decimals: *places
            footnotes: Thickness is the mean of a biopsy's transects.
            variants:
              - {id: t-6.3, shell: summary, title: Epidermis Thickness by Visit, value: [AVAL, CHG, PCHG]}
              - {id: f-6.3, <<: *individual, title: Individual Epidermis Thickness over Time, value: [AVAL, CHG]}
              - {id: f-6.7, shell: means, title: Mean (SD) Epidermis Thickness over Time, show_n: true}
          - model: {formula: CHG ~ GROUP + BASE, reference: Placebo for PSO}
            where: AVISIT = 'Day 29' AND PARAMCD IN ('LAG3EPI', 'LAG3DER', 'CD3EPID', 'CD3DERD', 'KI67EPID', 'THICK')
            decimals: *places
            variants:
              - {id: t-6.5, shell: ancova, p_values: false, title: Analysis of Change to Day 29 in Lesional Biopsies}
              - {id: l-57, shell: model_output, title: Full Output of the Analysis of Biopsy Cells, where: PARAMCD <> 'THICK'}
              - {id: l-58, shell: model_output, title: Full Output of the Analysis of Epidermis Thickness, where: PARAMCD = 'THICK'}

      - where: PARAMCD IN ('CDX219', 'CDX220', 'CDX221', 'CDX225')
        variables: &percent {PBASE: {label: Percent of Baseline}}
        decimals: {PBASE: 1}
        variants:
          - {id: [t-3.38, t-3.39], shell: summary, title: Immunophenotyping by Visit, value: [AVAL, CHG, PBASE]}
          - {id: [f-3.7, f-3.8], <<: *individual, title: Individual Immunophenotyping over Time, value: [AVAL, PBASE]}

      - where: PARAMCD IN ('CDX226', 'CDX258', 'CDX444N', 'CDX445N', 'CDX446N', 'CDX447N')
        variables: *percent
        decimals: {PBASE: 1}
        footnotes: {text: "A net count is that of the stained sample less that of its control, and can be negative.", when: PARAMCD LIKE '%N'}
        variants:
          - {id: [t-6.6, t-6.7], shell: summary, title: Key Flow Cytometry Parameters by Visit, value: [AVAL, CHG, PBASE]}
          - {id: [f-6.8, f-6.9], <<: *individual, title: Individual Key Flow Cytometry Parameters over Time, value: [AVAL, PBASE]}
          - {id: [f-6.10, f-6.11], shell: means, title: Mean (SD) Key Flow Cytometry Parameters over Time, value: PBASE, lines: 100}
          - id: [f-6.19, f-6.20]
            shell: means
            title: Mean (SE) Key Flow Cytometry Parameters up to Day 29
            where: VISITDY <= 29
            value: PBASE
            bars: se
            lines: 100

      - where: PARAMCD = 'SLAG3'
        variants:
          - {id: [t-6.8, t-6.9], shell: summary, title: Total Soluble LAG-3 by Visit, value: [AVAL, CHG]}
          - {id: [f-6.12, f-6.13], <<: *individual, title: Individual Total Soluble LAG-3 over Time, value: [AVAL, CHG]}
          - {id: [f-6.14, f-6.15], shell: means, title: Mean (SD) Change in Total Soluble LAG-3 over Time, value: CHG}
          - id: [f-6.21, f-6.22]
            shell: means
            title: Mean (SD) Change in Total Soluble LAG-3 up to Day 29
            where: VISITDY <= 29
            value: CHG

      - where: PARCAT1 = 'TARGET' AND MEASURE IN ('Delta Delta Ct', 'Fold Change')
        footnotes: Both measures compare a visit with baseline, and are as the laboratory delivered them.
        variants:
          - {id: [t-6.12, t-6.13], shell: summary, title: Gene Expression in Blood, where: GFSPEC = 'BLOOD'}
          - {id: [f-6.16, f-6.17], shell: box, title: Gene Expression in Blood at Day 2, where: GFSPEC = 'BLOOD' AND AVISIT = 'Day 2'}
          - for_each: patients
            where: GFSPEC = 'SKIN'
            variants:
              - {id: t-6.14, shell: summary, title: Gene Expression in Biopsies, footnotes: Only cohort 7 had a biopsy on Day 15.}
              - {id: f-6.18, shell: box, title: Gene Expression in Biopsies at Day 29, where: AVISIT = 'Day 29'}

  - id: [t-6.10, t-6.11]
    shell: categories
    title: Anti-Drug Antibodies by Visit
    dataset: ADIS
    where: PARAMCD IN ('ADA', 'NAB') AND ANL01FL = 'Y'
    variables: {AVALC: {label: Result, values: {POSITIVE: Positive, NEGATIVE: Negative}}}
    footnotes:
      - {text: "n is the subjects with a screening assay. Positive means that the confirmatory assay was positive too.", when: PARAMCD = 'ADA'}
      - {text: Only confirmed samples were tested for neutralising antibodies., when: PARAMCD = 'NAB'}

  - shell: listing
    for_each: parts_pooled
    page_by: ATRTGRP
    variants:
      - id: [l-36, l-37]
        title: Immunogenicity Results
        dataset: ADIS
        where: PARAMCD IN ('ADASCR', 'ADACONF', 'ADATITER', 'NAB') AND DTYPE IS NULL
        keys: SUBJID
        sort: ADTM
        columns: [VISIT, ATPT, &taken {show: ADTM, label: Date and Time}, ADY, {show: ISSTRESC, across: PARAM}]

      - keys: [SUBJID, PARAM]
        sort: ADTM
        variants:
          - id: [l-51, l-52]
            title: Flow Cytometry
            where: PARAMCD LIKE 'CDX%' OR PARAMCD = 'CD16RO'
            columns: [VISIT, ATPT, *taken, ADY, AVAL, &change {show: CHG, label: Change}, {show: PBASE, label: "% of Baseline", decimals: 1}]
          - id: [l-59, l-60]
            title: Total Soluble LAG-3 (ng/mL)
            where: PARAMCD = 'SLAG3'
            keys: SUBJID
            columns: [VISIT, ATPT, *taken, ADY, AVAL, BASE, *change]

      - where: PARCAT1 = 'IHC'
        keys: [SUBJID, MARKER, PLACE]
        sort: ADT
        variables:
          MARKER:
            label: Marker
            sql: CASE WHEN PARAMCD LIKE 'LAG3%' THEN 'LAG-3+' WHEN PARAMCD LIKE 'CD3%' THEN 'CD3+' WHEN PARAMCD = 'PVI' THEN 'PVI' ELSE 'Ki67+' END
          PLACE: {label: Layer, sql: "COALESCE(INITCAP(MISCAT), 'Mean of layers')"}
        footnotes: *fields
        variants:
          - id: l-53
            title: LAG-3+ and CD3+ Cells in Skin
            for_each: dth
            page_by: GROUP
            columns:
              - VISIT
              - &date {show: ADT, label: Date}
              - &each {show: AVAL, where: REPNUM IS NOT NULL, across: REPNUM, span: Cells in Field}
              - &summed {show: NFIELDS, where: REPNUM IS NULL AND AVALU = 'cells', label: Fields Summed}
              - {show: AVAL, where: REPNUM IS NULL, label: Total, decimals: 1}
              - {show: CHG, where: REPNUM IS NULL, label: Change, decimals: 1}
            footnotes: "PVI: perivascular infiltrates, counted once in a layer."
          - id: l-54
            title: Cells in Lesional Biopsies
            for_each: patients
            columns:
              - VISIT
              - *date
              - *each
              - *summed
              - {show: AVAL, where: REPNUM IS NULL AND AVALU = 'cells', label: Total}
              - {show: CHG, where: REPNUM IS NULL AND AVALU = 'cells', label: Change}
              - {show: AVAL, where: AVALU = 'cells/mm2', label: Density (/mm2), decimals: 1}

      - id: l-55
        title: Epidermis Thickness (um)
        for_each: patients
        where: PARAMCD IN ('EPITHICK', 'THICK')
        page_by: []
        keys: [ATRTGRP, SUBJID]
        sort: ADT
        columns:
          - VISIT
          - *date
          - {show: REPNUM, where: PARAMCD = 'EPITHICK', summary: count, label: n, span: Transects}
          - {show: AVAL, where: PARAMCD = 'EPITHICK', summary: min, label: Min., span: Transects}
          - {show: AVAL, where: PARAMCD = 'EPITHICK', summary: max, label: Max., span: Transects}
          - {show: AVAL, where: PARAMCD = 'THICK', label: Mean, decimals: 1}
          - {show: CHG, where: PARAMCD = 'THICK', label: Change, decimals: 1}
          - {show: PCHG, where: PARAMCD = 'THICK', label: "% Change", decimals: 1}

      - keys: [SUBJID, {show: GFSYM, label: Gene}]
        sort: ADT
        decimals: 2
        columns:
          - VISIT
          - *date
          - {show: AVAL, where: REPNUM IS NOT NULL, across: REPNUM, span: Ct of Replicate}
          - {show: AVAL, where: MEASURE = 'Mean Cycle Threshold', label: Mean Ct}
          - {show: AVAL, where: MEASURE = 'Delta Ct', label: Delta Ct}
          - {show: AVAL, where: MEASURE = 'Delta Delta Ct', label: Delta Delta Ct}
          - {show: AVAL, where: MEASURE = 'Fold Change', label: Fold Change, decimals: 3}
        footnotes: POL2RG and POL2RJ are the housekeeping genes.
        variants:
          - {id: [l-61, l-62], title: Gene Expression in Blood, where: GFSPEC = 'BLOOD'}
          - {id: l-63, title: Gene Expression in Biopsies, where: GFSPEC = 'SKIN', for_each: patients}
