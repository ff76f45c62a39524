builder: adae
keep: [STUDYID, SITEID, USUBJID, TRTA, TRTAN, AGE, AGEGR1, AGEGR1N, RACE, RACEN, SEX, SAFFL, TRTSDT, TRTEDT, ASTDT, ASTDTF,
       ASTDY, AENDT, AENDY, ADURN, ADURU, AETERM, AELLT, AELLTCD, AEDECOD, AEPTCD, AEHLT, AEHLTCD, AEHLGT, AEHLGTCD,
       AEBODSYS, AESOC, AESOCCD, AESEV, AESER, AESCAN, AESCONG, AESDISAB, AESDTH, AESHOSP, AESLIFE, AESOD, AEREL, AEACN,
       AEOUT, AESEQ, TRTEMFL, AOCCFL, AOCCSFL, AOCCPFL, AOCC02FL, AOCC03FL, AOCC04FL, CQ01NAM, AOCC01FL]
on_treatment: {from: TRTSDT}
queries:
  CQ01:
    name: DERMATOLOGIC EVENTS
    where: >-
      AEDECOD ~ 'APPLICATION|DERMATITIS|ERYTHEMA|BLISTER'
      OR (AEBODSYS = 'SKIN AND SUBCUTANEOUS TISSUE DISORDERS' AND AEDECOD NOT IN ('COLD SWEAT', 'HYPERHIDROSIS', 'ALOPECIA'))
variables:
  ASTDT: {date: {impute: day}}
  ADURN: {only: ASTDTF IS NULL}
  ADURU: {sql: "'DAY'", only: ADURN IS NOT NULL}
  AOCC01FL:
    label: 1st Occurrence 01 Flag for CQ01
    flag: {by: [], where: TRTEMFL = 'Y' AND CQ01NAM IS NOT NULL, first: [ASTDT, AESEQ]}
  AOCC02FL:
    label: 1st Occurrence 02 Flag for Serious
    flag: &serious {by: [], where: TRTEMFL = 'Y' AND AESER = 'Y', first: [ASTDT, AESEQ]}
  AOCC03FL: {label: 1st Occurrence 03 Flag for Serious SOC, flag: {<<: *serious, by: AEBODSYS}}
  AOCC04FL: {label: 1st Occurrence 04 Flag for Serious PT, flag: {<<: *serious, by: [AEBODSYS, AEDECOD]}}
