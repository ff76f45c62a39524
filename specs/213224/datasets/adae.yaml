builder: adae
plan: "4.5.2"
on_treatment: {from: TRTSDTM}
variables:
  ASTDT: {date: {impute: month, not_before: TRTSDT}, plan: "6.2.7.1"}
  AENDT: {date: {impute: day}, plan: "6.2.7.1"}
  ASTDY: {only: ASTDTF IS NULL, plan: "6.2.3, 6.2.7.1"}
  AENDY: {only: AENDTF IS NULL, plan: "6.2.3, 6.2.7.1"}
  ADURN: {only: ASTDTF IS NULL AND AENDTF IS NULL, plan: "6.2.7.1"}
  TRTEMFL: {plan: "4.5.2"}
  ASEV: {otherwise: SEVERE, plan: "6.2.7"}
  AREL: {otherwise: Y, codelist: NY, plan: "6.2.7"}
  ASER: {label: Analysis Serious Event, sql: AESER, otherwise: Y, codelist: NY, plan: "6.2.7"}
  RELGR1:
    label: Pooled Causality Group 1
    plan: "4.5.2, 6.2.7"
    categories:
      Substance P and histamine: COALESCE(AERELSP, AREL) = 'Y' AND COALESCE(AERELHIS, AREL) = 'Y'
      Substance P only: COALESCE(AERELSP, AREL) = 'Y'
      Histamine only: COALESCE(AERELHIS, AREL) = 'Y'
  FATALFL: {label: Fatal Event Flag, when: AESDTH = 'Y' OR AEOUT = 'FATAL', plan: "4.5.2"}
