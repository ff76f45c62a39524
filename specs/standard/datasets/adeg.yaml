extends: findings
label: ECG Analysis Dataset
source: EG
