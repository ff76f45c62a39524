builder: adae
plan: "3.1, 8"
queries:
  # Reading: whether a sign stops escalation is the investigator's judgement. These are the plan's examples.
  CQ01:
    name: Adverse clinical signs
    where: >-
      UPPER(AEDECOD) IN ('PYREXIA', 'CHILLS', 'VOMITING', 'HYPOTENSION', 'HYPERTENSION', 'TACHYCARDIA', 'BRADYCARDIA')
      OR UPPER(AEDECOD) = 'MENINGISM' AND ASEV IS DISTINCT FROM 'MILD'
