builder: findings
label: Wheal and Flare Endpoints Analysis Data
structure: One record per subject per parameter per visit per challenge
plan: "4.2.1, 4.3.1"
source: ADSR
final_where: PARCAT2 IS NOT NULL
keys: [STUDYID, USUBJID, PARAMCD, AVISITN, CHALLN]
keep: [STUDYID, USUBJID, PART, TRTA, PARAMCD, PARAM, PARAMN, PARCAT1, PARCAT2, AVISIT, AVISITN, CHALL, CHALLN, ADT, ADY,
       AVAL, AVALC, AVALU, BASETYPE, BASE, CHG, ABLFL, SRCRECS]
parameters:
  WHLAUC: &auc
    label: Wheal Area AUC (mm2*min)
    of: WHLAREA
    function: auc
    unit: mm2*min
    uses: ATPTN
    by: &challenge [AVISITN, CHALLN]
    carry: CHALL
    plan: "4.2.1, 6.2.7"
  FLRAUC: {<<: *auc, label: Flare Area AUC (mm2*min), of: FLRAREA, plan: "4.3.1, 6.2.7"}

  WHLAMAX: &max
    {label: Maximum Wheal Area (mm2), of: WHLAREA, summary: MAX(AVAL), unit: mm2, by: *challenge, carry: CHALL, plan: "4.3.1"}
  WHLATMAX: &tmax
    {<<: *auc, label: Time to Maximum Wheal Area (min), function: time_to_maximum, unit: min, plan: "4.3.1, 6.2.4"}
  WHLATDIS: &tdis
    {<<: *auc, label: Time to Disappearance of Wheal Area (min), function: time_to_disappearance, unit: min, plan: "4.3.1"}

  WHLLMAX: {<<: *max, label: Maximum Wheal Longest Diameter (mm), of: WHLLDIAM, unit: mm}
  WHLLTMAX: {<<: *tmax, label: Time to Maximum Wheal Longest Diameter (min), of: WHLLDIAM}
  WHLLTDIS: {<<: *tdis, label: Time to Disappearance of Wheal Longest Diameter (min), of: WHLLDIAM}

  WHLOMAX: {<<: *max, label: Maximum Wheal Orthogonal Diameter (mm), of: WHLODIAM, unit: mm}
  WHLOTMAX: {<<: *tmax, label: Time to Maximum Wheal Orthogonal Diameter (min), of: WHLODIAM}
  WHLOTDIS: {<<: *tdis, label: Time to Disappearance of Wheal Orthogonal Diameter (min), of: WHLODIAM}

  FLRAMAX: {<<: *max, label: Maximum Flare Area (mm2), of: FLRAREA}
  FLRATMAX: {<<: *tmax, label: Time to Maximum Flare Area (min), of: FLRAREA}
  FLRATDIS: {<<: *tdis, label: Time to Disappearance of Flare Area (min), of: FLRAREA}

  FLRLMAX: {<<: *max, label: Maximum Flare Longest Diameter (mm), of: FLRLDIAM, unit: mm}
  FLRLTMAX: {<<: *tmax, label: Time to Maximum Flare Longest Diameter (min), of: FLRLDIAM}
  FLRLTDIS: {<<: *tdis, label: Time to Disappearance of Flare Longest Diameter (min), of: FLRLDIAM}

  FLROMAX: {<<: *max, label: Maximum Flare Orthogonal Diameter (mm), of: FLRODIAM, unit: mm}
  FLROTMAX: {<<: *tmax, label: Time to Maximum Flare Orthogonal Diameter (min), of: FLRODIAM}
  FLROTDIS: {<<: *tdis, label: Time to Disappearance of Flare Orthogonal Diameter (min), of: FLRODIAM}
baseline: {last_before: null, where: "CHALL = 'Saline' AND PARCAT2 IN ('AUC', 'Maximum')", order: CHALLN, plan: "4.1.2"}
variables:
  _CHALLENGE: SROBJ
  PARCAT2:
    categories:
      AUC: PARAMCD LIKE '%AUC'
      Time to maximum: PARAMCD LIKE '%TMAX'
      Maximum: PARAMCD LIKE '%MAX'
      Time to disappearance: PARAMCD LIKE '%TDIS'
  BASETYPE: {sql: "'Saline, ' || AVISIT", plan: "4.1.2"}
  CHG: {only: CHALL <> 'Saline'}
  BASEAVG:
    label: Mean Saline AUC of the Two Visits
    lookup:
      from: ADEFF
      by: [USUBJID, PARAMCD]
      where: PARCAT2 = 'AUC' AND ABLFL = 'Y'
      summary: CASE WHEN COUNT(AVAL) = 2 THEN AVG(AVAL) END
    plan: "4.2.2"
  BASEDEV: {label: Visit's Saline AUC Less the Mean, sql: BASE - BASEAVG, plan: "4.2.2"}
