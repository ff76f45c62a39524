builder: findings
label: Escalation and Part II Criteria
structure: One record per subject per parameter
plan: "3.1, 3.2"
# Reading: peaks are over the values that the tables show after the challenge. Platelets count at any visit after it.
source:
  - {from: ADPD, where: "PARAMCD IN ('TNFA', 'IL6', 'TETPGDM', 'WBC') AND ANL01FL = 'Y' AND ONTRTFL = 'Y'"}
  - {from: ADLB, where: PARAMCD = 'PLAT' AND DTYPE IS NULL AND ONTRTFL = 'Y'}
baseline: null
final_where: PARCAT1 IN ('RESPONSE', 'ESCALATION', 'PART II')
keys: [STUDYID, USUBJID, PARAMN]
keep: [STUDYID, USUBJID, SUBJID, SAFFL, TRTA, TRTAN, AGENT, PARAMCD, PARAM, PARAMN, PARCAT1, AVAL, AVALC, SIGNS, ULQFL, SRCRECS]

parameters:
  # The thresholds below are in these units.
  TNFA: {unit: pg/mL}
  IL6: {unit: pg/mL}
  TETPGDM: {}
  WBC: {unit: cells/mL}
  PLAT: {unit: 10^9/L}

  TNFPEAK: &lps {label: Peak TNF-alpha (pg/mL), of: TNFA, by: [], summary: MAX(AVAL), where: AGENT = 'LPS', category: RESPONSE, plan: "3.1, 3.2"}
  TNFRISE: {<<: *lps, label: Greatest Rise in TNF-alpha (pg/mL), summary: MAX(CHG)}
  IL6PEAK: {<<: *lps, label: Peak IL-6 (pg/mL), of: IL6}
  IL6RISE: {<<: *lps, label: Greatest Rise in IL-6 (pg/mL), of: IL6, summary: MAX(CHG)}
  PGDMFOLD: {<<: *lps, label: Greatest Ratio of Tetranor-PGDM to Baseline, of: TETPGDM, summary: MAX(R2BASE)}
  WBCRISE: {<<: *lps, label: Greatest Rise in Leukocytes (10^9/L), of: WBC, summary: MAX(CHG) / 1000000, where: AGENT = 'GM-CSF'}
  PLATPEAK: {<<: *lps, label: Peak Platelets (10^9/L), of: PLAT, where: AGENT = 'GM-CSF'}

  # A criterion that a missing value leaves open has no result.
  STOPLPS: &stop
    label: Biomarker Criteria to Stop LPS
    # Reading: "3x over baseline" is at least three times the baseline.
    sql: TNFPEAK >= 100 AND TNFRISE >= 75 AND IL6PEAK >= 200 AND IL6RISE >= 100 AND PGDMFOLD >= 3
    by: []
    incomplete: keep
    category: ESCALATION
    plan: "3.1"
  STOPWBC: {<<: *stop, label: Leukocyte Criterion to Stop GM-CSF, sql: WBCRISE >= 5}
  STOPPLAT: {<<: *stop, label: Platelet Criterion to Stop GM-CSF, sql: PLATPEAK > 500}
  PART2LPS: &part2
    <<: *stop
    label: Criteria for Part II with LPS
    sql: TNFRISE < 50 AND IL6RISE < 50 AND PGDMFOLD < 1.3
    where: OPTDOSFL = 'Y'
    category: PART II
    plan: "3.2"
  PART2GM: {<<: *part2, label: Criterion for Part II with GM-CSF, sql: WBCRISE < 5}

variables:
  SIGNS:
    label: Adverse Clinical Signs
    lookup: {from: ADAE, where: TRTEMFL = 'Y' AND CQ01NAM IS NOT NULL, summary: "STRING_AGG(DISTINCT AEDECOD, ', ' ORDER BY AEDECOD)"}
    plan: "3.1"
  ULQFL:
    label: Peak May Be Above the ULQ Flag
    lookup: {from: ADPD, where: "PARAMCD IN ('TNFA', 'IL6', 'TETPGDM') AND ONTRTFL = 'Y' AND LOQIND = 'ABOVE'"}
    plan: "10.4.2"
