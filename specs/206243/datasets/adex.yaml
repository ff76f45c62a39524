builder: occurrences
label: STM Administration Analysis Dataset
plan: "10.8.10"
source: EX
