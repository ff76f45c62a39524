builder: findings
label: Microdialysis Histamine Analysis Dataset
structure: One record per subject per parameter per visit per challenge per time point
plan: "4.4"
source: LB
where: LBCAT = 'MICRODIALYSIS'
keys: [STUDYID, USUBJID, PARAMCD, AVISITN, CHALLN, ATPTN]
add: [CHALL, CHALLN]
drop: [PCHG, ANRLO, ANRHI, ANRIND, BNRIND, ANL01FL, LOQIMPFL]
limits: {below: missing, plan: "6.2.7"}
parameters:
  HISTAMIN: {unit: ng/mL, plan: "4.4"}
  HISTMAX:
    <<: &challenge {of: HISTAMIN, where: ATPTN > 0, by: [AVISITN, CHALLN], carry: CHALL, plan: "4.4"}
    label: Maximum Histamine (ng/mL)
    summary: MAX(AVAL)
    unit: ng/mL
  HISTTMAX: {<<: *challenge, label: Time to Maximum Histamine (min), function: time_to_maximum, uses: ATPTN, unit: min}
baseline: {last_before: null, where: ATPTN < 0, order: ATPTN, plan: "4.1.2"}
variables:
  _CHALLENGE: LBSCAT
  AVISIT: {sql: INITCAP(VISIT), codelist: [Challenge Visit 1, Challenge Visit 2], plan: "6.2.4"}
  BASETYPE: {sql: "'Before ' || CHALL || ', ' || AVISIT", plan: "4.1.2"}
  APOBLFL: {when: ATPTN > 0}
