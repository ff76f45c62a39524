builder: findings
label: Subject Characteristics Analysis Dataset
plan: "10.8.11"
source: SC
baseline: null
