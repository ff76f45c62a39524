builder: findings
label: Burn Assessments Analysis Dataset
source: FA
baseline: null
variables:
  # The date of recovery is recorded as the result of a test.
  _HEALDTC: {sql: FASTRESC, only: FATESTCD = 'HEALDTC'}
  HEALDT: {label: Date of Wound Recovery, date: {from: _HEALDTC}}
