defaults:
  population: Efficacy
  groups: planned
  dataset: ADADAS
  where: PARAMCD = 'ACTOT' AND ANL01FL = 'Y'
  decimals: 0 # Scores are whole, but for totals prorated over missing items.
  variables:
    SITEGR1: {label: Pooled Site}

displays:
  - where: AVISIT = 'Week 24'
    model: {formula: CHG ~ GROUP + SITEGR1 + BASE, compare: all}
    footnotes: A missing score at Week 24 is replaced by the last one observed (LOCF).
    variants:
      - id: t-14-3.01
        shell: ancova
        title: Change from Baseline in ADAS-Cog(11) at Week 24 (LOCF)
        describe: [BASE, AVAL, CHG]
        trend: TRTPN
        variables: {AVAL: {label: Week 24}, TRTPN: {label: Dose}}
      - id: l-16-1.09.1
        shell: model_output
        title: Full Output of the Analysis of Covariance of ADAS-Cog(11) at Week 24 (LOCF)

  - where: DTYPE IS NULL AND AVISITN > 0
    model:
      formula: CHG ~ GROUP * AVISIT + SITEGR1 + BASE
      repeated: AVISIT
      covariance: [UN, CSH, CS]
      reference: Placebo
    footnotes: Observed scores only. A higher score is worse.
    variants:
      - id: t-14-3.11
        shell: mmrm
        title: Repeated-measures Analysis of Change from Baseline in ADAS-Cog(11)
      - id: f-14-2
        shell: lsmeans_plot
        title: Adjusted Mean Change from Baseline in ADAS-Cog(11) by Visit
        lines: 0
      - id: l-16-1.09.2
        shell: model_output
        title: Full Output of the Repeated-measures Analysis of ADAS-Cog(11)
