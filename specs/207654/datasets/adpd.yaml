builder: adpd
label: Biomarker Analysis Dataset
plan: "7, 10.3"
source:
  - {from: LB, where: "LBCAT IN ('SOLUBLE MEDIATOR', 'TRUCULTURE', 'BLISTER VOLUME') OR LBTESTCD = 'CRP'"}
  - CP
add: [AGENT, ATPTREF, AWTARGET, AWTDIFF, AWU, ONTRTFL, TESTCOM, RERUN, --STAT]
drop: [AVALC, BASEC, PBASE, ANRLO, ANRHI, ANRIND, BNRIND]
keys: [STUDYID, USUBJID, PARAMN, VISITNUM, ATPTN, ASIDEN, ADTM, DTYPE, --SEQ, SRCRECS]

limits:
  - {below: half_limit, plan: "10.4.2"}                       # Reading: only where no number was reported.
  - {above: missing, replace_reported: true, plan: "10.4.2"}  # Reading: so it is in no left/right average either.

records:
  # Replicates, and results equally far from the planned day. Each average says what went into it.
  - add: average
    where: AVISITN IS NOT NULL
    by: [AVISITN, ATPTN, ASIDE, AWTDIFF]
    at_least: 2
    summaries: &quality {LLQFL: MAX(LLQFL), HALFFL: MAX(HALFFL), CVFL: MAX(CVFL), PLATEFL: MAX(PLATEFL)}
    plan: "10.3.1"
  # Left and right blisters, or the one that has a value.
  - add: average
    where: ASIDE IS NOT NULL AND _NEAREST = 'Y'
    by: [AVISITN, ATPTN]
    summaries: {<<: *quality, NSIDES: COUNT(AVAL)}
    set: {ASIDE: "'AVERAGE'"}
    plan: "7.2.2, 10.3.1"

baseline:
  last_before: null
  same_day: _TPT IS NULL OR _TPT LIKE 'PRE%'
  # Reading: a primary blood endpoint has the same baseline under either challenge, and falls back on the
  # latest of the other samples that 5.2 marks. The rest have one candidate, and otherwise no baseline.
  where: >-
    AVAL IS NOT NULL AND ONTRTFL IS NULL AND CASE BASETYPE
      WHEN 'SESSION 2 DAY 1' THEN AVISITN IS NULL
        OR ANL01FL = 'Y' AND AVISIT IN ('SESSION 1 DAY 1', 'SESSION 1 DAY 2', 'SESSION 2 DAY 1')
      ELSE ANL01FL = 'Y' AND AVISIT = BASETYPE END
  plan: "5.2"

