builder: adtte
plan: 8.1.1
where: DTHCHFL = 'Y' AND SAFFL = 'Y'
parameters:
  # The displays use INDDUR, in which events and censored times have the same origin.
  INDDUR: &duration
    label: Duration of Induration (days)
    plan: 8.1.1
    where: _RECHALDT IS NOT NULL
    start: _RECHALDT
    events:
      from: ADEFF
      where: PARAMCD = 'INDALL' AND APOBLFL = 'Y' AND AVAL < 6
      date: ADT
      description: Overall induration below 6 mm
    censors:
      from: ADEFF
      where: PARAMCD = 'INDALL' AND APOBLFL = 'Y' AND AVAL IS NOT NULL
      date: ADT
      description: Last measurement of induration
  # The plan to the letter: an event counts from the baseline reading, four weeks earlier.
  INDDURB:
    <<: *duration
    label: Duration of Induration, Events from Baseline (days)
    start: CASE WHEN _RESOLVED = 'Y' THEN _BASEDT ELSE _RECHALDT END
variables:
  _RECHALDT: {lookup: {from: ADAG, where: ASTDY >= 1, summary: MIN(ASTDT)}}
  _BASEDT: {lookup: {from: ADEFF, where: PARAMCD = 'INDALL' AND ABLFL = 'Y', value: ADT}}
  _RESOLVED: {lookup: {from: ADEFF, where: PARAMCD = 'INDALL' AND APOBLFL = 'Y' AND AVAL < 6}}
