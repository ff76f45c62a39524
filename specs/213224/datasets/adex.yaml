builder: occurrences
label: Skin Challenges Analysis Dataset
structure: One record per subject per skin challenge
plan: "4.5.1"
source: EX
drop: [AENDT, AENDTM, AENDTF, AENDY]
variables:
  # The dose is in pmol only for these units, so any other stops the build.
  EXPSTRGU: {codelist: [umol/L]}
  EXDOSU: {codelist: [uL]}
  DOSEA: {label: Dose of Substance P (pmol), sql: EXPSTRG * EXDOSE, only: EXTRT = 'SUBSTANCE P', plan: "4.5.1"}
  DOSEU: {sql: "'pmol'", only: DOSEA IS NOT NULL}
