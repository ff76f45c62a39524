builder: findings
label: Wheal and Flare Readings Analysis Data
structure: One record per subject per parameter per visit per challenge per time point
plan: "4.2.1"
source: SR
# Not the sites with a microdialysis probe, nor controls that were then repeated.
where: SRCAT = 'WHEAL AND FLARE'
keys: [STUDYID, USUBJID, PARAMCD, AVISITN, CHALLN, ATPTN]
add: [CHALL, CHALLN, SROBJ, ASEQ]
drop: [AVALC, BASEC, PCHG, APOBLFL, ANL01FL]
other_tests: error
parameters:
  WHLAREA: &area
    label: Wheal Area (mm2)
    category: Wheal
    unit: mm2
    sql: PI() / 4 * WHLLDIAM * WHLODIAM
    by: [AVISITN, CHALLN, ATPTN]
    carry: [CHALL, SROBJ]
    incomplete: keep
    plan: "4.2.1, 6.2.7"
  WHLLDIAM: {category: Wheal, unit: mm, plan: "4.3.1"}
  WHLODIAM: {category: Wheal, unit: mm, plan: "4.3.1"}
  FLRAREA: {<<: *area, label: Flare Area (mm2), category: Flare, sql: PI() / 4 * FLRLDIAM * FLRODIAM}
  FLRLDIAM: {category: Flare, unit: mm, plan: "4.3.1"}
  FLRODIAM: {category: Flare, unit: mm, plan: "4.3.1"}
baseline: {last_before: null, where: CHALL = 'Saline', order: CHALLN, plan: "4.1.2"}
variables:
  _CHALLENGE: SROBJ
  AVISIT: {sql: INITCAP(VISIT), codelist: [Challenge Visit 1, Challenge Visit 2], required: true, plan: "6.2.4"}
  # The schedule that derive.py counts missing points against.
  ATPTN: {codelist: [0, 5, 10, 15, 20, 30, 40, 60, 90, 120], required: true, plan: "6.2.4"}
  BASETYPE: {sql: "'Saline, ' || AVISIT || ', ' || ATPT", plan: "4.1.2"}
  CHG: {only: CHALL <> 'Saline'}
