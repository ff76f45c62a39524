extends: findings
label: Exposure Analysis Dataset
structure: One record per subject per parameter per dosing interval
source: EX
baseline: null
keys: [STUDYID, USUBJID, PARAMCD, ASTDT, --SEQ, SRCRECS]
keep: [STUDYID, USUBJID, TRTP, TRTPN, TRTA, TRTAN, APERIOD, PARAMCD, PARAM, PARAMN, PARCAT1, AVAL, AVALC, AVALU,
       ASTDT, ASTDTM, ASTDY, AENDT, AENDTM, AENDY, VISIT, VISITNUM, --SEQ, --TRT]
variables:
  ASTDT: {date: {from: _STDTC, end: _ENDTC}}
  AENDT: {date: {from: _ENDTC, to: last, start: ASTDT}}
  ASTDY: {study_day: ASTDT}
  AENDY: {study_day: AENDT}
  ADT: ASTDT
  ADTM: ASTDTM
