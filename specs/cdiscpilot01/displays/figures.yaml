displays:
  - dataset: ADTTE
    page_by: []
    variables: {AVAL: {label: Days from First Dose}}
    variants:
      - id: f-14-1
        shell: kaplan_meier
        title: Time to First Dermatologic Event
      - id: t-14-5.04
        shell: time_to_event
        title: Analysis of Time to First Dermatologic Event (Days)
        reference: Placebo

  - id: f-14-3
    shell: ecdf
    title: Distribution of Change from Baseline in ADAS-Cog(11) at Week 24 (LOCF)
    population: Efficacy
    groups: planned
    dataset: ADADAS
    where: PARAMCD = 'ACTOT' AND ANL01FL = 'Y' AND AVISIT = 'Week 24'
    value: CHG
    lines: {x: 0}

  - id: f-14-4
    shell: box
    title: Liver Enzymes by Visit
    dataset: ADLBC
    where: PARAMCD IN ('ALT', 'AST') AND AVISITN <= 26
    x: AVISIT
    series: GROUP
    dots: outliers
    scale: log
