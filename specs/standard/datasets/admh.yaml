extends: occurrences
label: Medical History Analysis Dataset
structure: One record per subject per medical history record
source: MH
