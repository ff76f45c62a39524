# Sections 10.8.8 and 10.8.9.
defaults:
  dataset: ADPD
  where: ANL01FL = 'Y'
  footnotes:
    - TI = thermally injured. Day 1 is the baseline in both groups, and the only sample from healthy subjects.
    - {text: "Subjects with no baseline, and so no change:", when: BASE IS NULL, naming: SUBJID}
    - text: "A result outside the limits of quantification counts as the limit, moved by one in its last decimal place:"
      when: LOQIMPFL = 'Y'
      naming: PARAM

displays:
  - shell: summary
    page_by: []
    rows: [PARAM, GROUP, AVISIT]
    zero_rows: false   # Healthy subjects are sampled once, and so have no change.
    variables: {PARAM: {label: Biomarker (Unit)}}
    statistics: [n, mean, sd, se, median, min, max]
    for_each: measures
    variants:
      - id: [t-4.1, t-4.2, t-4.3]
        <<: &damage {title: "Markers of Damage to the Gut Mucosa:", where: PARCAT1 = 'MUCOSAL DAMAGE'}
      - id: [t-4.4, t-4.5, t-4.6]
        <<: &translocation {title: "Markers of Bacterial Translocation:", where: PARCAT1 = 'BACTERIAL TRANSLOCATION'}

  # A panel for each marker, and a line for each TI subject.
  - shell: profiles
    subjects: STUDYGRP = 'TI'
    panel_by: PARAM
    series: SUBJID
    x: AVISITN
    x_label: Visit (planned day)
    variants:
      - title_suffix: Values of Each TI Subject
        y_label: Concentration
        lines: {average: STUDYGRP = 'HEALTHY', where: AVISIT = 'Day 1', label: HSA}
        footnotes: HSA = healthy subjects' average on Day 1.
        variants: [{id: f-4.1, <<: *damage}, {id: f-4.3, <<: *translocation}]
      - title_suffix: Percent Change from Baseline of Each TI Subject
        value: PCHG
        lines: 0
        variants: [{id: f-4.2, <<: *damage}, {id: f-4.4, <<: *translocation}]
