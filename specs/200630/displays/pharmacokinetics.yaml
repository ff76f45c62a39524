# Section 9
defaults: {population: PK, for_each: parts_active}
displays:
  - dataset: ADPK
    where: ANL01FL = 'Y'
    footnotes:
      - {text: "A result that was not quantifiable (NQ) counts as 0. The lower limit of quantification (LLQ), in ng/mL, is", when: ALLOQ IS NOT NULL, naming: ALLOQ}
    variants:
      - id: [t-4.1, t-4.2]
        shell: summary
        title: Plasma Concentrations by Planned Time
        rows: [GROUP, ATPT]
        significant: 3
        counts: {No. Imputed: BLQFL = 'Y'}
      - id: [f-4.1, f-4.2]
        shell: profiles
        title: Individual Plasma Concentrations (Linear and Semi-Log)
        for_each: parts
        page_by: [PARAM, GROUP]
        series: [SUBJID, ADA]
        x: MRRLT
        x_label: Actual Time from Start of Infusion (h)
        y_label: Concentration (ng/mL)
        scale: both
        lines: &llq {y: ALLOQ, label: LLQ}
      - id: [f-4.3, f-4.4]
        shell: means
        title: Mean Plasma Concentrations (Linear and Semi-Log)
        x: NFRLT
        at: MRRLT
        x_label: Mean Actual Time from Start of Infusion (h)
        bars: none
        y_label: Concentration (ng/mL)
        scale: both
        # The same for volunteers and patients.
        y_range: [0, 150000]
        log_range: [1, 1000000]
        lines: *llq

  - dataset: ADPP
    shell: summary
    page_by: []
    rows: [PARAM, GROUP]
    significant: 3
    variants:
      - {id: [t-4.3, t-4.4], title: Pharmacokinetic Parameters, statistics: [n, mean, ci, sd, median, min, max]}
      - id: [t-4.5, t-4.6]
        title: Log-Transformed Pharmacokinetic Parameters
        where: PARAMCD NOT IN ('TMAX', 'TLST')
        statistics: [n, geomean, geo_ci, sd_log, cv_between]

  - id: [f-4.5, f-4.6]
    shell: scatter
    title: Individual Cmax and AUC(0-t) against Dose
    dataset: ADPP
    where: PARAMCD IN ('CMAX', 'AUCLST')
    for_each: parts_pooled
    subjects: DOSE > 0
    x: DOSE
    x_label: Dose (mg/kg)
    x_scale: log
    scale: log
    series: ADASTAT

  - shell: listing
    for_each: parts_pooled
    variants:
      - id: [l-32, l-33]
        title: Plasma Concentrations
        dataset: ADPK
        page_by: ATRTGRP
        keys: SUBJID
        sort: [ADTM, NFRLT]
        columns:
          - VISIT
          - {show: ADTM, label: Date and Time}
          - ATPT
          - {show: AFRLT, label: Actual Time (h), decimals: 2}
          - {show: PCSTRESC, label: Concentration (ng/mL)}
          - {show: PCREASND, label: Reason Not Done}
        footnotes: "NQ: not quantifiable. Times count from the start of the infusion."
      - id: [l-34, l-35]
        title: Pharmacokinetic Parameters
        dataset: ADPP
        keys: [ATRTGRP, SUBJID]
        columns: [{show: DOSEA, label: Dose (mg)}, {show: AVAL, across: PARAM}]
        footnotes: A blank is a parameter that the profile could not give.
