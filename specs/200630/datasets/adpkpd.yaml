# For NONMEM: written as XPT and as csv/adpkpd.csv. Only STUDYID and USUBJID are text; DROP them in $INPUT.
builder: other
label: Population PK/PD Analysis Dataset
structure: One record per subject per dose or observation
plan: 11, 14.7
csv: true
source:
  - from: EX
    where: EXDOSE > 0
    set: {DVID: 0, _WHEN: EXSTDTM, _HOURS: 0, _AMOUNT: EXDOSE, _SECONDS: EXENDTM - EXSTDTM}
  - from: ADPK
    where: AVAL IS NOT NULL
    set: {DVID: 1, _WHEN: ADTM, _HOURS: NFRLT, _LIMIT: ALLOQ, _BELOW: BLQFL}
  - from: ADPD
    where: PARAMCD IN ('SLAG3', 'CDX447N', 'CDX446N', 'CD16RO') AND AVAL IS NOT NULL
    set:
      DVID: CASE PARAMCD WHEN 'SLAG3' THEN 2 WHEN 'CDX447N' THEN 3 WHEN 'CDX446N' THEN 4 ELSE 5 END
      _WHEN: ADTM
      _HOURS: COALESCE(ATPTN, 24 * (VISITDY - 1))
final_where: _PKFL = 'Y'
keys: [STUDYID, USUBJID, AFRLT, EVID, DVID]
keep: [STUDYID, USUBJID, ID, TIME, AFRLT, NFRLT, EVID, AMT, RATE, CMT, DVID, DV, MDV, BLQ, ALLOQ, DVBL, DOSE, COHORT, PSO, ADA,
       AGE, FEMALE, WEIGHTBL, HEIGHTBL, BMIBL]
variables:
  _PKFL: {lookup: {from: ADSL, value: PKFL}}
  ID: {label: Subject Number, sql: CAST(SUBJID AS INTEGER), required: true}
  AFRLT: {sql: (_WHEN - TRTSDTM) / 3600, required: true}
  NFRLT: _HOURS
  TIME: {label: "Time from Start of Infusion (h)", sql: "GREATEST(AFRLT, 0)"}
  DVID:
    label: Kind of Observation
    codelist:
      0: Dose
      1: GSK2831781 in plasma (ng/mL)
      2: Total soluble LAG-3 (ng/mL)
      3: CD4+CD45RA-J11L1+ net events, for LAG-3 receptor occupancy
      4: CD4+CD45RA-1B4+ net events, for T-cell depletion
      5: CD16 receptor occupancy (%)
  EVID: {label: Event ID, sql: CASE WHEN DVID = 0 THEN 1 ELSE 0 END}
  AMT: {label: Amount Infused (mg), sql: _AMOUNT}
  RATE: {label: Rate of Infusion (mg/h), sql: _AMOUNT / (_SECONDS / 3600)}
  CMT: {label: Compartment, sql: "GREATEST(DVID, 1)"}
  BLQ: {label: Below Quantification (1=Yes), sql: CASE WHEN _BELOW = 'Y' THEN 1 ELSE 0 END}
  ALLOQ: _LIMIT
  DV: {label: Dependent Variable, sql: AVAL, only: BLQ = 0}
  MDV: {label: Missing Dependent Variable (1=Yes), sql: CASE WHEN DV IS NULL THEN 1 ELSE 0 END}
  DVBL: {label: Baseline of Dependent Variable, sql: BASE}
  PSO: {label: Psoriasis (1=Yes), sql: CASE WHEN PART = 'B' THEN 1 ELSE 0 END}
  ADA: {label: ADA Positive at Screening (1=Yes), sql: CASE WHEN ADASTAT = 'ADA Positive' THEN 1 ELSE 0 END}
  FEMALE: {label: Female (1=Yes), sql: CASE SEX WHEN 'F' THEN 1 WHEN 'M' THEN 0 END}
