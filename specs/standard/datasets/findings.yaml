class: BASIC DATA STRUCTURE
structure: One record per subject per parameter per analysis timepoint per source or derived record
keys: [STUDYID, USUBJID, PARAMCD, BASETYPE, ADT, ADTM, VISITNUM, AVISITN, ATPTN, DTYPE, --SEQ, SRCRECS]
baseline:
  last_before: TRTSDTM
  # With no time to go by, a record on the day of the dose is before it, unless its time point says otherwise.
  same_day: >-
    CASE WHEN _TPT ~* 'post|after (the )?(dos|start|infus|inject|study|drug|admin|treat)|end of' THEN FALSE
         WHEN _TPT IS NULL OR _TPT ~* 'pre|before|prior|baseline|lying|sitting|standing|supine|rest' THEN TRUE
         ELSE _TPT !~* '(^|[ +])[0-9.]*[1-9][0-9.]* ?(h|min)|(hour|hr|minute|min) ?0?[.]?[1-9]' END
  order: [ADT, "VISITNUM?", "ATPTN?", "ADTM?"]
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
      by: [PARAMCD, "BASETYPE?", AVISITN, "ATPTN?", "ATPT?"]
      where: AVISITN IS NOT NULL AND (AVAL IS NOT NULL OR AVALC IS NOT NULL)
      last: ["ABLFL?", "AWTDIFF? DESC", "ADT?", "ADTM?", "VISITNUM?"]
  LVOTFL:
    flag: {by: [PARAMCD, "BASETYPE?"], where: ONTRTFL = 'Y' AND AVAL IS NOT NULL, last: [ADT, "ADTM?", "VISITNUM?", "ATPTN?"]}
