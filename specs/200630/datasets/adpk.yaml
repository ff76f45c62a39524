builder: adpk
plan: "9.1"
add: [PKFL, PCREASND]
# Placebo infusions too, so that every sample has an actual time.
doses: {from: EX, where: _DOSE >= 0}
blq: {before_first: zero, between: zero, after_last: zero, plan: 14.4.3}
parameters:
  GSK781: {label: GSK2831781 in Plasma (ng/mL), unit: ng/mL}
variables:
  AVISIT: {sql: INITCAP(VISIT), only: VISIT NOT LIKE 'UNSCHEDULED%'}
  AVISITN: {sql: VISITNUM, only: VISIT NOT LIKE 'UNSCHEDULED%'}
