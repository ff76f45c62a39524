builder: adlb
keys: [STUDYID, USUBJID, PARAMCD, ADT, AVISITN, VISITNUM]
add: [ASEQ, R2BASE, R2ANRLO, ONTRTFL, LVOTFL]
drop: [ADTM, LBDTC, LBSTRESC]
parameters:
  ALB: {label: Albumin (g/L)}
  ALKPH: {label: Alkaline Phosphatase (U/L), test: ALP}
  ALT: {label: Alanine Aminotransferase (U/L)}
  ANISO: {label: Anisocytes}
  AST: {label: Aspartate Aminotransferase (U/L)}
  BASO: {label: Basophils Abs (10^9/L), sql: WBC * BASOLE, <<: &from_differential {by: [VISITNUM, ADT], fill: true, dtype: CALCULATION}}
  BASOLE: {label: Basophils/Leukocytes (FRACTION)}
  BILI: {label: Bilirubin (umol/L)}
  BUN: {label: Blood Urea Nitrogen (mmol/L)}
  CA: {label: Calcium (mmol/L)}
  CHOLES: {label: Cholesterol (mmol/L), test: CHOL}
  CK: {label: Creatinine Kinase (U/L)}
  CL: {label: Chloride (mmol/L)}
  COLOR: {label: Color}
  CREAT: {label: Creatinine (umol/L)}
  EOS: {label: Eosinophils (10^9/L)}
  EOSLE: {label: Eosinophils/Leukocytes (FRACTION)}
  GGT: {label: Gamma Glutamyl Transferase (U/L)}
  GLUC: {label: Glucose (mmol/L)}
  HBA1C: {label: Hemoglobin A1C (1)}
  HCT: {label: Hematocrit (1)}
  HGB: {label: Hemoglobin (mmol/L)}
  POTAS: {label: Potassium (mmol/L), test: K}
  KETON: {label: Ketones, test: KETONES}
  LYMPH: {label: Lymphocytes Abs (10^9/L), test: LYM, sql: WBC * LYMPHLE, <<: *from_differential}
  LYMPHLE: {label: Lymphocytes/Leukocytes (FRACTION), test: LYMLE}
  MACROC: {label: Macrocytes, test: MACROCY}
  MCH: {label: Ery. Mean Corpuscular Hemoglobin (fmol(Fe))}
  MCHC: {label: Ery. Mean Corpuscular HGB Concentration (mmol/L)}
  MCV: {label: Ery. Mean Corpuscular Volume (f/L)}
  MICROC: {label: Microcytes, test: MICROCY}
  MONO: {label: Monocytes (10^9/L)}
  MONOLE: {label: Monocytes/Leukocytes (FRACTION)}
  PH: {label: pH}
  PHOS: {label: Phosphate (mmol/L)}
  PLAT: {label: Platelet (10^9/L)}
  POIKIL: {label: Poikilocytes, test: POIKILO}
  POLYCH: {label: Polychromasia, test: POLYCHR}
  PROT: {label: Protein (g/L)}
  RBC: {label: Erythrocytes (TI/L)}
  SODIUM: {label: Sodium (mmol/L)}
  SPGRAV: {label: Specific Gravity}
  TSH: {label: Thyrotropin (mU/L)}
  URATE: {label: Urate (umol/L)}
  UROBIL: {label: Urobilinogen}
  VITB12: {label: Vitamin B12 (pmol/L)}
  WBC: {label: Leukocytes (10^9/L)}
other_tests: error
on_treatment: {from: TRTSDT, until: TRTEDT, first_day: true}
baseline: {last_before: TRTSDT, where: AVAL IS NOT NULL, order: [ADT, VISITNUM, LBSEQ]}
records:
  - &extreme
    add: first
    where: AVAL IS NOT NULL AND ONTRTFL = 'Y'
    order: [AVAL, ADT, AVISITN]
    dtype: MINIMUM
    visit: POST-BASELINE MINIMUM
    visit_number: 9997
    inherit: [ANL01FL, LVOTFL]
  - {<<: *extreme, order: [AVAL DESC, ADT, AVISITN], dtype: MAXIMUM, visit: POST-BASELINE MAXIMUM, visit_number: 9998}
  - {<<: *extreme, add: last, where: ONTRTFL = 'Y', order: [ADT, AVISITN], dtype: LOV, visit: POST-BASELINE LAST, visit_number: 9999}
toxicity:
  criteria: ctcae4
  low:
    ALB: Hypoalbuminemia
    CA: Hypocalcemia
    GLUC: Hypoglycemia
    HGB: Anemia
    LYMPH: CD4 lymphocytes decreased
    PHOS: Hypophosphatemia
    PLAT: Platelet count decreased
    POTAS: Hypokalemia
    SODIUM: Hyponatremia
    WBC: White blood cell decreased
  high:
    ALKPH: Alkaline phosphatase increased
    ALT: Alanine aminotransferase increased
    AST: Aspartate aminotransferase increased
    BILI: Blood bilirubin increased
    CA: Hypercalcemia
    CHOLES: Cholesterol high
    CK: CPK increased
    CREAT: Creatinine increased
    GGT: GGT increased
    GLUC: Hyperglycemia
    HGB: Hemoglobin increased
    POTAS: Hyperkalemia
    SODIUM: Hypernatremia
    WBC: Leukocytosis
variables:
  AVISIT: CASE WHEN VISIT LIKE 'SCREEN%' THEN 'Baseline' ELSE INITCAP(VISIT) END
  AVISITN: CASE WHEN AVISIT = 'Baseline' THEN 0 ELSE VISITNUM END
  BASETYPE: "'LAST'"
  ONTRTFL: {only: AVISIT <> 'Baseline'}
  CHG: {only: AVISITN > 0}
  PCHG: {only: AVISITN > 0}
  # admiral has no criteria for haemoglobin in mmol/L. Without these two lines it is graded.
  ATOXGRL: {only: PARAMCD <> 'HGB'}
  ATOXGRH: {only: PARAMCD <> 'HGB'}
  SHIFT1: COALESCE(BNRIND, 'NULL') || ' to ' || COALESCE(ANRIND, 'NULL')
  SHIFT2:
    sql: COALESCE(BTOXGR, 'NULL') || ' to ' || COALESCE(ATOXGR, 'NULL')
    only: ATOXDSCL IS NOT NULL OR ATOXDSCH IS NOT NULL
  ANL01FL: {flag: {by: [PARAMCD, AVISIT], where: ONTRTFL = 'Y', last: [ADT, AVAL NULLS LAST]}}
  LVOTFL: {flag: {by: PARAMCD, where: ONTRTFL = 'Y', last: [ADT, AVAL NULLS LAST]}}
