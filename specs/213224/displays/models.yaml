# Sections 4.2.2, 4.2.3 and 4.3.2: one model a part, fitted to the wheal and to the flare.
defaults:
  shell: bayes
  dataset: ADEFF
  population: Safety (Complete Cases)
  groups: {records: CHALL, label: Concentration}
  where: CHALL LIKE 'SP%'
  decimals: 0
  variables:
    AVAL: {label: AUC}
    BASE: {label: Saline AUC}
    BASEAVG: {label: Mean Saline AUC}
    BASEDEV: {label: Visit's Deviation from Mean Saline AUC}
  footnotes:
    - >-
      SP: Substance P. The planned Gamma(2, 0.1) prior has a mean of 20, far below the spread of these AUCs, and so
      can make intervals too narrow. The sensitivity analysis shows by how much.
displays:
  - subjects: PART = '1'
    title_suffix: (Part 1)
    model: &part1
      formula: AVAL ~ GROUP + BASE
      compare: consecutive
      priors: {coefficients: {sd: 1e6}, residual: {on: sd, shape: 2, rate: 0.1}}
      probabilities: {above: 0}
      sampling: &sampling {chains: 2, burn_in: 10000, draws: 10000, summarise: first, mcse: 0.01, rhat: 1.1}
    variants:
      - {id: t-2.5, title: Bayesian Analysis of Wheal Area AUC, where: &wheal PARAMCD = 'WHLAUC'}
      - {id: t-2.17, title: Bayesian Analysis of Flare Area AUC, where: &flare PARAMCD = 'FLRAUC'}
      - model:
          <<: *part1
          sensitivity:
            Wide SD: {residual: &wide {on: sd, shape: 2, rate: 0.00001}}
            Vague precision: {residual: {on: precision, shape: 0.001, rate: 0.001}}
        variants:
          - {id: t-2.7, title: Prior Sensitivity of the Analysis of Wheal Area AUC, where: *wheal}
          - {id: t-2.19, title: Prior Sensitivity of the Analysis of Flare Area AUC, where: *flare}
          - {id: l-5, title: Output and Diagnostics of the Analyses of Wheal Area AUC, where: *wheal, show: &all [output, diagnostics]}
          - {id: l-7, title: Output and Diagnostics of the Analyses of Flare Area AUC, where: *flare, show: *all}

  - subjects: PART = '2'
    title_suffix: (Part 2)
    footnotes: Sites with a microdialysis probe are left out.
    model: &part2
      formula: AVAL ~ GROUP * AVISIT + BASEAVG + BASEDEV + BASEDEV:AVISIT
      repeated: AVISIT
      compare: consecutive
      priors:
        coefficients: {sd: 1e6}
        subject: {on: sd, shape: 2, rate: 0.1}
        covariance: {df: 2, scale: 1}
      probabilities: {above: 0}
      sampling: *sampling
    variants:
      - {id: t-2.6, title: Bayesian Analysis of Wheal Area AUC, where: *wheal, deliverables: [review, final]}
      - {id: t-2.18, title: Bayesian Analysis of Flare Area AUC, where: *flare}
      - model:
          <<: *part2
          sensitivity:
            Wide between-participant SD: {subject: *wide}
            Wide SD and smaller covariance: {subject: *wide, covariance: {df: 3, scale: 0.1}}
        variants:
          - {id: t-2.8, title: Prior Sensitivity of the Analysis of Wheal Area AUC, where: *wheal}
          - {id: t-2.20, title: Prior Sensitivity of the Analysis of Flare Area AUC, where: *flare}
          - {id: l-6, title: Output and Diagnostics of the Analyses of Wheal Area AUC, where: *wheal, show: *all}
          - {id: l-8, title: Output and Diagnostics of the Analyses of Flare Area AUC, where: *flare, show: *all}