variables:
  BASETYPE:
    categories:
      SESSION 2 DAY 1: PARAMCD IN ('TNFA', 'IL6', 'WBC') OR PARCAT2 = 'STIMULATED BLOOD'
      SESSION 1 DAY 2: PARCAT2 IN ('BLISTER FLUID', 'URINE')
      SESSION 1 DAY 1: PARCAT2 IN ('PLASMA', 'SERUM', 'BLOOD')
    required: true
    plan: "5.2, 7.1.2"
  # A baseline that falls back on session 1 does not make the rest of session 1 post-baseline.
  APOBLFL: {only: BASETYPE <> 'SESSION 2 DAY 1' OR ONTRTFL = 'Y'}
  CHG: &changes {only: APOBLFL = 'Y' AND (ASIDE IS NULL OR ASIDE = 'AVERAGE'), plan: "7.1.2, 7.2.2"}
  PCHG: *changes
  R2BASE: *changes

  PARCAT2: {sql: CASE WHEN _CAT = 'TRUCULTURE' THEN 'STIMULATED BLOOD' ELSE _SPEC END, plan: "7.2.1"}
  ANALYTE: _TEST
  ASIDE: {label: Blister Side, sql: _LAT, codelist: [RIGHT, LEFT, AVERAGE], plan: "7.2.2"}
  ASIDEN: {label: Blister Side (N), order_of: ASIDE}
  NSIDES: {label: Number of Blisters Averaged, type: integer, plan: "7.2.2"}
  _NEAREST:
    flag: {by: [PARAMCD, AVISITN, ATPTN, ASIDE], where: AVISITN IS NOT NULL AND AVAL IS NOT NULL, first: AWTDIFF}
  ANL01FL:
    when: _NEAREST = 'Y' AND (ASIDE IS NULL OR ASIDE = 'AVERAGE')
    method: >-
      Y on the value that tables and figures use at a planned time point: the one nearest to the planned day, or the
      mean of those equally near. For blisters, the average of left and right.
    plan: "10.2.2, 10.3.1"

  # The laboratory's comment outranks the limits on the record. Reading: a re-run after dilution is used as soon as
  # it is delivered. To hold it back for the final analysis, add `where: RERUN IS NULL` to this file.
  LOQIND: {sql: CASE TESTCOM WHEN '<LLQ' THEN 'BELOW' WHEN '>ULQ' THEN 'ABOVE' ELSE LOQIND END, plan: "10.4.2"}
  LLQFL: {label: Includes a Result Below LLQ Flag, when: LOQIND = 'BELOW', plan: "10.4.2"}
  HALFFL: {label: Includes Half the LLQ Flag, when: LOQIMPFL = 'Y', plan: "10.4.2"}
  CVFL: {label: Includes a CV Over 20% Flag, when: TESTCOM = 'CV>20%', plan: "10.4.2"}
  PLATEFL: {label: Includes a Failed Plate Flag, when: TESTCOM = 'Plate failed QC', plan: "10.4.2"}

  # Reading: Part II is decided for each challenge agent, and so is whether a biomarker was ever detected.
  _JUDGED: OPTDOSFL = 'Y' AND DTYPE IS NULL AND (AVAL IS NOT NULL OR LOQIND IS NOT NULL)
  _DETECTED: CASE WHEN _JUDGED AND LOQIND IS DISTINCT FROM 'BELOW' THEN 1 ELSE 0 END
  NDAGFL:
    label: Never Detected with This Agent Flag
    when: _JUDGED AND MAX(_DETECTED) OVER (PARTITION BY PARAMCD, AGENT) = 0
    plan: "3.2"
  NDALLFL:
    label: Never Detected with Either Agent Flag
    when: _JUDGED AND MAX(_DETECTED) OVER (PARTITION BY PARAMCD) = 0
    plan: "3.2"
  NDSMPFL:
    label: Nothing Detected in Sample Type Flag
    when: _JUDGED AND MAX(_DETECTED) OVER (PARTITION BY PARCAT2, AGENT) = 0
    plan: "3.2"

