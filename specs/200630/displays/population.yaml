# Section 6. Each entry is made for healthy volunteers and then for patients.
defaults: {shell: overview, for_each: parts}
displays:
  - id: [t-1.1, t-1.2]
    title: Subject Disposition
    rows:
      - {label: Completed, count: EOSSTT = 'COMPLETED'}
      - {label: Withdrawn, count: EOSSTT = 'DISCONTINUED', variable: REASON}
    variables: {REASON: INITCAP(DCSREAS)}

  - id: [t-1.3, t-1.4]
    title: Reasons for Screen Failure
    population: Screened
    for_each: parts_pooled
    rows:
      - {label: Randomised, count: RANDFL = 'Y'}
      - {label: Failed screening, count: SCRFDT IS NOT NULL, variable: SCRFREAS}
    footnotes: &cutoff A screen failure counts as a healthy volunteer if screened before 2 June 2016, and otherwise as a patient.

  - id: [t-1.5, t-1.6]
    shell: events
    title: Important Protocol Deviations
    dataset: ADDV
    where: DVIMP = 'Y'
    terms: DVDECOD
    any_label: Any important deviation

  - id: [t-1.7, t-1.8]
    title: Analysis Populations
    population: Screened
    for_each: parts_screened
    rows:
      - {label: Screened, count: SCRNFL = 'Y'}
      - {label: Randomised, count: RANDFL = 'Y'}
      - {label: Safety, count: SAFFL = 'Y'}
      - {label: Pharmacokinetic, count: PKFL = 'Y'}
    footnotes: ["Groups are by the treatment received, so those who were not dosed are in the total alone.", *cutoff]

  - id: [t-1.9, t-1.10]
    title: Demographic Characteristics
    variables:
      AGEGR1: {label: Age group (years), values: ["<18", 18 to 65, 66 to 75, ">75"]}
    decimals: {BMIBL: 1}
    rows:
      - SEX
      - AGE
      - AGEGR1
      - {variable: ETHNIC, label: Ethnicity}
      - {variable: HEIGHTBL, label: Height (cm)}
      - {variable: WEIGHTBL, label: Weight (kg)}
      - {variable: BMIBL, label: BMI (kg/m2)}

  - id: [t-1.11, t-1.12]
    title: Race and Racial Combinations
    zero_rows: false
    variables: {DETAIL: "COALESCE(INITCAP(RACE1) || ' and ' || INITCAP(RACE2), RACEDET)"}
    rows: {variable: RACE, label: Race, rows: DETAIL}

  - id: [t-1.13, t-1.14]
    title: Age Ranges
    variables:
      AGEGR2: {label: Age (years), values: ["<18", 18 to 64, 65 to 84, ">=85"]}
    rows: AGEGR2

  - shell: listing
    keys: [ATRTGRP, SUBJID]
    for_each: parts_pooled
    variants:
      - id: [l-1, l-2]
        title: Demographic Characteristics
        columns:
          - COHORT
          - {show: BRTHDTC, label: Year of Birth}
          - AGE
          - SEX
          - ETHNIC
          - HEIGHTBL
          - WEIGHTBL
          - {show: BMIBL, decimals: 1}
          - ADASTAT
      - id: [l-64, l-65]
        title: Randomised and Actual Treatments
        keys: [SITEID, SUBJID]
        columns:
          - COHORT
          - RANDNUM
          - RANDDT
          - {show: TRTGRP, label: Randomised Treatment}
          - {show: ATRTGRP, label: Actual Treatment}
          - {show: CASE WHEN TRTGRP <> ATRTGRP THEN 'Yes' END, label: Deviation}
      - id: [l-66, l-67]
        title: Reasons for Withdrawal from the Study
        where: EOSSTT = 'DISCONTINUED'
        columns: [{show: TRTSDT, label: Date of Dose}, {show: EOSDT, label: Date of Withdrawal}, {show: EOSDY, label: Study Day},
                  {show: DCSREAS, label: Reason}, {show: DCSREASP, label: Detail}]
      - id: [l-68, l-69]
        title: Reasons for Screen Failure
        population: Screened
        where: SCRFDT IS NOT NULL
        keys: [SITEID, SUBJID]
        columns: [SCRDT, SCRFDT, SCRFREAS]
        footnotes: *cutoff
      - id: [l-70, l-71]
        title: Important Protocol Deviations
        dataset: ADDV
        where: DVIMP = 'Y'
        columns: [{show: DVSTDTC, label: Date}, {show: ASTDY, label: Study Day}, {show: DVDECOD, label: Category},
                  {show: DVTERM, label: Deviation}]
      - id: [l-72, l-73]
        title: Deviations from the Inclusion and Exclusion Criteria
        dataset: ADIE
        columns: [{show: IECAT, label: Type}, {show: IETESTCD, label: Number}, {show: IETEST, label: Criterion}]
      - id: [l-74, l-75]
        title: Race
        columns: [RACE, RACEDET, {show: RACE1 || ' and ' || RACE2, label: Combination}]
      # The plan names the Safety population, in which nobody could be excluded from Safety.
      - id: [l-76, l-77]
        title: Exclusions from an Analysis Population
        population: Screened
        where: (RANDFL = 'Y' OR TRTSDT IS NOT NULL) AND (SAFFL = 'N' OR PKFL = 'N')
        keys: [TRTGRP, SUBJID]
        columns:
          - {show: "CASE WHEN SAFFL = 'N' THEN 'Safety, PK' ELSE 'PK' END", label: Excluded From}
          - show: CASE WHEN RANDFL = 'N' THEN 'Dosed but not randomised' WHEN SAFFL = 'N' THEN 'Not dosed' ELSE 'No PK result' END
            label: Reason
        footnotes: Subjects who were neither randomised nor dosed are not listed.
      - id: [l-78, l-79]
        title: Medications by Generic Term
        dataset: ADCM
        sort: [ASTDT, CMSEQ]
        columns:
          - {show: [CMDECOD, CMTRT], label: Generic Term / Reported Name}
          - {show: CMINDC, label: Indication}
          - {show: [CMDOSE, CMDOSU], label: Dose / Unit}
          - {show: [CMDOSFRQ, CMROUTE], label: Frequency / Route}
          - {show: [CMSTDTC, "COALESCE(CMENDTC, CMENRTPT)"], label: Start / End}
          - {show: APHASE, label: Phase}
        footnotes: "Prior: ended more than 28 days before screening. Off treatment: started after the last scheduled visit."
