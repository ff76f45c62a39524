builder: adlb
label: Analysis Dataset Lab Blood Chemistry
where: LBCAT = 'CHEMISTRY' AND VISIT ~ '^(SCREENING|WEEK|UNSCHEDULED)'
keys: [STUDYID, USUBJID, PARAMCD, AVISITN, LBSEQ]
keep: [STUDYID, SUBJID, USUBJID, TRTP, TRTPN, TRTA, TRTAN, TRTSDT, TRTEDT, AGE, AGEGR1, AGEGR1N, RACE, RACEN, SEX, COMP24FL,
       DSRAEFL, SAFFL, AVISIT, AVISITN, ADY, ADT, VISIT, VISITNUM, PARAM, PARAMCD, PARAMN, PARCAT1, AVAL, BASE, CHG, A1LO,
       A1HI, R2A1LO, R2A1HI, BR2A1LO, BR2A1HI, ANL01FL, ALBTRVAL, ANRIND, BNRIND, ABLFL, AENTMTFL, LBSEQ, LBNRIND, LBSTRESN]
parameters: {SODIUM: {number: 18}, K: {}, CL: {}, BILI: {}, ALP: {}, GGT: {}, ALT: {}, AST: {}, BUN: {test: UREAN, label: Blood Urea Nitrogen (mmol/L)}, CREAT: {},
             URATE: {}, PHOS: {}, CA: {}, GLUC: {}, PROT: {}, ALB: {}, CHOL: {}, CK: {}}
other_tests: error
baseline: {last_before: null, where: VISITNUM = 1}
records:
  - {add: copy, where: AENTMTFL = 'Y', visit: End of Treatment, visit_number: 99, inherit: [AENTMTFL, ANL01FL]}
variables:
  PARCAT1: "'CHEM'"
  AVISIT:
    sql: CASE WHEN VISITNUM = 1 THEN 'Baseline' WHEN VISIT LIKE 'WEEK%' THEN INITCAP(VISIT) END
  AVISITN: CASE WHEN AVISIT = 'Baseline' THEN 0 ELSE CAST(SUBSTR(AVISIT, 6) AS DOUBLE) END
  CHG: {only: ABLFL IS NULL}
  A1LO: LBSTNRLO
  A1HI: LBSTNRHI
  BR2A1LO: {label: Base Ratio to Analysis Range 1 Lower Lim, lookup: {from: ADLBC, by: [USUBJID, PARAMCD], where: ABLFL = 'Y', value: R2A1LO}}
  BR2A1HI: {label: Base Ratio to Analysis Range 1 Upper Lim, lookup: {from: ADLBC, by: [USUBJID, PARAMCD], where: ABLFL = 'Y', value: R2A1HI}}
  ALBTRVAL:
    label: Amount Threshold Range
    sql: GREATEST(ABS(AVAL - 1.5 * A1HI), ABS(0.5 * A1LO - AVAL))
  ANL01FL:
    flag: {by: PARAMCD, where: AVISITN BETWEEN 2 AND 24 AND AVAL IS NOT NULL, first: [ALBTRVAL DESC, VISITNUM]}
  ANRIND:
    codelist: [L, N, H]
    categories: {L: AVAL < 0.5 * A1LO, H: AVAL > 1.5 * A1HI}
    otherwise: N
  AENTMTFL:
    label: Last value in treatment visit
    flag: {by: PARAMCD, where: AVISITN BETWEEN 2 AND 24, last: VISITNUM}
