class: BASIC DATA STRUCTURE
label: PK Parameters Analysis Dataset
structure: One record per subject per analyte per profile per parameter
source: ADPK
on_treatment: {from: TRTSDTM}
nca: {time: MRRLT, dose: DOSEA, dose_unit: DOSEU}
keys: [STUDYID, USUBJID, ANALYTE, PARAMCD]
keep: [STUDYID, USUBJID, TRTP, TRTPN, TRTA, TRTAN, APERIOD, ANALYTE, PARAMCD, PARAM, PARAMN, AVAL, AVALU, DOSEA, DOSEU,
       SRCRECS]
