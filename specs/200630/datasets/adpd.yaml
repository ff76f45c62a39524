builder: adpd
plan: "10"
source:
  - MI
  - CP
  - {from: LB, where: LBTESTCD = 'SLAG3'}
  # The vendor's values are carried, not derived. A code is the specimen's initial, the gene, and a letter for the measure.
  - from: GF
    set:
      GFTESTCD: >-
        LEFT(GFSPEC, 1) || LEFT(UPPER(REPLACE(REPLACE(GFSYM, '-', ''), ' ', '')), 6) ||
        CASE GFTESTCD WHEN 'CT' THEN 'C' WHEN 'MEANCT' THEN 'M' WHEN 'DCT' THEN 'D' WHEN 'DDCT' THEN 'E' WHEN 'FOLDCHG' THEN 'F' END
      GFTEST: GFSYM || ' in ' || INITCAP(GFSPEC) || ', ' || GFTEST
      _MEASURE: GFTEST
add: [VISITDY, MISCAT, GFSYM, GFSPEC]
parameters:
  # Biopsies: a record for each high-power field, and totals over the first NFIELDS of them.
  LAG3: {label: LAG-3+ Cells in One Field, unit: cells}
  CD3: {label: CD3+ Cells in One Field, unit: cells}
  KI67: {label: Ki67+ Cells in One Field, unit: cells}
  PVI: {label: Perivascular Infiltrates}
  LAG3L1:
    <<: &total
      summary: CASE WHEN COUNT(AVAL) >= 3 THEN SUM(CASE WHEN MIREPNUM <= NFIELDS THEN AVAL END) END
      by: VISITNUM
      carry: [MISCAT, NFIELDS]
      unit: cells
      plan: 10.1.1
    of: LAG3
    where: MISCAT = 'LAYER 1'
    label: Total LAG-3+ Cells in Layer 1
  LAG3L2: {<<: *total, of: LAG3, where: MISCAT = 'LAYER 2', label: Total LAG-3+ Cells in Layer 2}
  LAG3L3: {<<: *total, of: LAG3, where: MISCAT = 'LAYER 3', label: Total LAG-3+ Cells in Layer 3}
  LAG3AVG:
    <<: &layers {incomplete: keep, carry: NFIELDS, unit: cells, plan: 10.1.1}
    label: Total LAG-3+ Cells, Average of 3 Layers
    sql: (LAG3L1 + LAG3L2 + LAG3L3) / 3
  CD3L1: {<<: *total, of: CD3, where: MISCAT = 'LAYER 1', label: Total CD3+ Cells in Layer 1}
  CD3L2: {<<: *total, of: CD3, where: MISCAT = 'LAYER 2', label: Total CD3+ Cells in Layer 2}
  CD3L3: {<<: *total, of: CD3, where: MISCAT = 'LAYER 3', label: Total CD3+ Cells in Layer 3}
  CD3AVG:
    <<: *layers
    label: Total CD3+ Cells, Average of 3 Layers
    sql: (CD3L1 + CD3L2 + CD3L3) / 3
  LAG3EPI: {<<: *total, of: LAG3, where: MISCAT = 'EPIDERMIS', label: Total LAG-3+ Cells in Epidermis}
  LAG3DER: {<<: *total, of: LAG3, where: MISCAT = 'DERMIS', label: Total LAG-3+ Cells in Dermis}
  CD3EPI: {<<: *total, of: CD3, where: MISCAT = 'EPIDERMIS', label: Total CD3+ Cells in Epidermis}
  CD3DER: {<<: *total, of: CD3, where: MISCAT = 'DERMIS', label: Total CD3+ Cells in Dermis}
  KI67EPI: {<<: *total, of: KI67, where: MISCAT = 'EPIDERMIS', label: Total Ki67+ Cells in Epidermis}
  CD3EPID:
    <<: &density {incomplete: keep, carry: [MISCAT, NFIELDS], unit: cells/mm2, plan: 10.1.1}
    label: CD3+ Density in Epidermis (cells/mm2)
    sql: CD3EPI / NFIELDS
  CD3DERD: {<<: *density, label: CD3+ Density in Dermis (cells/mm2), sql: CD3DER / NFIELDS}
  KI67EPID: {<<: *density, label: Ki67+ Density in Epidermis (cells/mm2), sql: KI67EPI / NFIELDS}
  EPITHICK: {label: Epidermis Thickness at One Transect (um), unit: um}
  THICK: {label: Epidermis Thickness (um), of: EPITHICK, summary: AVG(AVAL), by: VISITNUM, unit: um, plan: 10.2.1}

  # Flow cytometry. The four LAG-3 counts are net of their fluorescence-minus-one control.
  CDX219: {label: "Pan T Cells, CD45+ CD3+ (cells/uL)", unit: cells/uL, plan: 14.9.7}
  CDX220: {label: "CD8 T Cells, CD45+ CD3+ CD8+ (cells/uL)", unit: cells/uL, plan: 14.9.7}
  CDX221: {label: "CD4 T Cells, CD45+ CD3+ CD8- (cells/uL)", unit: cells/uL, plan: 14.9.7}
  CDX225: {label: "NK Cells, CD45+ CD3- CD16+ CD56+ (cells/uL)", unit: cells/uL, plan: 14.9.7}
  CDX226: {unit: cells/uL, plan: 10.3.1}
  CDX258: {unit: cells/uL, plan: 10.3.1}
  CDX444S: {test: CDX444, where: CPSCAT = 'STAINED', label: CD4+CD45RA+1B4+ Stained (events)}
  CDX444C: {test: CDX444, where: CPSCAT = 'FMO CONTROL', label: CD4+CD45RA+1B4+ Control (events)}
  CDX444N: {<<: &net {unit: EVENTS, incomplete: keep, plan: 10.3.1}, label: CD4+CD45RA+1B4+ Net (events), sql: CDX444S - CDX444C}
  CDX445S: {test: CDX445, where: CPSCAT = 'STAINED', label: CD4+CD45RA+J11L1+ Stained (events)}
  CDX445C: {test: CDX445, where: CPSCAT = 'FMO CONTROL', label: CD4+CD45RA+J11L1+ Control (events)}
  CDX445N: {<<: *net, label: CD4+CD45RA+J11L1+ Net (events), sql: CDX445S - CDX445C}
  CDX446S: {test: CDX446, where: CPSCAT = 'STAINED', label: CD4+CD45RA-1B4+ Stained (events)}
  CDX446C: {test: CDX446, where: CPSCAT = 'FMO CONTROL', label: CD4+CD45RA-1B4+ Control (events)}
  CDX446N: {<<: *net, label: CD4+CD45RA-1B4+ Net (events), sql: CDX446S - CDX446C}
  CDX447S: {test: CDX447, where: CPSCAT = 'STAINED', label: CD4+CD45RA-J11L1+ Stained (events)}
  CDX447C: {test: CDX447, where: CPSCAT = 'FMO CONTROL', label: CD4+CD45RA-J11L1+ Control (events)}
  CDX447N: {<<: *net, label: CD4+CD45RA-J11L1+ Net (events), sql: CDX447S - CDX447C}
  CD16RO: {unit: "%"}
  SLAG3: {label: Total Soluble LAG-3 (ng/mL), unit: ng/mL, plan: 10.3.1}

