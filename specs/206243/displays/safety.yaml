# Section 10.8.7. The plan defines no treatment emergence, so every event counts.
defaults:
  shell: events
  population: Safety
  footnotes: TI = thermally injured.

displays:
  - dataset: ADAE
    footnotes: In TI subjects, only adverse events that arise from this study's own procedures are collected.
    variants:
      - id: t-3.1
        title: Adverse Events by System Organ Class and Preferred Term
      - id: t-3.2
        title: "Non-Serious Adverse Events by System Organ Class and Preferred Term: Subjects and Occurrences"
        where: AESER IS DISTINCT FROM 'Y'
        occurrences: true
      - id: t-3.4
        title: "Serious Adverse Events by System Organ Class and Preferred Term: Subjects and Occurrences"
        where: AESER = 'Y'
        counts:
          Events: "TRUE"
          Related events: AEREL = 'Y'
          Fatal events: AEOUT = 'FATAL'
          Related fatal events: AEREL = 'Y' AND AEOUT = 'FATAL'

  - id: t-3.3
    title: Disease-Related Events by Reported Term
    dataset: ADCE
    terms: CETERM
    footnotes: These events are expected after a severe burn, and are recorded for TI subjects only.
