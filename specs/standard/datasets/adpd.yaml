extends: findings
label: Pharmacodynamics Analysis Dataset
add: [R2BASE, PBASE]
