builder: adae
add: [ASTTMF, AENTMF, AOCCIFL]
on_treatment: {from: TRTSDT, until: TRTEDT, days_after: 30}
variables:
  ASTDT: {date: {impute: month, time: first, not_before: TRTSDT}}
  AENDT: {date: {impute: month, time: last, not_after: [DTHDT, EOSDT]}}
  ADURU: {sql: "'days'", only: ADURN IS NOT NULL}
  # Dosing is daily, so the last dose is on the day of the event or at the end of an earlier interval.
  LDOSEDTM:
    label: End Date/Time of Last Dose
    lookup:
      <<: &doses {from: EX, where: EXDOSE > 0 OR EXTRT = 'PLACEBO'}
      match: EXSTDT <= OWN_ASTDT AND EXENDT IS NOT NULL
      summary: CAST(MAX(LEAST(EXENDT, OWN_ASTDT)) AS TIMESTAMP)
  DOSEON:
    label: Treatment Dose at Record Start
    lookup: &current {<<: *doses, match: "OWN_ASTDT BETWEEN EXSTDT AND COALESCE(EXENDT, OWN_ASTDT)", value: EXDOSE}
  DOSEU: {lookup: {<<: *current, value: EXDOSU}}
