extends: occurrences
label: Adverse Events Analysis Dataset
structure: One record per subject per adverse event
source: AE
add: [ADURN, ADURU, TRTEMFL, ASEV, ASEVN, AREL, AOCCFL, AOCCSFL, AOCCPFL]
variables:
  ASEV: UPPER(AESEV)
  AREL: AEREL
  AOCCFL: {flag: {where: TRTEMFL = 'Y'}}
  AOCCSFL: {flag: {where: TRTEMFL = 'Y'}}
  AOCCPFL: {flag: {where: TRTEMFL = 'Y'}}
  AOCCIFL: {flag: {by: [], where: TRTEMFL = 'Y', first: [ASEVN DESC, _ONSET NULLS LAST, _WHEN, _SEQ]}}
