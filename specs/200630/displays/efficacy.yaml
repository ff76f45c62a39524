# Sections 8 and 13
defaults: {dataset: ADEFF, for_each: patients}
displays:
  - where: ANL01FL = 'Y' AND DTYPE IS NULL AND (ABLFL = 'Y' OR APOBLFL = 'Y')
    variants:
      - for_each: dth
        where: PARAMCD LIKE 'IND%'
        decimals: 1
        footnotes: Baseline is the last reading of the first challenge. The re-challenge was on Day 2.
        variants:
          - {id: t-2.1, shell: summary, title: Induration Diameter by Visit, value: [AVAL, CHG]}
          - {id: f-2.1, <<: &individual {shell: profiles, panel_by: GROUP, series: [SUBJID, ADA]}, title: Individual Induration Diameters over Time}
          - {id: f-2.2, shell: means, title: Mean (SD) Induration Diameter over Time, show_n: true}

      - id: t-2.4
        shell: summary
        title: Body Surface Area Affected, by Visit,
        where: PARAMCD LIKE 'BSA%'
        value: [AVAL, CHG, PCHG]
        footnotes: The total is missing if any region is.

      - where: PARAMCD = 'PASI'
        decimals: {PASI: 1}
        footnotes: &no85 The 0.5mg/kg cohort had no Day 85 visit.
        variants:
          - {id: t-2.5, shell: summary, title: PASI Score by Visit, value: [AVAL, CHG, PCHG]}
          - {id: f-2.4, <<: *individual, title: Individual PASI Scores over Time, value: [AVAL, PCHG]}
          - {id: f-2.5, shell: means, title: Mean (SD) PASI Score over Time, value: [AVAL, PCHG], show_n: true}
          - id: t-2.6
            shell: responders
            title: PASI 50 and PASI 75 Responders by Visit
            where: APOBLFL = 'Y'
            criteria: {PASI 50: CRIT1FL = 'Y', PASI 75: CRIT2FL = 'Y'}
            footnotes: PASI 50 and PASI 75 are falls from baseline of at least 50% and 75%.

      - where: PARAMCD IN ('PLSSI', 'PLSSB')
        footnotes: *no85
        variants:
          - {id: t-2.8, shell: summary, title: PLSS by Visit, value: [AVAL, CHG, PCHG]}
          - {id: f-2.7, <<: *individual, title: Individual PLSS over Time, value: [AVAL, PCHG]}
          - {id: f-2.8, shell: means, title: Mean (SD) PLSS over Time, where: PARAMCD = 'PLSSI', value: [AVAL, PCHG], show_n: true}

      - where: PARAMCD = 'PGA'
        footnotes: [PGA runs from 0 (clear) to 6., *no85]
        variants:
          - {id: t-2.10, shell: summary, title: PGA Score by Visit, value: [AVAL, CHG]}
          - {id: f-2.10, <<: *individual, title: Individual PGA Scores over Time}
          - id: t-2.11
            shell: responders
            title: PGA Responders by Visit
            where: APOBLFL = 'Y'
            criteria: {Responder: CRIT3FL = 'Y'}
            footnotes: A responder has a PGA of 0 or 1, at least 2 points below baseline. Patients who began at 0 or 1 are left out.
          - id: t-2.12
            shell: categories
            title: PGA Categories by Visit
            value: SCORE
            variables: {SCORE: {label: PGA Score, sql: CAST(CAST(AVAL AS INTEGER) AS VARCHAR), values: [0, 1, 2, 3, 4, 5, 6]}}

  # Section 8.1.4.1, which 8.3.4.1 and 8.4.4.1 follow.
  - where: ANL01FL = 'Y' AND DTYPE IS NULL AND APOBLFL = 'Y'
    model: &mmrm
      formula: CHG ~ GROUP * AVISIT + BASE
      repeated: AVISIT
      covariance: [UN, ARH(1), CS]
      df: kenward-roger
      weights: observed
      reference: Placebo for PSO
    variants:
      - for_each: dth
        where: PARAMCD = 'INDALL'
        decimals: 1
        model: {<<: *mmrm, reference: Placebo (DTH)}
        variants:
          - {id: t-2.2, <<: &table {shell: mmrm, p_values: false}, title: Analysis of Change from Baseline in Induration Diameter}
          - {id: f-2.3, <<: &plot {shell: lsmeans_plot, lines: 0}, title: Adjusted Mean (95% CI) Change in Induration Diameter}
          - {id: l-40, shell: model_output, title: Full Output of the Analysis of Induration Diameter}
      - where: PARAMCD = 'PASI'
        decimals: 1
        footnotes: *no85
        variants:
          - {id: t-2.7, <<: *table, title: Analysis of Change from Baseline in PASI Score}
          - {id: f-2.6, <<: *plot, title: Adjusted Mean (95% CI) Change in PASI Score}
          - {id: l-45, shell: model_output, title: Full Output of the Analysis of PASI Score}
      - where: PARAMCD = 'PLSSI'
        footnotes: *no85
        variants:
          - {id: t-2.9, <<: *table, title: Analysis of Change from Baseline in PLSS}
          - {id: f-2.9, <<: *plot, title: Adjusted Mean (95% CI) Change in PLSS}
          - {id: l-46, shell: model_output, title: Full Output of the Analysis of PLSS}

  # INDDURB in place of INDDUR gives the plan's rule to the letter.
  - dataset: ADTTE
    for_each: dth
    where: PARAMCD = 'INDDUR'
    footnotes: >-
      Duration runs from the re-challenge to the first overall induration below 6 mm. A subject who never fell below it is
      censored at the last reading.
    variants:
      - {id: t-2.3, shell: time_to_event, title: Duration of Induration, reference: Placebo (DTH), p_values: false, show: [summary, observed]}
      - {id: l-41, shell: time_to_event, title: Full Output of the Analysis of Duration of Induration, reference: Placebo (DTH), show: [summary, output]}
      - id: l-39
        shell: listing
        title: Duration of Induration
        keys: [GROUP, SUBJID]
        columns:
          - {show: STARTDT, label: Re-challenge}
          - {show: ADT, label: End}
          - {show: AVAL, label: Duration (days)}
          - {show: CASE WHEN CNSR = 1 THEN 'Yes' ELSE 'No' END, label: Censored}
          - {show: EVNTDESC, label: Ended By}

  - id: t-2.13
    shell: bayes
    title: Bayesian Analysis of the Key Endpoints
    title_suffix: in Patients with Psoriasis
    dataset: ADKEY
    for_each: []
    subjects: PART = 'B'
    groups: {columns: {Placebo: DOSE = 0, 1.5 and 5mg/kg: DOSE >= 1.5}, others: omit}
    show: [summary, output, diagnostics]
    decimals: {PASI: 1, PLSSI: 0, LAG3EPI: 0, LAG3DER: 0, KI67EPID: 1, THICK: 0}
    model:
      formula: CHG ~ GROUP + BASE
      reference: Placebo
      priors:
        coefficients: {precision: 0.001}
        residual: {on: precision, shape: 0.001, rate: 0.001}
      sensitivity:
        Coefficients with precision 0.1: {coefficients: {precision: 0.1}}
      # An improvement is negative.
      probabilities:
        - {when: "PARAMCD IN ('PASI', 'PLSSI')", percent_of: BASE, below: [0, -10, -20, -30, -40]}
        - {when: "PARAMCD IN ('LAG3EPI', 'LAG3DER')", percent_of: BASE, below: [0, -30]}
        - {when: "PARAMCD IN ('KI67EPID', 'THICK')", below: 0}
      sampling: {chains: 1, burn_in: 10000, draws: 10000, mcse: 0.01}
    footnotes:
      - {text: The change is to each patient's lowest score up to Day 85., when: SRCDOM = 'ADEFF'}
      - {text: "The change is to Day 29. On this endpoint's scale, the priors can pull the estimates toward 0.", when: SRCDOM = 'ADPD'}

  - shell: listing
    page_by: GROUP
    keys: SUBJID
    sort: [ADT, AVISITN]
    variants:
      - id: l-38
        title: Induration Diameters (mm)
        for_each: dth
        where: PARAMCD ~ '^(VERT|HORZ|IND)'
        keys: [SUBJID, SITE]
        variables:
          SITE:
            label: Site
            sql: RIGHT(REPLACE(PARAMCD, 'ALL', 'OV'), 2)
            values: {LU: Left upper, RU: Right upper, LL: Left lower, RL: Right lower, OV: Overall}
        columns:
          - VISIT
          - &date {show: ADT, label: Date}
          - ADY
          - {show: AVAL, where: PARAMCD LIKE 'VERT%', label: Vertical}
          - {show: AVAL, where: PARAMCD LIKE 'HORZ%', label: Horizontal}
          - {show: AVAL, where: PARAMCD LIKE 'IND%', label: Mean, decimals: 2}
          - {show: CHG, where: PARAMCD LIKE 'IND%', label: Change from Baseline, decimals: 2}
      - id: l-42
        title: PASI Scores and Responses
        variables: {DERIVED: CASE WHEN DTYPE IS NULL THEN 0 ELSE 1 END}
        sort: [DERIVED, ADT]
        where: PARAMCD = 'PASI'
        columns:
          - &visit {show: "COALESCE(AVISIT, VISIT)", label: Visit}
          - *date
          - ADY
          - {show: AVAL, label: PASI, decimals: 1}
          - {show: CHG, label: Change, decimals: 1}
          - &percent {show: PCHG, label: "% Change", decimals: 1}
          - {show: CRIT1FL, label: PASI 50}
          - {show: CRIT2FL, label: PASI 75}
      - id: l-43
        title: PASI Components
        where: PARAMCD LIKE 'PASI02%'
        variables:
          ITEM: CAST(CASE WHEN PARAMCD LIKE 'PASI02%' THEN RIGHT(PARAMCD, 2) END AS INTEGER) - 1
          REGION:
            label: Region
            sql: CASE WHEN ITEM < 4 THEN 'Head' WHEN ITEM < 8 THEN 'Upper limbs' WHEN ITEM < 12 THEN 'Trunk' WHEN ITEM < 16 THEN 'Lower limbs' END
            values: [Head, Upper limbs, Trunk, Lower limbs]
        keys: [SUBJID, VISIT, *date, ADY]
        sort: []
        columns:
          - REGION
          - {show: AVAL, where: ITEM % 4 = 0, label: Erythema}
          - {show: AVAL, where: ITEM % 4 = 1, label: Induration}
          - {show: AVAL, where: ITEM % 4 = 2, label: Scaling}
          - {show: AVAL, where: ITEM % 4 = 3, label: Area Score}
      - id: l-44
        title: Body Surface Area Affected
        where: PARAMCD LIKE 'BSA%'
        columns:
          - VISIT
          - *date
          - ADY
          - {show: AVAL, across: PARAM, decimals: 1}
          - {show: CHG, where: PARAMCD = 'BSATOT', label: Change in Total, decimals: 1}
          - {show: PCHG, where: PARAMCD = 'BSATOT', label: "% Change in Total", decimals: 1}
      - id: l-47
        title: PLSS and Its Components
        where: PARAMCD LIKE 'PL%'
        variables:
          PLAQUE: {label: Plaque, sql: "CASE WHEN PARAMCD ~ '^PL(SS)?I' THEN 'Index' ELSE 'Biopsy' END", values: [Index, Biopsy]}
        keys: [SUBJID, PLAQUE]
        columns:
          - VISIT
          - *date
          - ADY
          - {show: FALOC, where: PARAMCD LIKE '%ERY', label: Location}
          - {show: AVAL, where: PARAMCD LIKE '%ERY', label: Erythema}
          - {show: AVAL, where: PARAMCD LIKE '%IND', label: Induration}
          - {show: AVAL, where: PARAMCD LIKE '%SCA', label: Scaling}
          - {show: AVAL, where: &plss PARAMCD LIKE 'PLSS%' AND DTYPE IS NULL, label: PLSS}
          - {show: CHG, where: *plss, label: Change}
          - {<<: *percent, where: *plss}
      - id: l-48
        title: PGA Scores and Responses
        where: PARAMCD = 'PGA'
        columns: [VISIT, *date, ADY, {show: AVAL, label: PGA}, {show: CHG, label: Change}, {show: CRIT3FL, label: Responder}]
      - id: l-81
        title: PPD Challenges
        for_each: dth
        dataset: ADAG
        keys: [SUBJID, VISIT]
        sort: []
        columns:
          - {show: AGSTDTC, label: Date and Time}
          - {show: ASTDY, label: Study Day}
          - {show: INITCAP(AGLAT || ' ' || AGDIR || ' ' || AGLOC), label: Site}
          - {show: AGDOSE, label: Dose}
          - {show: AGDOSU, label: Unit}
          - BLEB
          - ILH
