class: BASIC DATA STRUCTURE
label: Time to Event Analysis Dataset
structure: One record per subject per parameter
source: ADSL
keys: [STUDYID, USUBJID, PARAMCD]
keep: [STUDYID, USUBJID, TRTP, TRTPN, TRTA, TRTAN, PARAMCD, PARAM, PARAMN, AVAL, STARTDT, ADT, CNSR, EVNTDESC, SRCDOM,
       SRCVAR, SRCSEQ]
