builder: adex
add: [ASTDTF, ASTTMF, AENDTF, AENTMF]
parameters:
  DURD: {number: 1, label: Study drug duration during constant dosing interval (days), category: INDIVIDUAL, value: EXDURD}
  DOSE: {label: Dose administered during constant dosing interval (mg), category: INDIVIDUAL, value: DOSEO}
  PLDOSE: {label: Planned dose during constant dosing interval (mg), category: INDIVIDUAL, value: PDOSEO}
  ADJ: {label: Dose adjusted during constant dosing interval, category: INDIVIDUAL, text: CASE WHEN EXADJ IS NOT NULL THEN 'Y' END}
  ADJAE: {label: Dose adjusted due to AE during constant dosing interval, category: INDIVIDUAL, text: CASE WHEN EXADJ = 'ADVERSE EVENT' THEN 'Y' END}

  # As in admiral, a dosing interval with no end adds nothing to a total.
  TDURD: &total {number: 7, label: Overall duration (days), category: OVERALL, of: DURD, by: [], incomplete: keep, summary: "COALESCE(SUM(AVAL), 0)"}
  TDOSE: {<<: *total, number: 8, label: Total dose administered (mg), of: DOSE}
  AVDDSE: {number: 10, label: Average daily dose administered (mg), by: [], sql: TDOSE / TDURD}
  TPDOSE: {<<: *total, number: 11, label: Total planned dose (mg), of: PLDOSE}
  TADJ: {<<: *total, number: 13, label: Dose adjusted during study, of: ADJ, summary: MAX(AVALC)}
  TADJAE: {<<: *total, number: 14, label: Dose adjusted during study due to AE, of: ADJAE, summary: MAX(AVALC)}
  TDOSINT: {number: 90, label: Overall dose intensity (%), by: [], sql: TDOSE / TPDOSE * 100}

  PDURD: &part
    {<<: *total, number: 19, label: Overall duration in W2-W24 (days), category: WEEK 2-24, where: "VISIT IN ('WEEK 2', 'WEEK 24')"}
  PDOSE: {<<: *part, number: 20, label: Total dose administered in W2-W24 (mg), of: DOSE}
  PPDOSE: {<<: *part, number: 21, label: Total planned dose in W2-W24 (mg), of: PLDOSE}
  PAVDDSE: {number: 23, label: Average daily dose administered in W2-W24 (mg), by: [], sql: PDOSE / PDURD}
  PADJ: {<<: *part, number: 24, label: Dose adjusted during W2-W24, of: ADJ, summary: MAX(AVALC)}
  PADJAE: {<<: *part, number: 25, label: Dose adjusted in W2-W24 due to AE, of: ADJAE, summary: MAX(AVALC)}
  PDOSINT: {number: 91, label: W2-24 dose intensity (%), by: [], sql: PDOSE / PPDOSE * 100}
variables:
  ASTDT: {date: {impute: month, time: first}}
  AENDT: {date: {impute: month, time: first}}
  ASTDY: {only: EXSEQ IS NOT NULL}
  AENDY: {only: EXSEQ IS NOT NULL}
  # This SDTM has no EXADJ or planned dose. The former stays missing.
  EXADJ: {label: Reason for Dose Adjustment, type: text, sql: "NULL"}
  EXPLDOS: {label: Planned Dose, sql: CASE WHEN EXTRT = 'PLACEBO' THEN 0 WHEN EXTRT IS NOT NULL THEN 54 END}
  EXDURD: {label: Duration of Treatment (Days), sql: EXENDT - EXSTDT + 1}
  DOSEO: {label: Dose in the Interval, sql: EXDOSE * NDOSES}
  PDOSEO: {label: Planned Dose in the Interval, sql: EXPLDOS * NDOSES}
  AVALCAT1:
    categories:
      < 30 days: PARAMCD IN ('TDURD', 'PDURD') AND AVAL < 30
      ">= 30 and < 90 days": PARAMCD IN ('TDURD', 'PDURD') AND AVAL < 90
      ">= 90 days": PARAMCD IN ('TDURD', 'PDURD') AND AVAL >= 90
      < 100 mg: PARAMCD IN ('TDOSE', 'PDOSE') AND AVAL < 100
      ">= 100 mg": PARAMCD IN ('TDOSE', 'PDOSE') AND AVAL >= 100
  ASEQ: {sequence: [PARCAT1, ASTDT, VISIT, EXSEQ, PARAMN]}
