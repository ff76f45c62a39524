# Sections 4.2 to 4.4. Of each pair of numbers, the first is part 1's and the second part 2's.
defaults: {groups: challenges, for_each: parts, footnotes: "SP: Substance P."}
displays:
  - dataset: ADSR
    variants:
      - shell: summary
        page_by: [PARAM, AVISIT]
        rows: [GROUP, ATPT]
        statistics: &usual [n, mean, sd, median, q1, q3, min, max]
        decimals: 0
        footnotes: &ellipse
          text: Area is that of an ellipse, pi/4 x longest x orthogonal diameter, and is missing if either diameter is.
          when: AVALU = 'mm2'
        variants:
          - {id: [t-2.1, t-2.2], title: Wheal Area and Diameters by Time Point, where: PARCAT1 = 'Wheal'}
          - {id: [t-2.13, t-2.14], title: Flare Area and Diameters by Time Point, where: PARCAT1 = 'Flare'}
      - x: ATPTN
        x_label: Planned time after the challenge (min)
        deliverables: &review [review, final]
        variants:
          - shell: means
            bars: se
            panel_by: AVISIT
            variants:
              - {id: [f-2.1, f-2.2], title: Mean Wheal Area and Diameters over Time, where: PARCAT1 = 'Wheal'}
              - {id: [f-2.9, f-2.10], title: Mean Flare Area and Diameters over Time, where: PARCAT1 = 'Flare'}
          - shell: profiles
            page_by: [PARAM, AVISIT]
            panel_by: SUBJID
            panels: 12
            series: GROUP
            variants:
              - {id: [f-2.3, f-2.4], title: Wheal Area over Time by Participant, where: PARAMCD = 'WHLAREA'}
              - {id: [f-2.11, f-2.12], title: Flare Area over Time by Participant, where: PARAMCD = 'FLRAREA'}
      - id: [l-1, l-2]
        shell: listing
        title: Wheal and Flare Readings
        keys: [SUBJID, AVISIT, CHALL]
        decimals: {WHLAREA: 1, FLRAREA: 1}
        columns:
          - ATPT
          - {show: AVAL, where: PARAMCD = 'WHLLDIAM', label: Longest (mm), span: Wheal}
          - {show: AVAL, where: PARAMCD = 'WHLODIAM', label: Orthogonal (mm), span: Wheal}
          - {show: AVAL, where: PARAMCD = 'WHLAREA', label: Area (mm2), span: Wheal}
          - {show: AVAL, where: PARAMCD = 'FLRLDIAM', label: Longest (mm), span: Flare}
          - {show: AVAL, where: PARAMCD = 'FLRODIAM', label: Orthogonal (mm), span: Flare}
          - {show: AVAL, where: PARAMCD = 'FLRAREA', label: Area (mm2), span: Flare}
        footnotes: *ellipse

  - dataset: ADEFF
    decimals: 0
    footnotes:
      - when: PARCAT2 = 'AUC'
        text: >-
          AUC is by the trapezoidal rule over the planned times with a reading. It is missing if 3 or more readings in a
          row, or half of the 10, are missing.
      - {when: PARCAT2 = 'Time to maximum', text: "A tied maximum has its earliest time. With no response, there is no time."}
      - when: PARCAT2 = 'Time to disappearance'
        text: >-
          Disappearance is the first reading of 0 after the last one above 0. It has no time if there was no response, or
          if readings stopped early with the response still there.
    variants:
      - shell: summary
        rows: [AVISIT, GROUP]
        statistics: *usual
        deliverables: *review
        variants:
          - variants:
              - {id: [t-2.3, t-2.4], title: Wheal Area AUC over 2 Hours, where: PARAMCD = 'WHLAUC'}
              - {id: [t-2.15, t-2.16], title: Flare Area AUC over 2 Hours, where: PARAMCD = 'FLRAUC'}
          - where: PARCAT2 IN ('Maximum', 'Time to maximum')
            variants:
              - {id: [t-2.9, t-2.10], title: Maximum Wheal Response and Time to Maximum, where: PARCAT1 = 'Wheal'}
              - {id: [t-2.21, t-2.22], title: Maximum Flare Response and Time to Maximum, where: PARCAT1 = 'Flare'}
          - where: PARCAT2 = 'Time to disappearance'
            censored: AVALC = '>120'
            counts: {No. >120 min: AVALC = '>120'}
            variants:
              - {id: [t-2.11, t-2.12], title: Time to Complete Disappearance of the Wheal, where: PARCAT1 = 'Wheal'}
              - {id: [t-2.23, t-2.24], title: Time to Complete Disappearance of the Flare, where: PARCAT1 = 'Flare'}
      - shell: box
        series: AVISIT
        variants:
          - {id: [f-2.5, f-2.6], title: Wheal Area AUC by Challenge, where: PARAMCD = 'WHLAUC'}
          - {id: [f-2.13, f-2.14], title: Flare Area AUC by Challenge, where: PARAMCD = 'FLRAUC'}
          - where: PARCAT2 IN ('Maximum', 'Time to maximum')
            variants:
              - {id: [f-2.7, f-2.8], title: Maximum Wheal Response and Time to Maximum by Challenge, where: PARCAT1 = 'Wheal'}
              - {id: [f-2.15, f-2.16], title: Maximum Flare Response and Time to Maximum by Challenge, where: PARCAT1 = 'Flare'}
      - id: [l-3, l-4]
        shell: listing
        title: Wheal and Flare Endpoints
        page_by: PARCAT1
        keys: [SUBJID, AVISIT]
        variables:
          PARCAT1: {label: Response, values: [Wheal, Flare]}
          GONE: COALESCE(AVALC, CAST(CAST(AVAL AS INTEGER) AS VARCHAR))
        columns:
          - CHALL
          - {show: AVAL, where: PARCAT2 = 'AUC', label: AUC (mm2*min), span: Area}
          - {show: AVAL, where: PARAMCD LIKE '___AMAX', label: Max. (mm2), span: Area, decimals: 1}
          - {show: AVAL, where: PARAMCD LIKE '___ATMAX', label: Tmax (min), span: Area}
          - {show: GONE, where: PARAMCD LIKE '___ATDIS', label: Gone (min), span: Area}
          - {show: AVAL, where: PARAMCD LIKE '___LMAX', label: Max. (mm), span: Longest Diameter}
          - {show: AVAL, where: PARAMCD LIKE '___LTMAX', label: Tmax (min), span: Longest Diameter}
          - {show: GONE, where: PARAMCD LIKE '___LTDIS', label: Gone (min), span: Longest Diameter}
          - {show: AVAL, where: PARAMCD LIKE '___OMAX', label: Max. (mm), span: Orthogonal Diameter}
          - {show: AVAL, where: PARAMCD LIKE '___OTMAX', label: Tmax (min), span: Orthogonal Diameter}
          - {show: GONE, where: PARAMCD LIKE '___OTDIS', label: Gone (min), span: Orthogonal Diameter}
        footnotes: "Tmax: time to maximum. Gone: time to complete disappearance."

  - dataset: ADPD
    for_each: []
    subjects: PART = '2'
    title_suffix: (Part 2)
    deliverables: *review
    footnotes:
      - {when: LOQIND = 'BELOW', text: "A result below the lower limit of quantification (LLQ) is not imputed, so it is in no statistic."}
    variants:
      - where: PARAMCD = 'HISTAMIN'
        variants:
          - shell: summary
            page_by: [PARAM, AVISIT]
            rows: [GROUP, ATPT]
            statistics: *usual
            variants:
              - {id: t-2.25, title: Microdialysis Histamine by Time Point, counts: {No. <LLQ: LOQIND = 'BELOW'}}
              - id: t-2.26
                title: Change from Baseline in Microdialysis Histamine
                value: CHG
                footnotes: Baseline is the sample from the same site before its injection.
          - x: ATPTN
            x_label: Planned time after the challenge (min)
            variants:
              - {id: f-2.17, shell: means, title: Mean Microdialysis Histamine over Time, bars: se, panel_by: AVISIT}
              - id: f-2.18
                shell: profiles
                title: Microdialysis Histamine over Time by Participant
                page_by: [PARAM, AVISIT]
                panel_by: SUBJID
                panels: 9
                series: GROUP
          - id: l-9
            shell: listing
            title: Microdialysis Histamine Results
            keys: [SUBJID, AVISIT]
            columns: [CHALL, {show: LBSTRESC, across: ATPT, label: Histamine (ng/mL)}]
      - id: t-2.27
        shell: summary
        title: Maximum Microdialysis Histamine and Time to Maximum
        where: PARAMCD <> 'HISTAMIN'
        rows: [AVISIT, GROUP]
        statistics: *usual
