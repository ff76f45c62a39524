class: OCCURRENCE DATA STRUCTURE
structure: One record per subject per source record
keys: [STUDYID, USUBJID, --SEQ]
on_treatment: {from: TRTSDTM}
keep: [STUDYID, USUBJID, TRTA, TRTAN, APERIOD, "*", ASTDT, ASTDTM, ASTDTF, ASTDY, AENDT, AENDTM, AENDTF, AENDY]
variables:
  ASTDT: {date: {from: _STDTC, end: _ENDTC}}
  AENDT: {date: {from: _ENDTC, to: last, start: ASTDT}}
  ASTDY: {study_day: ASTDT}
  AENDY: {study_day: AENDT}
  ADT: {date: {from: _DTC}}
  ADY: {study_day: ADT}
  ADURN: AENDT - ASTDT + 1
  ADURU: {sql: "'DAYS'", only: ADURN IS NOT NULL}
  # A partial date that is not imputed sorts as the start of its period, and no date sorts last.
  _ONSET: COALESCE(STRFTIME(ASTDT, '%Y-%m-%d'), _STDTC)
  AOCCFL: {flag: {by: [], where: &occurred _OCCURRED = 'Y', first: &onset [_ONSET NULLS LAST, _WHEN, _SEQ]}}
  AOCCSFL: {flag: {by: _BODSYS, where: *occurred, first: *onset}}
  AOCCPFL: {flag: {by: ["_BODSYS?", _DECOD], where: *occurred, first: *onset}}
