# The endpoints of the Bayesian analysis, which come from two datasets and go into one table.
builder: other
label: Key Endpoints Analysis Dataset
structure: One record per patient per endpoint per analysis visit
plan: "13"
source:
  - {from: ADEFF, where: "PARAMCD IN ('PASI', 'PLSSI') AND (ABLFL = 'Y' OR DTYPE = 'MINIMUM')", set: {SRCDOM: "'ADEFF'"}}
  - from: ADPD
    where: PARAMCD IN ('LAG3EPI', 'LAG3DER', 'KI67EPID', 'THICK') AND AVISIT IN ('Baseline', 'Day 29') AND ANL01FL = 'Y'
    set: {SRCDOM: "'ADPD'"}
keys: [STUDYID, USUBJID, PARAMCD, AVISITN]
keep: [STUDYID, USUBJID, SUBJID, SAFFL, TRTA, ATRTGRP, ATRTCD, PARAMCD, PARAM, PARAMN, AVISIT, AVISITN, ADT, AVAL,
       BASE, CHG, ABLFL, SRCDOM]
variables:
  PARAMN: {type: integer, map: {from: PARAMCD, values: {PASI: 1, PLSSI: 2, LAG3EPI: 3, LAG3DER: 4, KI67EPID: 5, THICK: 6}}}
