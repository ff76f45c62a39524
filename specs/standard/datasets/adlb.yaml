extends: findings
label: Laboratory Analysis Dataset
source: LB
add: [R2ANRHI, SHIFT1]
