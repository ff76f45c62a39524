# Sections 4.5.1 and 4.5.2. The parts share a file, on separate pages.
defaults: {dataset: ADAE, page_by: PART}
displays:
  - id: l-10
    shell: listing
    title: Exposure to Skin Challenges
    dataset: ADEX
    keys: [SUBJID, {show: "REPLACE(VISIT, 'CHALLENGE VISIT ', '')", label: Visit}]
    sort: EXSTDTC
    columns:
      - {show: EXSTDTC, label: Date and Time}
      - {show: EXTRT, label: Agent}
      - {show: EXCAT, label: Purpose, width: 15}
      - {show: EXLOC, label: Location}
      - {show: EXLAT, label: Laterality}
      - {show: EXDIR, label: Direction}
      - {show: EXPSTRG, label: Conc. (umol/L)}
      - {show: EXDOSE, label: Volume (uL)}
      - {show: DOSEA, label: Dose (pmol)}
    footnotes: Dose is concentration x volume. Histamine is given by skin prick, and has no volume.

  - shell: events
    footnotes: "Where it was not recorded, an event counts as related, as severe, or as serious."
    variants:
      - where: TRTEMFL = 'Y'
        footnotes: An emergent event starts at or after the first skin challenge.
        variants:
          - id: t-3.2
            title: Common Non-Serious Emergent Adverse Events by System Organ Class and Preferred Term
            where: ASER = 'N'
            occurrences: true
            footnotes: As the study is small, every non-serious event counts as common.
          - worst: ASEV
            zero_rows: false
            title_suffix: by System Organ Class, Preferred Term and Maximum Intensity
            variants:
              - {id: t-3.1, title: Emergent Adverse Events}
              - {id: t-3.3, title: Emergent Adverse Events Related to Any Skin Challenge, where: AREL = 'Y'}
              - {id: t-3.4, title: Emergent Adverse Events Related to Substance P Only, where: RELGR1 = 'Substance P only'}
              - {id: t-3.5, title: Emergent Adverse Events Related to Histamine Only, where: RELGR1 = 'Histamine only'}
              - id: t-3.6
                title: Emergent Adverse Events Related to Both Substance P and Histamine
                where: RELGR1 = 'Substance P and histamine'
      - where: ASER = 'Y'
        footnotes: Serious events are included whether or not they are emergent.
        variants:
          - id: t-3.7
            title: Serious Adverse Events by System Organ Class, Preferred Term and Maximum Intensity
            worst: ASEV
            zero_rows: false
          - id: t-3.8
            title: "Serious Adverse Events by System Organ Class and Preferred Term: Participants and Occurrences"
            counts: {Events: "TRUE", Related events: AREL = 'Y', Fatal events: FATALFL = 'Y'}
          - id: t-3.9
            title: Fatal and Non-Fatal Serious Adverse Events Related to a Skin Challenge, by Overall Frequency
            where: AREL = 'Y'
            terms: AEDECOD
            counts: {Fatal events: FATALFL = 'Y', Non-fatal events: FATALFL IS NULL}

  - shell: listing
    keys: SUBJID
    sort: [ASTDT, AESEQ]
    columns:
      - {show: [AEDECOD, AETERM], label: Preferred Term / Reported Term}
      - {show: [AESTDTC, AEENDTC], label: Start / End}
      - {show: ASTDY, label: Start Day}
      - {show: ADURN, label: Duration (days)}
      - {show: "COALESCE(TRTEMFL, 'N')", label: Emergent}
      - {show: AESEV, label: Intensity}
      - {show: AESER, label: Serious}
      - {show: [AERELSP, AERELHIS], label: Related to Substance P / Histamine, width: 13}
      - {show: AEWD, label: Left Study}
      - {show: [AEACN, AEOUT], label: Action / Outcome}
    footnotes: Values are as recorded. A partial date gives no study day or duration.
    variants:
      - {id: l-11, title: Adverse Events}
      - {id: l-12, title: COVID-19 Adverse Events, where: AECOVID = 'Y'}
