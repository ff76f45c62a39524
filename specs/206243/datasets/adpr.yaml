builder: occurrences
label: Procedures Analysis Dataset
plan: "10.8.10"
source: PR
