builder: occurrences
label: Protocol Deviations Analysis Dataset
plan: "6.1.3"
source: DV
variables:
  ANL01FL: {when: DVIMP = 'Y', plan: "6.1.3"}
