builder: adeff
plan: "8"
source: [{from: SR, where: SRCAT = 'INDURATION'}, RS, FA]
add: [VISITDY, FALOC]
parameters:
  # Induration: two diameters at each of four sites. A site needs both; the overall value takes the sites that there are.
  VERTLU: {test: INDVERT, where: &lu SRLAT = 'LEFT' AND SRDIR = 'UPPER', label: Left Upper Vertical Diameter (mm), unit: mm}
  HORZLU: {test: INDHORZ, where: *lu, label: Left Upper Horizontal Diameter (mm), unit: mm}
  VERTRU: {test: INDVERT, where: &ru SRLAT = 'RIGHT' AND SRDIR = 'UPPER', label: Right Upper Vertical Diameter (mm), unit: mm}
  HORZRU: {test: INDHORZ, where: *ru, label: Right Upper Horizontal Diameter (mm), unit: mm}
  VERTLL: {test: INDVERT, where: &ll SRLAT = 'LEFT' AND SRDIR = 'LOWER', label: Left Lower Vertical Diameter (mm), unit: mm}
  HORZLL: {test: INDHORZ, where: *ll, label: Left Lower Horizontal Diameter (mm), unit: mm}
  VERTRL: {test: INDVERT, where: &rl SRLAT = 'RIGHT' AND SRDIR = 'LOWER', label: Right Lower Vertical Diameter (mm), unit: mm}
  HORZRL: {test: INDHORZ, where: *rl, label: Right Lower Horizontal Diameter (mm), unit: mm}
  INDLU: {<<: &site {by: VISITNUM, unit: mm, incomplete: keep, plan: 8.1.1}, label: Left Upper Induration (mm), sql: (VERTLU + HORZLU) / 2}
  INDRU: {<<: *site, label: Right Upper Induration (mm), sql: (VERTRU + HORZRU) / 2}
  INDLL: {<<: *site, label: Left Lower Induration (mm), sql: (VERTLL + HORZLL) / 2}
  INDRL: {<<: *site, label: Right Lower Induration (mm), sql: (VERTRL + HORZRL) / 2}
  INDALL: {label: Overall Induration (mm), of: [INDLU, INDRU, INDLL, INDRL], summary: AVG(AVAL), by: VISITNUM, incomplete: keep, unit: mm, plan: 8.1.1}

  BSAHEAD: {test: BSA, where: FALOC = 'HEAD', label: "BSA, Head (%)", unit: "%"}
  BSAUPPER: {test: BSA, where: FALOC = 'UPPER EXTREMITIES', label: "BSA, Upper Limbs (%)", unit: "%"}
  BSATRUNK: {test: BSA, where: FALOC = 'TRUNK', label: "BSA, Trunk (%)", unit: "%"}
  BSALOWER: {test: BSA, where: FALOC = 'LOWER EXTREMITIES', label: "BSA, Lower Limbs (%)", unit: "%"}
  BSATOT: {label: "BSA, Total (%)", sql: BSAHEAD + BSAUPPER + BSATRUNK + BSALOWER, unit: "%", incomplete: keep, plan: 8.2.1}

  # For head, upper limbs, trunk and lower limbs: weight x (erythema + induration + scaling) x area score.
  PASI:
    label: PASI Score
    plan: 8.3.1
    incomplete: keep
    sql: >-
      0.1 * (PASI0201 + PASI0202 + PASI0203) * PASI0204 + 0.2 * (PASI0205 + PASI0206 + PASI0207) * PASI0208
      + 0.3 * (PASI0209 + PASI0210 + PASI0211) * PASI0212 + 0.4 * (PASI0213 + PASI0214 + PASI0215) * PASI0216

  PLIERY: {test: ERYTHEMA, where: &index FAOBJ = 'INDEX PLAQUE', label: Index Plaque Erythema}
  PLIIND: {test: INDURAT, where: *index, label: Index Plaque Induration}
  PLISCA: {test: SCALING, where: *index, label: Index Plaque Scaling}
  PLIINV: {test: PLSSTOT, where: *index, label: Index Plaque Investigator's Total}
  PLSSI: {label: PLSS of the Index Plaque, sql: PLIERY + PLIIND + PLISCA, incomplete: keep, carry: FALOC, plan: 8.4.1}
  PLBERY: {test: ERYTHEMA, where: &biopsy FAOBJ = 'BIOPSY PLAQUE', label: Biopsy Plaque Erythema}
  PLBIND: {test: INDURAT, where: *biopsy, label: Biopsy Plaque Induration}
  PLBSCA: {test: SCALING, where: *biopsy, label: Biopsy Plaque Scaling}
  PLBINV: {test: PLSSTOT, where: *biopsy, label: Biopsy Plaque Investigator's Total}
  PLSSB: {label: PLSS of the Biopsy Plaque, sql: PLBERY + PLBIND + PLBSCA, incomplete: keep, carry: FALOC, plan: 8.4.1}

  PGA: {label: PGA Score, plan: 8.5.1}

# For induration this is Day -24 where it was read, and otherwise Day -26.
baseline: {visit: Baseline, plan: "5.2"}
records:
  # A Day 85 visit counts even if it took place a day or two late.
  - add: first
    plan: "13"
    where: PARAMCD IN ('PASI', 'PLSSI') AND APOBLFL = 'Y' AND AVAL IS NOT NULL AND COALESCE(VISITDY, ADY) <= 85
    order: [AVAL, ADT]
    dtype: MINIMUM
    visit: Lowest up to Day 85
    visit_number: 99
criteria:
  CRIT1: {label: PASI 50, parameter: PASI, where: APOBLFL = 'Y', when: PCHG <= -50, plan: 8.3.2}
  CRIT2: {label: PASI 75, parameter: PASI, where: APOBLFL = 'Y', when: PCHG <= -75, plan: 8.3.2}
  CRIT3:
    label: PGA 0 or 1 and at least 2 points better
    parameter: PGA
    where: APOBLFL = 'Y' AND BASE >= 2
    when: AVAL <= 1 AND CHG <= -2
    plan: 8.5.2
variables:
  AVISIT: {sql: INITCAP(VISIT), only: VISIT NOT LIKE 'UNSCHEDULED%', plan: 14.4.2}
  AVISITN: {sql: VISITNUM, only: VISIT NOT LIKE 'UNSCHEDULED%'}
