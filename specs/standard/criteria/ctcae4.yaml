# Laboratory thresholds of the US National Cancer Institute's CTCAE version 4.03, in SI units.
# A value has the highest grade whose condition holds, if the higher ones can be judged.
# Where only symptoms separate two grades, the higher is given;
# grades that need clinical judgement alone are left out. Check the terms that you use against your plan.
Alanine aminotransferase increased:
  direction: high
  grades:
    1: AVAL > ANRHI
    2: AVAL > 3 * ANRHI
    3: AVAL > 5 * ANRHI
    4: AVAL > 20 * ANRHI
Alkaline phosphatase increased:
  direction: high
  grades:
    1: AVAL > ANRHI
    2: AVAL > 2.5 * ANRHI
    3: AVAL > 5 * ANRHI
    4: AVAL > 20 * ANRHI
Anemia:
  direction: low
  units: [g/L, g/dL, mmol/L]
  grades:
    1: AVAL < ANRLO
    2: AVAL < CASE LOWER(AVALU) WHEN 'g/l' THEN 100 WHEN 'g/dl' THEN 10 WHEN 'mmol/l' THEN 6.2 END
    3: AVAL < CASE LOWER(AVALU) WHEN 'g/l' THEN 80 WHEN 'g/dl' THEN 8 WHEN 'mmol/l' THEN 4.9 END
Aspartate aminotransferase increased:
  direction: high
  grades:
    1: AVAL > ANRHI
    2: AVAL > 3 * ANRHI
    3: AVAL > 5 * ANRHI
    4: AVAL > 20 * ANRHI
Blood bilirubin increased:
  direction: high
  grades:
    1: AVAL > ANRHI
    2: AVAL > 1.5 * ANRHI
    3: AVAL > 3 * ANRHI
    4: AVAL > 10 * ANRHI
CD4 lymphocytes decreased:
  direction: low
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    1: AVAL < ANRLO
    2: AVAL < 0.5
    3: AVAL < 0.2
    4: AVAL < 0.05
CPK increased:
  direction: high
  grades:
    1: AVAL > ANRHI
    2: AVAL > 2.5 * ANRHI
    3: AVAL > 5 * ANRHI
    4: AVAL > 10 * ANRHI
Cholesterol high:
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI
    2: AVAL > 7.75
    3: AVAL > 10.34
    4: AVAL > 12.92
Creatinine increased:
  direction: high
  grades:
    1: AVAL > ANRHI OR COALESCE(AVAL > BASE, FALSE)
    2: AVAL > 1.5 * ANRHI OR COALESCE(AVAL > 1.5 * BASE, FALSE)
    3: AVAL > 3 * ANRHI OR COALESCE(AVAL > 3 * BASE, FALSE)
    4: AVAL > 6 * ANRHI
GGT increased:
  direction: high
  grades:
    1: AVAL > ANRHI
    2: AVAL > 2.5 * ANRHI
    3: AVAL > 5 * ANRHI
    4: AVAL > 20 * ANRHI
Hemoglobin increased:
  direction: high
  units: [g/L, g/dL, mmol/L]
  grades:
    1: AVAL > GREATEST(ANRHI, CASE WHEN ANRHI IS NOT NULL THEN BASE END)
    2: AVAL > GREATEST(ANRHI, CASE WHEN ANRHI IS NOT NULL THEN BASE END) + CASE LOWER(AVALU) WHEN 'g/l' THEN 20 WHEN 'g/dl' THEN 2 WHEN 'mmol/l' THEN 1.2412 END
    3: AVAL > GREATEST(ANRHI, CASE WHEN ANRHI IS NOT NULL THEN BASE END) + CASE LOWER(AVALU) WHEN 'g/l' THEN 40 WHEN 'g/dl' THEN 4 WHEN 'mmol/l' THEN 2.4824 END
Hypercalcemia:
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI
    2: AVAL > 2.9
    3: AVAL > 3.1
    4: AVAL > 3.4
Hyperglycemia (fasting):
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI AND _FASTING IS DISTINCT FROM 'N'
    2: AVAL > 8.9 AND _FASTING IS DISTINCT FROM 'N'
    3: AVAL > 13.9
    4: AVAL > 27.8
Hyperglycemia:
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI AND _FASTING IS NOT DISTINCT FROM 'Y'
    2: AVAL > 8.9 AND _FASTING IS NOT DISTINCT FROM 'Y'
    3: AVAL > 13.9
    4: AVAL > 27.8
Hyperkalemia:
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI
    2: AVAL > 5.5
    3: AVAL > 6.0
    4: AVAL > 7.0
Hypermagnesemia:
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI
    3: AVAL > 1.23
    4: AVAL > 3.3
Hypernatremia:
  direction: high
  units: mmol/L
  grades:
    1: AVAL > ANRHI
    2: AVAL > 150
    3: AVAL > 155
    4: AVAL > 160
Hypoalbuminemia:
  direction: low
  units: g/L
  grades:
    1: AVAL < ANRLO
    2: AVAL < 30
    3: AVAL < 20
Hypocalcemia:
  direction: low
  units: mmol/L
  grades:
    1: AVAL < ANRLO
    2: AVAL < 2.0
    3: AVAL < 1.75
    4: AVAL < 1.5
Hypoglycemia:
  direction: low
  units: mmol/L
  grades:
    1: AVAL < ANRLO
    2: AVAL < 3.0
    3: AVAL < 2.2
    4: AVAL < 1.7
Hypokalemia:
  direction: low
  units: mmol/L
  grades:
    2: AVAL < ANRLO
    3: AVAL < 3.0
    4: AVAL < 2.5
Hypomagnesemia:
  direction: low
  units: mmol/L
  grades:
    1: AVAL < ANRLO
    2: AVAL < 0.5
    3: AVAL < 0.4
    4: AVAL < 0.3
Hyponatremia:
  direction: low
  units: mmol/L
  grades:
    1: AVAL < ANRLO
    3: AVAL < 130
    4: AVAL < 120
Hypophosphatemia:
  direction: low
  units: mmol/L
  grades:
    1: AVAL < ANRLO
    2: AVAL < 0.8
    3: AVAL < 0.6
    4: AVAL < 0.3
Leukocytosis:
  direction: high
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    3: AVAL > 100
Lymphocyte count decreased:
  direction: low
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    1: AVAL < ANRLO
    2: AVAL < 0.8
    3: AVAL < 0.5
    4: AVAL < 0.2
Lymphocyte count increased:
  direction: high
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    2: AVAL > 4
    3: AVAL > 20
Neutrophil count decreased:
  direction: low
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    1: AVAL < ANRLO
    2: AVAL < 1.5
    3: AVAL < 1.0
    4: AVAL < 0.5
Platelet count decreased:
  direction: low
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    1: AVAL < ANRLO
    2: AVAL < 75
    3: AVAL < 50
    4: AVAL < 25
White blood cell decreased:
  direction: low
  units: [10^9/L, GI/L, x10^9/L, 10*9/L]
  grades:
    1: AVAL < ANRLO
    2: AVAL < 3
    3: AVAL < 2
    4: AVAL < 1
