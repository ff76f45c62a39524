builder: admh
add: [TRTP, ADT, ADY, APHASEN]
queries:
  CQ01: {name: Dermatologic events, terms: [Application site erythema, Application site pruritus, Erythema]}
variables:
  MHTERMN: {label: Medical History Term (N), map: {from: MHTERM, values: {ALZHEIMER'S DISEASE: 1}}, otherwise: "0", only: MHPRESP = 'Y'}
  AHIST: {label: Response of Med Hx (past or current), map: {from: MHENRF, values: {BEFORE: Past, DURING: Current, AFTER: Current}}}
  ANL01FL: {when: MHOCCUR = 'Y'}
  APHASE: {categories: {Screening: ADT < TRTSDT, Post-Treatment: ADT > TRTEDT, On-Treatment: ADT >= TRTSDT}}
  # R puts missing values last.
  AOCCFL: {flag: {by: [], first: [ASTDT NULLS LAST, MHSEQ]}}
  AOCCSFL: {flag: {by: MHBODSYS, first: &terms [MHBODSYS NULLS LAST, MHCAT, MHDECOD NULLS LAST, MHTERM, ASTDT NULLS LAST, MHSEQ]}}
  AOCCPFL: {flag: {by: MHDECOD, first: *terms}}
  AOCPFL:
    label: 1st Occur w/in Trt Prd FL
    flag: {by: [], first: [AHIST NULLS LAST, ASTDT NULLS LAST, MHSEQ]}
  AOCPSFL:
    label: 1st Occur of SOC w/in Trt Prd FL
    flag: {by: MHBODSYS, first: [AHIST NULLS LAST, MHCAT, ASTDT NULLS LAST, MHSEQ]}
  AOCPPFL:
    label: 1st Occur of PT w/in Trt Prd FL
    flag: {by: MHDECOD, first: [AHIST NULLS LAST, MHBODSYS NULLS LAST, MHCAT, MHTERM, ASTDT NULLS LAST, MHSEQ]}
