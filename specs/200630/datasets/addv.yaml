builder: occurrences
label: Protocol Deviations Analysis Dataset
plan: "4.1"
source: DV
