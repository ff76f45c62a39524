builder: occurrences
label: Protocol Deviations Analysis Dataset
plan: "3.1"
source: DV
