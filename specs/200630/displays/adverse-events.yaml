# Section 7.1
defaults: {dataset: ADAE}
displays:
  - shell: events
    where: TRTEMFL = 'Y'
    for_each: parts_total
    footnotes:
      - Events count if they started between the dose and the last scheduled visit.
      - ADA status is that at screening. A combined group has subjects of either status, and Total Active has all doses.
    variants:
      - {id: [t-3.1, t-3.2], title: Treatment-Emergent Adverse Events}
      - {id: [t-3.3, t-3.4], title: Drug-Related Adverse Events, where: &related AREL = 'Y'}
      - id: [t-3.6, t-3.7]
        title: Common Adverse Events
        terms: AEDECOD
        common: {subjects: 2}
        any_label: Any common event
        footnotes: A common event is one that at least 2 subjects had in any one group, leaving aside the pooled groups.
      - {id: [t-3.10, t-3.11], title: Serious Adverse Events, where: AESER = 'Y', terms: AEDECOD}
      - id: t-3.5
        title: Treatment-Emergent Adverse Events in Subjects Who Were ADA-Positive at Screening
        for_each: []
        subjects: ADASTAT = 'ADA Positive'
        groups:
          columns:
            {Placebo for HV: ATRTCD = 1, 0.15mg/kg: ATRTCD = 7, Placebo for PSO: ATRTCD = 9, 0.5mg/kg: ATRTCD = 10,
             1.5mg/kg: ATRTCD = 11, 5mg/kg: ATRTCD = 12}
      - id: t-3.8
        title: Treatment-Emergent Adverse Events with Placebo and with Any Dose, in Each Part
        for_each: []
        groups:
          columns:
            Placebo for HV: ATRTCD = 1
            Total Active (HV): PART = 'A' AND DOSE > 0
            Placebo for PSO: ATRTCD = 9
            Total Active (PSO): PART = 'B' AND DOSE > 0
      - for_each: []
        title_suffix: in Healthy Volunteers and Patients with Psoriasis
        groups:
          columns:
            Placebo for HV: ATRTCD = 1
            0.0003 mg/kg: ATRTCD = 2
            0.0015 mg/kg: ATRTCD = 3
            0.0075 mg/kg: ATRTCD = 4
            0.04 mg/kg: ATRTCD = 5
            0.15 mg/kg (ADA-ve): ATRTCD = 6
            0.15 mg/kg (ADA+ve): ATRTCD = 7
            Total Active (HV): PART = 'A' AND DOSE > 0
            Placebo for PSO: ATRTCD = 9
            0.5 mg/kg: ATRTCD = 10
            1.5 mg/kg: ATRTCD = 11
            5 mg/kg: ATRTCD = 12
            Total Active (PSO): PART = 'B' AND DOSE > 0
        variants:
          - {id: t-3.36, title: Drug-Related Adverse Events, where: *related}
          - {id: t-3.37, title: Treatment-Emergent Adverse Events}

  - id: t-3.9
    shell: listing
    title: System Organ Classes, Preferred Terms and Reported Terms of Adverse Events
    keys: [&soc {show: AEBODSYS, label: System Organ Class}, &term {show: AEDECOD, label: Preferred Term}]
    columns: {show: AETERM, label: Reported Term}
    distinct: true

  - id: [l-3, l-4]
    shell: listing
    title: Subjects with Each Treatment-Emergent Adverse Event
    for_each: parts_pooled
    where: TRTEMFL = 'Y'
    keys: [*soc, *term]
    columns: [ATRTGRP, {show: SUBJID, summary: count, label: n}, {show: SUBJID, summary: list, label: Subjects}]

  - shell: listing
    for_each: parts_pooled
    keys: {show: [ATRTGRP, SUBJID, AGE || ' / ' || SEX], label: Treatment / Subject / Age / Sex}
    sort: [ASTDT, AESEQ]
    columns:
      - {show: [AEDECOD, AETERM], label: Preferred Term / Reported Term}
      - {show: [AESTDTC, AEENDTC], label: Start / End}
      - {show: [ASTDY, ADURN], label: Study Day / Duration (days)}
      - {show: [AESEV, AEOUT], label: Intensity / Outcome}
      - {show: [AESER, AEREL], label: Serious / Related}
      - {show: [AEACN, AEWD], label: Action / Withdrawn}
      - {show: APHASE, label: Phase}
    footnotes:
      - "Prior: started before the dose. Off treatment: started after the last scheduled visit."
      - {text: "Dates are as recorded. Where one lacks its day, study day and duration use an imputed day.", when: ASTDTF = 'D' OR AENDTF = 'D'}
    variants:
      - {id: [l-5, l-6], title: All Adverse Events}
      - {id: [l-7, l-8], title: Serious Adverse Events, where: AESER = 'Y'}
      - {id: [l-9, l-10], title: Adverse Events That Led to Withdrawal, where: AEWD = 'Y'}
