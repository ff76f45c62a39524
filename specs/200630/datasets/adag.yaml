builder: occurrences
label: PPD Challenge Analysis Dataset
structure: One record per subject per challenge per site
plan: 8.1.2
source: AG
variables:
  BLEB:
    label: Bleb Formed
    lookup: {from: SR, by: [USUBJID, VISITNUM], where: SRTESTCD = 'BLEB', match: &site SRLAT = OWN_AGLAT AND SRDIR = OWN_AGDIR, value: SRSTRESC}
  ILH:
    label: Immediate Local Hypersensitivity
    lookup: {from: SR, by: [USUBJID, VISITNUM], where: SRTESTCD = 'ILH', match: *site, value: SRSTRESC}
