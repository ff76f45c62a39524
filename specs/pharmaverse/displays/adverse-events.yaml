defaults: {dataset: ADAE, groups: arms_active}
displays:
  - id: t-2.1
    shell: overview
    title: Overview of Treatment-Emergent Adverse Events
    where: TRTEMFL = 'Y'
    rows:
      - {label: Any event, count: "TRUE"}
      - {label: Related, count: &related "AREL IS NULL OR AREL IN ('POSSIBLE', 'PROBABLE')"}
      - {label: Severe, count: ASEV = 'SEVERE'}
      - {label: Serious, count: AESER = 'Y'}
      - {label: Fatal, count: AESDTH = 'Y'}
    footnotes: &relation An event is related if the investigator judged that possible or probable, or gave no view.

  - shell: events
    where: TRTEMFL = 'Y'
    variants:
      - {id: t-2.2, title: Treatment-Emergent Adverse Events}
      - {id: t-2.3, title: Treatment-Emergent Adverse Events by Maximum Severity, worst: ASEV, zero_rows: false}
      - {id: t-2.4, title: Related Treatment-Emergent Adverse Events, where: *related, footnotes: *relation}
      - id: t-2.5
        title: Treatment-Emergent Adverse Events in at Least 5% of Any Arm
        terms: AEDECOD
        common: {percent: 5}
        any_label: Any of these events
      - id: t-2.6
        title: "Serious Treatment-Emergent Adverse Events: Subjects and Occurrences"
        where: AESER = 'Y'
        counts: {Events: "TRUE", Related events: *related, Fatal events: AESDTH = 'Y'}
        footnotes: *relation

  - shell: listing
    page_by: GROUP
    keys: [USUBJID, [AGE, SEX]]
    sort: ASTDT
    columns:
      - {show: [AEDECOD, AETERM], label: "Preferred Term/\nReported Term"}
      - {show: [AESTDTC, AEENDTC], label: "Start/\nEnd"}
      - {show: ASTDY, label: Day}
      - {show: [ASEV, AESER], label: "Severity/\nSerious"}
      - {show: [AREL, AEOUT], label: "Relationship/\nOutcome"}
    variants:
      - {id: l-2, title: Adverse Events}
      - {id: l-3, title: Serious Adverse Events, where: AESER = 'Y'}

  - id: l-4
    shell: listing
    title: Subjects with Each Adverse Event
    keys: [AEBODSYS, AEDECOD]
    columns:
      - GROUP
      - {show: USUBJID, summary: count, label: n}
      - {show: USUBJID, summary: list, label: Subjects}
