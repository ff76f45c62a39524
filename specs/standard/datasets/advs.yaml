extends: findings
label: Vital Signs Analysis Dataset
source: VS
