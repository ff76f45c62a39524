extends: occurrences
label: Concomitant Medications Analysis Dataset
structure: One record per subject per medication record
source: CM
on_treatment: {overlap: true}
add: [PREFL, ONTRTFL, FUPFL]
