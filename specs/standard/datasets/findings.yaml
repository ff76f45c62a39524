class: BASIC DATA STRUCTURE
structure: One record per subject per parameter per analysis timepoint per source or derived record
keys: [STUDYID, USUBJID, PARAMCD, BASETYPE, ADT, ADTM, VISITNUM, AVISITN, ATPTN, DTYPE, --SEQ, SRCRECS]
baseline:
  last_before: TRTSDTM
  # _RECENCY is what the recorded times say of which candidate is last. The rest settles what they leave open.
  order: [_RECENCY, "VISITNUM?", "ATPTN?", "ADT?", "ADTM?"]
on_treatment: {from: TRTSDTM}
keep: [STUDYID, USUBJID, TRTP, TRTPN, TRTA, TRTAN, APERIOD, PARAMCD, PARAM, PARAMN, PARCAT1, AVISIT, AVISITN,
       ATPT, ATPTN, ADT, ADTM, ADY, AVAL, AVALC, AVALU, BASETYPE, BASE, BASEC, CHG, PCHG, ANRLO, ANRHI, ANRIND,
       BNRIND, ABLFL, APOBLFL, ANL01FL, DTYPE, VISIT, VISITNUM, --SEQ, --DTC, --STRESC]
variables:
  ADT: {date: {from: _DTC}}
  ADY: {study_day: ADT}
  ATPT: _TPT
  ATPTN: _TPTNUM
  ALLOQ: _LLOQ
  AULOQ: _ULOQ
  CHG: {only: APOBLFL = 'Y'}
  PCHG: {only: APOBLFL = 'Y'}
  # One record for each visit and time point: the nearest to a window's target, and then the last.
  ANL01FL:
    flag:
      by: [PARAMCD, "BASETYPE?", "APERIOD?", "_SERIES?", AVISITN, "_POINTN?", "_POINT?"]
      where: AVISITN IS NOT NULL AND _USABLE = 'Y'
      last: ["ABLFL?", "AWTDIFF? DESC", _WHEN, "ADTM?", "VISITNUM?"]
  LVOTFL:
    flag:
      by: [PARAMCD, "BASETYPE?", "_SERIES?"]
      where: ONTRTFL = 'Y' AND _USABLE = 'Y'
      last: [_WHEN, "ADTM?", "VISITNUM?", "ATPTN?", "DTYPE? DESC"]
