builder: adtte
label: Time to First Dermatologic Event
keep: [STUDYID, SITEID, USUBJID, AGE, AGEGR1, AGEGR1N, RACE, RACEN, SEX, TRTSDT, TRTEDT, TRTDUR, TRTP, TRTA, TRTAN, PARAM,
       PARAMCD, AVAL, STARTDT, ADT, CNSR, EVNTDESC, SRCDOM, SRCVAR, SRCSEQ, SAFFL]
parameters:
  TTDE:
    label: Time to First Dermatologic Event
    start: TRTSDT
    # The description is spelled as in the official dataset.
    events: {from: ADAE, where: AOCC01FL = 'Y', date: ASTDT, description: Dematologic Event Occured}
    censors: {from: ADSL, date: RFENDT, description: Study Completion Date}
variables:
  TRTDUR: {label: Duration of treatment (days), sql: TRTDURD}
