builder: occurrences
label: Substance Use Analysis Dataset
plan: "10.8.10"
source: SU
