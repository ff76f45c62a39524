builder: adpk
where: FANLDTM IS NOT NULL
add: [ATMF, ATM]
drop: [DOSEDUR]
doses:
  # The SDTM has no dosing times.
  untimed: midnight
  nominal: 24 * (VISITDY - 1)
  parameter: DOSE
  predose_copies: true
parameters:
  XAN: {label: Pharmacokinetic concentration of Xanomeline}
  DOSE: {label: Xanomeline Patch Dose, unit: mg}
records:
  - {add: copy, where: BLQFL = 'Y' AND AVAL IS NULL, dtype: HALFLLOQ, set: {AVAL: ALLOQ / 2}}
baseline: {where: ATPT = 'Pre-dose' AND AVAL IS NOT NULL, by: PARCAT1, order: ADTM}
variables:
  # The planned time of a urine collection is its middle.
  NFRLT:
    sql: >-
      CASE WHEN PCTPT = '5 Min Post-dose' THEN 5 / 60 WHEN PCTPT = '24-48h Post-dose' THEN 36
      ELSE GREATEST(PCTPTNUM, 0) END
  AVISITN: FLOOR(NFRLT / 24) + 1
  AVISIT: "'Day ' || AVISITN"
  ATPT: CASE WHEN PARAMCD = 'DOSE' THEN 'Dose' WHEN DTYPE LIKE 'COPY%' THEN 'Pre-dose' ELSE PCTPT END
  ATPTN: CASE WHEN PARAMCD = 'DOSE' THEN 0 WHEN DTYPE LIKE 'COPY%' THEN -0.5 ELSE PCTPTNUM END
  ATPTREF: "'Day ' || (FLOOR((NFRLT - NRRLT) / 24) + 1)"
  BASETYPE: ATPTREF || ' Baseline'
  PARCAT1: PCSPEC
  ATM: CAST(ADTM AS TIME)
  ASTDTM: &dose {sql: ADTM, only: PARAMCD = 'DOSE'}
  AENDTM: *dose
  ASTDT: CAST(ASTDTM AS DATE)
  AENDT: CAST(AENDTM AS DATE)
  ASTTM: CAST(ASTDTM AS TIME)
  AENTM: CAST(AENDTM AS TIME)
  FANLDT: {label: First Date of Dose for Analyte, sql: CAST(FANLDTM AS DATE)}
  FANLTM: {label: First Time of Dose for Analyte, sql: CAST(FANLDTM AS TIME)}
  PCRFTDT: {label: Reference Date of Dose for Analyte, sql: CAST(PCRFTDTM AS DATE)}
  PCRFTTM: {label: Reference Time of Dose for Analyte, sql: CAST(PCRFTDTM AS TIME)}
  FRLTU: {sql: "'HOURS'", only: PARAMCD <> 'DOSE'}
  RRLTU: {sql: FRLTU, only: ARRLT >= 0}
  # The result to three significant digits.
  _STEP: POWER(10, FLOOR(LOG10(NULLIF(PCSTRESN, 0))) - 2)
  AVALCAT1: CASE WHEN BLQFL = 'Y' THEN PCSTRESC ELSE CAST(ROUND(PCSTRESN / _STEP) * _STEP AS VARCHAR) END
  CHG: {only: AVISITN > 0}
  DOSEP: {map: {from: TRT01P, values: {Xanomeline Low Dose: 54, Xanomeline High Dose: 81}}}
  ANL01FL: "'Y'"
  ANL02FL: {when: DTYPE IS NULL}
  SRCDOM: CASE WHEN PARAMCD = 'DOSE' THEN 'EX' ELSE 'PC' END
  SRCVAR: CASE WHEN PARAMCD = 'DOSE' THEN 'EXDOSE' ELSE 'PCSTRESN' END
  SRCSEQ: COALESCE(PCSEQ, EXSEQ)
  HTBL: {label: Baseline Height (cm), lookup: {from: VS, where: VSTESTCD = 'HEIGHT', value: VSSTRESN}}
  WTBL: {label: Baseline Weight (kg), lookup: {from: VS, where: VSTESTCD = 'WEIGHT' AND VSBLFL = 'Y', value: VSSTRESN}}
  BMIBL: WTBL / POWER(HTBL / 100, 2)
  HTBLU: {label: Baseline Height Unit, sql: "'cm'", only: HTBL IS NOT NULL}
  WTBLU: {label: Baseline Weight Unit, sql: "'kg'", only: WTBL IS NOT NULL}
  BMIBLU: {label: Baseline BMI Unit, sql: "'kg/m^2'"}
  ASEQ: {sequence: [ADTM, BASETYPE, PARAMCD = 'DOSE', AVISITN, ATPTN, PARCAT1, DTYPE NULLS LAST]}
