builder: advs
plan: "7.3"
baseline: {visit: Baseline, plan: "5.2"}
concern_ranges:
  SYSBP: {unit: mmHg, below: 85, above: 160, plan: 14.6.3}
  DIABP: {unit: mmHg, below: 45, above: 100, plan: 14.6.3}
  HR: {unit: beats/min, below: 40, above: 110, plan: 14.6.3}
parameters: {SYSBP: {}, DIABP: {}, HR: {}, TEMP: {}}