# Codes are the plan's, after N or L for the null or LPS tube, B for blisters, M or D for monocytes or dendritic
# cells, and C or T for a blister's cells per mL or in total.
other_tests: error
parameters:
  TNFA: &primary
    label: TNF-alpha in Plasma (pg/mL)
    unit: pg/mL
    category: PRIMARY BLOOD MEDIATORS
    where: LBCAT = 'SOLUBLE MEDIATOR' AND LBSPEC = 'PLASMA'
    plan: "10.3.3"
  IL6: {<<: *primary, label: IL-6 in Plasma (pg/mL)}

  CRP:
    label: CRP in Serum (mg/L)
    unit: mg/L
    category: SECONDARY BLOOD MEDIATORS
    where: LBCAT = 'CHEMISTRY'
    plan: "10.3.3"
  MCP1: &secondary
    label: MCP-1 in Plasma (pg/mL)
    unit: pg/mL
    category: SECONDARY BLOOD MEDIATORS
    where: LBCAT = 'SOLUBLE MEDIATOR' AND LBSPEC = 'PLASMA'
    plan: "10.3.3"
  MCP4: {<<: *secondary, label: MCP-4 in Plasma (pg/mL)}
  EOTAXIN: {<<: *secondary, label: Eotaxin in Plasma (pg/mL)}
  IP10: {<<: *secondary, label: IP-10 in Plasma (pg/mL)}
  MDC: {<<: *secondary, label: MDC in Plasma (pg/mL)}
  CCL26: {<<: *secondary, label: CCL26 in Plasma (pg/mL)}
  TARC: {<<: *secondary, label: TARC in Plasma (pg/mL)}
  MIP1A: {<<: *secondary, label: MIP-1 alpha in Plasma (pg/mL)}
  MIP1B: {<<: *secondary, label: MIP-1 beta in Plasma (pg/mL)}
  IFNG: {<<: *secondary, label: IFN-gamma in Plasma (pg/mL)}
  IL10: {<<: *secondary, label: IL-10 in Plasma (pg/mL)}
  IL12P70: {<<: *secondary, label: IL-12 p70 in Plasma (pg/mL)}
  IL1B: {<<: *secondary, label: IL-1 beta in Plasma (pg/mL)}
  IL8: {<<: *secondary, label: IL-8 in Plasma (pg/mL)}
  ACTIVA: {<<: *secondary, label: Activin A in Plasma (pg/mL)}
  MMP1: {<<: *secondary, label: MMP-1 in Plasma (pg/mL)}
  MMP3: {<<: *secondary, label: MMP-3 in Plasma (pg/mL)}
  MMP9: {<<: *secondary, label: MMP-9 in Plasma (pg/mL)}
  GMCSF: {<<: *secondary, label: GM-CSF in Plasma (pg/mL)}

  NIL10: &unstimulated
    test: IL10
    label: IL-10 in Null Tube (pg/mL)
    unit: pg/mL
    category: STIMULATED BLOOD MEDIATORS
    where: LBCAT = 'TRUCULTURE' AND LBTSTCND = 'NULL TUBE'
    plan: "10.3.3"
  NIL6: {<<: *unstimulated, test: IL6, label: IL-6 in Null Tube (pg/mL)}
  NIL8: {<<: *unstimulated, test: IL8, label: IL-8 in Null Tube (pg/mL)}
  NTNFA: {<<: *unstimulated, test: TNFA, label: TNF-alpha in Null Tube (pg/mL)}
  NCXCL1: {<<: *unstimulated, test: CXCL1, label: CXCL1 in Null Tube (pg/mL)}

  LIL10: &stimulated
    test: IL10
    label: IL-10 in LPS Tube (pg/mL)
    unit: pg/mL
    category: STIMULATED BLOOD MEDIATORS
    where: LBCAT = 'TRUCULTURE' AND LBTSTCND = 'LPS TUBE'
    plan: "10.3.3"
  LIL6: {<<: *stimulated, test: IL6, label: IL-6 in LPS Tube (pg/mL)}
  LIL8: {<<: *stimulated, test: IL8, label: IL-8 in LPS Tube (pg/mL)}
  LTNFA: {<<: *stimulated, test: TNFA, label: TNF-alpha in LPS Tube (pg/mL)}
  LCXCL1: {<<: *stimulated, test: CXCL1, label: CXCL1 in LPS Tube (pg/mL)}

  # Reading: IP10 is IP-10 here too, and TETPGDM is the D metabolite. The plan's codes hold, not its names.
  BMCP1: &blister
    test: MCP1
    label: MCP-1 in Blister Fluid (pg/mL)
    unit: pg/mL
    category: BLISTER MEDIATORS
    where: LBCAT = 'SOLUBLE MEDIATOR' AND LBSPEC = 'BLISTER FLUID'
    plan: "10.3.3"
  BIP10: {<<: *blister, test: IP10, label: IP-10 in Blister Fluid (pg/mL)}
  BTARC: {<<: *blister, test: TARC, label: TARC in Blister Fluid (pg/mL)}
  BIL12P70: {<<: *blister, test: IL12P70, label: IL-12 p70 in Blister Fluid (pg/mL)}
  BACTIVA: {<<: *blister, test: ACTIVA, label: Activin A in Blister Fluid (pg/mL)}
  BMMP1: {<<: *blister, test: MMP1, label: MMP-1 in Blister Fluid (pg/mL)}
  BMMP3: {<<: *blister, test: MMP3, label: MMP-3 in Blister Fluid (pg/mL)}
  BMMP9: {<<: *blister, test: MMP9, label: MMP-9 in Blister Fluid (pg/mL)}

  TETPGDM: &urine
    label: Tetranor-PGDM in Urine (pg/mL)
    unit: pg/mL
    category: URINE MEDIATORS
    where: LBCAT = 'SOLUBLE MEDIATOR' AND LBSPEC = 'URINE'
    plan: "10.3.3"
  TETPGEM: {<<: *urine, label: Tetranor-PGEM in Urine (pg/mL)}

  WBC:
    label: Total Leukocytes in Blood (cells/mL)
    unit: cells/mL
    category: BLOOD LEUKOCYTES
    where: CPCAT = 'CELL NUMBER' AND CPSPEC = 'BLOOD'
    plan: "10.3.3"

  BLISTFL:
    label: Blister Volume (uL)
    unit: uL
    category: BLISTER VOLUME
    where: LBCAT = 'BLISTER VOLUME'
    plan: "10.3.3"

  MCD16: &blood_monocyte
    test: CD16
    label: CD16 on Blood Monocytes (MNFI)
    unit: MNFI
    category: BLOOD MONOCYTE MARKERS
    where: CPSCAT = 'MONOCYTES' AND CPSPEC = 'BLOOD'
    plan: "10.3.3"
  MCD86: {<<: *blood_monocyte, test: CD86, label: CD86 on Blood Monocytes (MNFI)}
  MCD80: {<<: *blood_monocyte, test: CD80, label: CD80 on Blood Monocytes (MNFI)}
  MCD163: {<<: *blood_monocyte, test: CD163, label: CD163 on Blood Monocytes (MNFI)}
  MCD206: {<<: *blood_monocyte, test: CD206, label: CD206 on Blood Monocytes (MNFI)}
  MCD83: {<<: *blood_monocyte, test: CD83, label: CD83 on Blood Monocytes (MNFI)}
  MCD40: {<<: *blood_monocyte, test: CD40, label: CD40 on Blood Monocytes (MNFI)}
  MCD209: {<<: *blood_monocyte, test: CD209, label: CD209 on Blood Monocytes (MNFI)}
  MHLADR: {<<: *blood_monocyte, test: HLADR, label: HLA-DR on Blood Monocytes (MNFI)}
  MCDX690: {<<: *blood_monocyte, test: CDX690, label: CD40+/CD80+ Blood Monocytes (%), unit: "%"}

  DCD16: &blood_dendritic
    test: CD16
    label: CD16 on Blood Dendritic Cells (MNFI)
    unit: MNFI
    category: BLOOD DENDRITIC MARKERS
    where: CPSCAT = 'DENDRITIC CELLS' AND CPSPEC = 'BLOOD'
    plan: "10.3.3"
  DCD86: {<<: *blood_dendritic, test: CD86, label: CD86 on Blood Dendritic Cells (MNFI)}
  DCD80: {<<: *blood_dendritic, test: CD80, label: CD80 on Blood Dendritic Cells (MNFI)}
  DCD163: {<<: *blood_dendritic, test: CD163, label: CD163 on Blood Dendritic Cells (MNFI)}
  DCD206: {<<: *blood_dendritic, test: CD206, label: CD206 on Blood Dendritic Cells (MNFI)}
  DCD83: {<<: *blood_dendritic, test: CD83, label: CD83 on Blood Dendritic Cells (MNFI)}
  DCD40: {<<: *blood_dendritic, test: CD40, label: CD40 on Blood Dendritic Cells (MNFI)}
  DCD209: {<<: *blood_dendritic, test: CD209, label: CD209 on Blood Dendritic Cells (MNFI)}
  DHLADR: {<<: *blood_dendritic, test: HLADR, label: HLA-DR on Blood Dendritic Cells (MNFI)}
  DCDX690: {<<: *blood_dendritic, test: CDX690, label: CD40+/CD80+ Blood Dendritic Cells (%), unit: "%"}

  BMCD16: &blister_monocyte
    test: CD16
    label: CD16 on Blister Monocytes (MNFI)
    unit: MNFI
    category: BLISTER MONOCYTE MARKERS
    where: CPSCAT = 'MONOCYTES' AND CPSPEC = 'BLISTER FLUID'
    plan: "10.3.3"
  BMCD86: {<<: *blister_monocyte, test: CD86, label: CD86 on Blister Monocytes (MNFI)}
  BMCD80: {<<: *blister_monocyte, test: CD80, label: CD80 on Blister Monocytes (MNFI)}
  BMCD163: {<<: *blister_monocyte, test: CD163, label: CD163 on Blister Monocytes (MNFI)}
  BMCD206: {<<: *blister_monocyte, test: CD206, label: CD206 on Blister Monocytes (MNFI)}
  BMCD83: {<<: *blister_monocyte, test: CD83, label: CD83 on Blister Monocytes (MNFI)}
  BMCD40: {<<: *blister_monocyte, test: CD40, label: CD40 on Blister Monocytes (MNFI)}
  BMCD209: {<<: *blister_monocyte, test: CD209, label: CD209 on Blister Monocytes (MNFI)}
  BMHLADR: {<<: *blister_monocyte, test: HLADR, label: HLA-DR on Blister Monocytes (MNFI)}
  BMCDX690: {<<: *blister_monocyte, test: CDX690, label: CD40+/CD80+ Blister Monocytes (%), unit: "%"}

  BDCD16: &blister_dendritic
    test: CD16
    label: CD16 on Blister Dendritic Cells (MNFI)
    unit: MNFI
    category: BLISTER DENDRITIC MARKERS
    where: CPSCAT = 'DENDRITIC CELLS' AND CPSPEC = 'BLISTER FLUID'
    plan: "10.3.3"
  BDCD86: {<<: *blister_dendritic, test: CD86, label: CD86 on Blister Dendritic Cells (MNFI)}
  BDCD80: {<<: *blister_dendritic, test: CD80, label: CD80 on Blister Dendritic Cells (MNFI)}
  BDCD163: {<<: *blister_dendritic, test: CD163, label: CD163 on Blister Dendritic Cells (MNFI)}
  BDCD206: {<<: *blister_dendritic, test: CD206, label: CD206 on Blister Dendritic Cells (MNFI)}
  BDCD83: {<<: *blister_dendritic, test: CD83, label: CD83 on Blister Dendritic Cells (MNFI)}
  BDCD40: {<<: *blister_dendritic, test: CD40, label: CD40 on Blister Dendritic Cells (MNFI)}
  BDCD209: {<<: *blister_dendritic, test: CD209, label: CD209 on Blister Dendritic Cells (MNFI)}
  BDHLADR: {<<: *blister_dendritic, test: HLADR, label: HLA-DR on Blister Dendritic Cells (MNFI)}
  BDCDX690: {<<: *blister_dendritic, test: CDX690, label: CD40+/CD80+ Blister Dendritic Cells (%), unit: "%"}

  NEUT: &blood_count
    label: Neutrophils in Blood (cells/mL)
    unit: cells/mL
    category: BLOOD CELL COUNTS
    where: CPCAT = 'CELL COUNT' AND CPSPEC = 'BLOOD'
    plan: "10.3.3"
  LYMPH: {<<: *blood_count, label: Lymphocytes in Blood (cells/mL)}
  MONO: {<<: *blood_count, label: Monocytes in Blood (cells/mL)}
  BCELL: {<<: *blood_count, label: B Cells in Blood (cells/mL)}
  CDX223: {<<: *blood_count, label: NK Cells in Blood (cells/mL)}
  CDX224: {<<: *blood_count, label: NKT Cells in Blood (cells/mL)}
  TTCELL: {<<: *blood_count, label: Total T Cells in Blood (cells/mL)}
  CD4: {<<: *blood_count, label: CD4+ Cells in Blood (cells/mL)}
  CD8: {<<: *blood_count, label: CD8+ Cells in Blood (cells/mL)}
  CDX469: {<<: *blood_count, label: CD14+CD16+ Monocytes in Blood (cells/mL)}
  CDX471: {<<: *blood_count, label: CD14+CD16- Monocytes in Blood (cells/mL)}
  CDX611: {<<: *blood_count, label: CD14-CD16+ Monocytes in Blood (cells/mL)}

  BCNEUT: &per_ml
    test: NEUT
    label: Neutrophils in Blister Fluid (cells/mL)
    unit: cells/mL
    category: BLISTER CELL COUNTS
    where: CPCAT = 'CELL COUNT' AND CPSPEC = 'BLISTER FLUID' AND CPSTRESU = 'cells/mL'
    plan: "10.3.3"
  BCLYMPH: {<<: *per_ml, test: LYMPH, label: Lymphocytes in Blister Fluid (cells/mL)}
  BCMONO: {<<: *per_ml, test: MONO, label: Monocytes in Blister Fluid (cells/mL)}
  BCBCELL: {<<: *per_ml, test: BCELL, label: B Cells in Blister Fluid (cells/mL)}
  BCCDX223: {<<: *per_ml, test: CDX223, label: NK Cells in Blister Fluid (cells/mL)}
  BCCDX224: {<<: *per_ml, test: CDX224, label: NKT Cells in Blister Fluid (cells/mL)}
  BCTTCELL: {<<: *per_ml, test: TTCELL, label: Total T Cells in Blister Fluid (cells/mL)}
  BCCD4: {<<: *per_ml, test: CD4, label: CD4+ Cells in Blister Fluid (cells/mL)}
  BCCD8: {<<: *per_ml, test: CD8, label: CD8+ Cells in Blister Fluid (cells/mL)}
  BCCDX469: {<<: *per_ml, test: CDX469, label: CD14+CD16+ Monocytes in Blister Fluid (cells/mL)}
  BCCDX471: {<<: *per_ml, test: CDX471, label: CD14+CD16- Monocytes in Blister Fluid (cells/mL)}
  BCCDX611: {<<: *per_ml, test: CDX611, label: CD14-CD16+ Monocytes in Blister Fluid (cells/mL)}

  BTNEUT: &per_blister
    test: NEUT
    label: Neutrophils per Blister (10^3 cells/blister)
    unit: 10^3 cells/blister
    category: BLISTER CELL COUNTS
    where: CPCAT = 'CELL COUNT' AND CPSPEC = 'BLISTER FLUID' AND CPSTRESU = '10^3 cells/blister'
    plan: "10.3.3"
  BTLYMPH: {<<: *per_blister, test: LYMPH, label: Lymphocytes per Blister (10^3 cells/blister)}
  BTMONO: {<<: *per_blister, test: MONO, label: Monocytes per Blister (10^3 cells/blister)}
  BTBCELL: {<<: *per_blister, test: BCELL, label: B Cells per Blister (10^3 cells/blister)}
  BTCDX223: {<<: *per_blister, test: CDX223, label: NK Cells per Blister (10^3 cells/blister)}
  BTCDX224: {<<: *per_blister, test: CDX224, label: NKT Cells per Blister (10^3 cells/blister)}
  BTTTCELL: {<<: *per_blister, test: TTCELL, label: Total T Cells per Blister (10^3 cells/blister)}
  BTCD4: {<<: *per_blister, test: CD4, label: CD4+ Cells per Blister (10^3 cells/blister)}
  BTCD8: {<<: *per_blister, test: CD8, label: CD8+ Cells per Blister (10^3 cells/blister)}
  BTCDX469: {<<: *per_blister, test: CDX469, label: CD14+CD16+ Monocytes per Blister (10^3 cells/blister)}
  BTCDX471: {<<: *per_blister, test: CDX471, label: CD14+CD16- Monocytes per Blister (10^3 cells/blister)}
  BTCDX611: {<<: *per_blister, test: CDX611, label: CD14-CD16+ Monocytes per Blister (10^3 cells/blister)}
