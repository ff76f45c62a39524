# Sections 10.8.5 and 10.8.6: 14 displays from two entries, since `variants` and `for_each` say only what differs.
defaults:
  dataset: ADEFF
  where: ANL01FL = 'Y'   # scheduled visits, and the mean where there were replicates
  page_by: ATPT
  decimals: {LMRATIO: 4, FESUCR: 4}
  footnotes:
    - TI = thermally injured. Day 1 is the baseline in both groups.
    - {text: "Subjects with no baseline, and so no change:", when: BASE IS NULL, naming: SUBJID}

displays:
  - shell: summary
    statistics: [n, mean, sd, se, median, min, max]
    for_each: measures   # values, change and percent change
    variants:
      - {id: [t-2.1, t-2.2, t-2.3], title: "Lactulose/Mannitol Ratio:", where: &ratio PARAMCD = 'LMRATIO'}
      - {id: [t-2.4, t-2.5, t-2.6], title: "Fractional Excretion of Sucralose:", where: &sucralose PARAMCD = 'FESUCR'}
    footnotes:
      - The average row summarises each healthy subject's own mean over the visits above it.
      - A concentration of <x counts as x less one in its last decimal place.

  - shell: profiles
    where: AVISIT LIKE 'Day %'
    x: AVISITN
    x_label: Visit (planned day)
    series: SUBJID
    lines: {average: STUDYGRP = 'HEALTHY', label: HSA}
    footnotes: HSA = healthy subjects' average, the mean of their own means over the visits.
    variants:
      - title: "Lactulose/Mannitol Ratio:"
        where: *ratio
        id: [f-2.1, f-2.2, f-2.3]
        for_each: profiles
      - title: "Fractional Excretion of Sucralose:"
        where: *sucralose
        id: [f-2.4, f-2.5, f-2.6]
        for_each: profiles
      - title: "Lactulose/Mannitol Ratio and Fractional Excretion of Sucralose:"
        where: PARAMCD IN ('LMRATIO', 'FESUCR')
        subjects: STUDYGRP = 'TI'
        panel_by: SUBJID
        series: PARAM
        variants:
          - {id: f-2.7, title_suffix: Values of Each TI Subject, y_label: Ratio or fraction}
          - {id: f-2.8, title_suffix: Percent Change from Baseline of Each TI Subject, value: PCHG}
