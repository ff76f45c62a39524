extends: findings
label: Efficacy Analysis Dataset
