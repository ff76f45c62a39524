displays:
  - id: f-1
    shell: means
    title: Mean Change from Baseline in Supine Vital Signs
    dataset: ADVS
    where: PARAMCD IN ('SYSBP', 'DIABP', 'PULSE') AND ATPTN = 815 AND ANL01FL = 'Y' AND DTYPE IS NULL AND AVISITN BETWEEN 1 AND 26
    value: CHG
    bars: se
    show_n: true
    lines: 0

  - id: f-2
    shell: ecdf
    title: Distribution of the Greatest Increase from Baseline in QTcF
    dataset: ADEG
    where: PARAMCD = 'QTCFR' AND ADT > TRTSDT
    value: CHG
    take: max
    lines: [{x: 30}, {x: 60}]

  - dataset: ADPK
    subjects: TRT01A <> 'Placebo'
    groups: {by: TRT01A}
    where: PARAMCD = 'XAN' AND PARCAT1 = 'PLASMA' AND DTYPE IS NULL AND NFRLT <= 24
    scale: both
    lines: {y: ALLOQ, label: LLQ}
    footnotes: "LLQ: lower limit of quantification."
    variants:
      - id: f-3
        shell: profiles
        title: Individual Plasma Concentrations of Xanomeline after the First Dose
        x: AFRLT
        series: GROUP
        page_by: [PARAM, GROUP]
      - id: f-4
        shell: means
        title: Mean Plasma Concentration of Xanomeline after the First Dose
        x: NFRLT
