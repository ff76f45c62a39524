extends: findings
label: PK Concentrations Analysis Dataset
source: PC
baseline: null
doses: {from: EX, where: _DOSE > 0}
keys: [STUDYID, USUBJID, PARAMCD, ADTM, DOSENUM, VISITNUM, ATPTN, DTYPE, --SEQ]
add: [ASEQ, ALLOQ, BLQFL, FANLDTM, PCRFTDTM, NFRLT, AFRLT, NRRLT, ARRLT, MRRLT, FRLTU, RRLTU, DOSENUM, DOSEA, DOSEU, DOSEDUR,
      --SPEC]
variables:
  MRRLT: {sql: "GREATEST(ARRLT, 0)", only: ARRLT IS NOT NULL}
  FRLTU: "'h'"
  RRLTU: "'h'"
  ANL01FL:
    flag:
      by: [PARAMCD, "_SPEC?", DOSENUM, AVISITN, "ATPTN?", "ATPT?"]
      where: AVISITN IS NOT NULL AND _USABLE = 'Y'
      last: [AVAL IS NOT NULL, _WHEN, ADTM]