limits: {where: LBTESTCD = 'SLAG3', below: last_decimal, above: last_decimal, plan: 14.4.2}
# Single fields, transects and Ct readings have no baseline, and nor have the counts that are only listed.
baseline: {where: REPNUM IS NULL AND PARAMCD <> 'PVI', visit: Baseline, plan: "5.2"}
variables:
  REPNUM: {label: "Field, Transect or Replicate", sql: _REPNUM, only: PARAMCD <> 'PVI'}
  MEASURE: {label: Transcriptomic Measure, sql: _MEASURE}
  _READ:
    lookup: {from: MI, by: [USUBJID, VISITNUM, MITESTCD, MISCAT], where: MICAT = 'IHC', summary: COUNT(MISTRESN)}
  NFIELDS:
    label: Number of Fields Summed
    plan: 10.1.1
    method: The fewest fields in any evaluable sample (3 or more fields) of the marker in the subject's part of the study.
    sql: MIN(CASE WHEN _READ >= 3 THEN _READ END) OVER (PARTITION BY MITESTCD, PART)
    only: MITESTCD IN ('LAG3', 'CD3', 'KI67')
  PBASE: {plan: 10.3.2}
  ANL01FL:
    flag:
      where: (ABLFL = 'Y' OR APOBLFL = 'Y') AND AVISITN IS NOT NULL AND AVAL IS NOT NULL AND REPNUM IS NULL AND PARAMCD <> 'PVI'
