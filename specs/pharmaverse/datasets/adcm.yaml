builder: adcm
add: [TRTP, ASTTMF, AENTMF, ADURN, ADURU, APHASEN]
on_treatment: {from: TRTSDT, until: TRTEDT, overlap: false}
variables:
  ASTDT: {date: {impute: month, time: first, not_before: TRTSDT}}
  AENDT: {date: {impute: month, time: last, not_after: [DTHDT, EOSDT]}}
  ADURU: {sql: "'days'", only: ADURN IS NOT NULL}
  ANL01FL: {when: ONTRTFL = 'Y'}
  AOCCPFL: {flag: {by: CMDECOD, where: ANL01FL = 'Y', first: [ASTDTM NULLS LAST, CMSEQ]}}
  APHASE: {categories: {Pre-Treatment: PREFL = 'Y', On-Treatment: ONTRTFL = 'Y', Follow-Up: FUPFL = 'Y'}}
