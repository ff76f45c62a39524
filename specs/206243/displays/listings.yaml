# Sections 10.8.10 and 10.8.11. Variables in [brackets] share a column. Dates are shown as they were recorded.
defaults:
  shell: listing
  population: Screened
  page_by: GROUP
  keys: [&subject [SITEID, SUBJID], &person [AAGE, SEX, RACEDET]]

displays:
  # Disposition
  - id: l-1
    title: Subjects Who Failed Screening, with the Reason
    where: SCRFFL = 'Y'
    columns: [SCRFDT, SCRFREAS]

  - id: l-2
    title: Subjects Who Withdrew from the Study, with the Reason
    where: EOSSTT = 'DISCONTINUED'
    columns:
      - {show: [EOSDT, EOSDY], label: "Date of Withdrawal/\nStudy Day"}
      - {show: DCSREAS, label: Reason}
      - {show: DCSREASP, label: Detail}

  - id: l-3
    title: Subjects Who Stopped the Sugar Test Material, with the Reason
    where: DCTREAS IS NOT NULL
    columns:
      - {show: [TRTEDT, TRTEDY], label: "Date of Last Dose/\nStudy Day"}
      - {show: STMDOSES, label: Doses Taken}
      - {show: DCTREAS, label: Reason}
      - {show: DCTREASP, label: Detail}

  - id: l-4
    title: Doses of Sugar Test Material
    dataset: ADEX
    sort: ASTDT
    columns:
      - VISIT
      - {show: ASTDT, label: Start Date}
      - {show: "SUBSTR(EXSTDTC, 12)", label: Start Time}
      - ASTDY
      - {show: EXDOSE, across: EXTRT, label: Dose (g)}

  # Deviations and populations
  - id: l-5
    title: Important Protocol Deviations
    dataset: ADDV
    where: DVIMP = 'Y'
    columns:
      - {show: [DVSTDTC, ASTDY], label: "Date/\nStudy Day"}
      - {show: DVDECOD, label: Category}
      - {show: DVTERM, label: Deviation}
      - {show: DVEXCL, label: Excluded from}

  - id: l-6
    title: Subjects Who Did Not Meet the Eligibility Criteria
    dataset: ADIE
    columns:
      - {show: PARCAT1, label: Type}
      - {show: PARAMCD, label: Number}
      - {show: PARAM, label: Criterion}
      - {show: SCRFFL, label: Failed Screening}

  - id: l-7
    title: Subjects Left Out of an Analysis Population
    where: EVALFL = 'N'
    columns:
      - {show: SAFFL, label: Safety, span: In the Population}
      - {show: EVALFL, label: Evaluable, span: In the Population}
      - {show: EXCLREAS, label: Reason}

  # Demography and history
  - id: l-8
    title: Demographic and Baseline Characteristics
    keys: [SITEID, SUBJID]
    columns:
      - {show: EXTRACT(YEAR FROM BRTHDT), label: Year of Birth}
      - AAGE
      - SEX
      - ETHNIC
      - HEIGHTBL
      - {show: WEIGHTBL, decimals: 1}
      - {show: BMIBL, decimals: 1}
      - {show: TBSA, decimals: 1}
      - {show: BAUX, decimals: 1}
    footnotes: Age is at screening, with every birthday taken as 30 June. The Baux score is age plus the area burned.

  - id: l-9
    title: Race
    keys: [SITEID, SUBJID]
    columns: [{show: RACECOMB, label: Race}, RACEDET]

  - id: l-10
    title: Prior and Concomitant Medications
    dataset: ADCM
    sort: ASTDT
    columns:
      - {show: [CMDECOD, CMTRT], label: "Generic Name/\nReported Name"}
      - {show: CMINDC, label: Indication}
      - {show: ["CMDOSE || ' ' || CMDOSU", CMDOSFRQ, CMROUTE], label: "Dose/\nFrequency/\nRoute"}
      - {show: [CMSTDTC, CMSTDY], label: "Start/\nStudy Day"}
      - {show: ["COALESCE(CMENDTC, CMENRTPT)", CMENDY], label: "End/\nStudy Day"}
      - APHASE
    footnotes: A medication is prior if it ended more than 28 days before screening, and otherwise concomitant.

  - id: l-11
    title: Use of Tobacco and Alcohol
    dataset: ADSU
    keys: [SITEID, SUBJID]
    columns:
      - VISIT
      - {show: SUHIST, label: History, span: Smoking, where: &smoked SUTRT = 'SMOKED TOBACCO'}
      - {show: SUENDTC, label: Last Smoked, span: Smoking, where: *smoked}
      - {show: SUHIST, label: History, span: Smokeless Tobacco, where: &smokeless SUTRT = 'SMOKELESS TOBACCO'}
      - {show: SUENDTC, label: Last Used, span: Smokeless Tobacco, where: *smokeless}
      - {show: SUOCCUR, label: Drinks, span: Alcohol, where: &alcohol SUTRT = 'ALCOHOL'}
      - {show: SUDOSE, label: Units a Week, span: Alcohol, where: *alcohol}
      - {show: SUENDTC, label: Drink Just Before the Study, span: Alcohol, where: *alcohol}

  - id: l-12
    title: Operations and Other Procedures
    dataset: ADPR
    sort: ASTDT
    columns:
      - {show: PRTRT, label: Procedure}
      - {show: PRINDC, label: Indication}
      - {show: [PRSTDTC, ASTDY], label: "Start/\nStudy Day"}
      - {show: PRENDTC, label: End}

  # Adverse and disease-related events
  - dataset: ADAE
    sort: ASTDT
    columns:
      - &event {show: [AEDECOD, AETERM], label: "Preferred Term/\nReported Term"}
      - &dates {show: [AESTDTC, AEENDTC], label: "Onset/\nResolution"}
      - {show: [ASTDY, ADURN], label: "Day of Onset/\nDuration (days)"}
      - {show: [AESEV, AESER, AEREL], label: "Intensity/\nSerious/\nRelated"}
      - {show: [AEOUT, AEACN, AEWD], label: "Outcome/\nSTM Action/\nWithdrew"}
    footnotes:
      - STM = sugar test material.
      - text: Where a date has no day, the day of onset and the duration rest on an imputed one.
        when: ASTDTF IS NOT NULL OR AENDTF IS NOT NULL
    variants:
      - {id: l-13, title: Adverse Events}
      - {id: l-16, title: Fatal Serious Adverse Events, where: AESER = 'Y' AND (AEOUT = 'FATAL' OR AESDTH = 'Y')}
      - id: l-19
        title: Adverse Events That Led to Withdrawal from the Study or to Stopping STM
        where: AEWD = 'Y' OR AEACN = 'DRUG WITHDRAWN'

  - dataset: ADAE
    page_by: []
    keys: [{show: AEBODSYS, label: System Organ Class}, {show: AEDECOD, label: Preferred Term}]
    variants:
      - id: l-14
        title: Subjects with Each Adverse Event
        columns: [GROUP, {show: SUBJID, summary: count, label: n}, {show: SUBJID, summary: list, label: Subjects}]
      - id: l-15
        title: How Reported Adverse Events Were Coded
        columns: {show: AETERM, label: Reported Term}
        distinct: true

  - id: l-17
    title: Disease-Related Events in Thermally Injured Subjects
    dataset: ADCE
    subjects: STUDYGRP = 'TI'
    sort: ASTDT
    columns:
      - {show: CETERM, label: Reported Term}
      - {show: CESTDTC, label: Onset}
      - ASTDY
      - {show: CEENDTC, label: Resolution}
      - {show: ADURN, label: Duration (days)}
      - {show: CESEV, label: Intensity}

  - id: l-18
    title: Why Each Serious Adverse Event Was Serious
    dataset: ADAE
    where: AESER = 'Y'
    keys: [SITEID, SUBJID]
    columns:
      - *event
      - *dates
      - {show: AESDTH, label: Death}
      - {show: AESLIFE, label: Threat to Life}
      - {show: AESHOSP, label: Hospital Stay}
      - {show: AESDISAB, label: Disability}
      - {show: AESCONG, label: Birth Defect}
      - {show: AESMIE, label: Medically Important}

  # Laboratory tests and vital signs. DTYPE marks the mean of replicates, which are listed themselves.
  - dataset: ADLB
    where: DTYPE IS NULL
    sort: [PARCAT1, LBTEST, ADTM]
    variants:
      - id: l-20
        title: Laboratory Results
        where: PARCAT1 IN ('HEMATOLOGY', 'CHEMISTRY')
        columns:
          - &test {show: PARAM, label: Test}
          - VISIT
          - &taken {show: LBDTC, label: Date and Time}
          - ADY
          - &result {show: LBSTRESC, label: Result}
          - {show: ANRLO, label: Low, span: Normal Range}
          - {show: ANRHI, label: High, span: Normal Range}
          - {show: ANRIND, label: Flag, span: Normal Range}
      - id: l-21
        title: Laboratory Results Reported as Text
        where: PARCAT1 <> 'URINALYSIS' AND LBSTRESC !~ '^-?[0-9.]+$'
        columns: [*test, VISIT, *taken, ADY, *result, {show: AVAL, label: Imputed Value}]
        footnotes: Urinalysis is in Listing 22.
      - id: l-22
        title: Urinalysis
        where: PARCAT1 = 'URINALYSIS'
        sort: [ADTM, LBMETHOD, LBTEST]
        columns: [VISIT, *taken, ADY, {show: LBMETHOD, label: Method}, *test, *result]

  - id: l-23
    title: Vital Signs
    dataset: ADVS
    where: DTYPE IS NULL
    sort: ADTM
    columns:
      - VISIT
      - {show: VSDTC, label: Date and Time}
      - ADY
      - {show: VSSTRESC, across: PARAM, summary: list, label: ""}

  # Endpoints
  - id: l-24
    title: Sugars in Urine, Their Fractional Excretion, and the Lactulose/Mannitol Ratio
    dataset: ADEFF
    where: PARAMCD <> 'VOLUME' AND VISIT IS NOT NULL
    # Too wide for the usual first columns, so each subject heads a page.
    variables:
      WHO: {label: Site/Age/Sex/Race Detail, sql: "CONCAT_WS('/', SITEID, CAST(AAGE AS INT), SEX, RACEDET)"}
    page_by: [GROUP, SUBJID, WHO]
    keys: VISIT
    columns:
      - ATPT
      - {show: [ADT, ADY], label: "Date/\nStudy Day"}
      - {show: URINEVOL, label: Urine (L), decimals: 3}
      - {show: LBSTRESC, where: PARAMCD = 'LACTULOS', label: L, <<: &urine {span: In Urine (ug/L), summary: list}}
      - {show: LBSTRESC, where: PARAMCD = 'MANNITOL', label: M, <<: *urine}
      - {show: LBSTRESC, where: PARAMCD = 'SUCRALOS', label: S, <<: *urine}
      - {show: AVAL, where: PARAMCD = 'FELACT', label: L, span: Fractional Excretion}
      - {show: AVAL, where: PARAMCD = 'FEMANN', label: M, span: Fractional Excretion}
      - {show: AVAL, where: PARAMCD = 'FESUCR', label: S, span: Fractional Excretion}
      - {show: AVAL, where: PARAMCD = 'LMRATIO', label: L/M}
      - {show: CHG, where: PARAMCD = 'LMRATIO', label: L/M, span: Change}
      - {show: CHG, where: PARAMCD = 'FESUCR', label: S, span: Change}
      - {show: PCHG, where: PARAMCD = 'LMRATIO', label: L/M, span: "% Change"}
      - {show: PCHG, where: PARAMCD = 'FESUCR', label: S, span: "% Change"}
    decimals: {AVAL: 4, CHG: 4, PCHG: 1}
    footnotes:
      - L = lactulose, M = mannitol, S = sucralose. Changes are from Day 1, for S in its fractional excretion.
      - The volume for 0-24 hours is missing if that of either collection is. The date is that of the collection's end.
      - {text: A concentration of <x counts as x less one in its last decimal place., when: LOQIND = 'BELOW'}

  - id: l-25
    title: Biomarkers
    dataset: ADPD
    keys: [*subject, *person, {show: PARAM, label: Biomarker (Unit)}]
    sort: [VISITNUM, ADTM]
    columns:
      - VISIT
      - {show: ADT, label: Date}
      - ADY
      - {show: "COALESCE(LBSTRESC, DTYPE)", label: Result as Reported}
      - {show: AVAL, label: Numeric Value}
      - {show: CHG, label: Change}
      - {show: PCHG, label: "% Change", decimals: 1}
    footnotes:
      - Changes are from Day 1.
      - {text: AVERAGE is the mean of the visit's replicates., when: DTYPE = 'AVERAGE'}

  - id: l-26
    title: Time to Wound Recovery in Thermally Injured Subjects
    dataset: ADTTE
    subjects: STUDYGRP = 'TI'
    columns:
      - VISIT
      - {show: STARTDT, label: Screening Date}
      - {show: CASE WHEN CNSR = 0 THEN ADT END, label: Date of Recovery}
      - {show: CASE WHEN CNSR = 0 THEN AVAL END, label: Time to Recovery (days)}
      - {show: CASE WHEN CNSR = 1 THEN ADT END, label: Last Seen Unhealed}
    footnotes: Recovery is 95% healing. The time counts both the day of screening and that of recovery.

  - id: l-27
    title: Subject Characteristics
    dataset: ADSC
    sort: SCSEQ
    columns: [{show: PARAM, label: Characteristic}, {show: SCSTRESC, label: Result}]
