builder: findings
label: Eligibility Criteria Analysis Dataset
plan: "3.1"
source: IE
baseline: null
