builder: adtte
parameters:
  TTHEAL:
    label: Time to Wound Recovery (days)
    where: STUDYGRP = 'TI' AND SCRFFL = 'N'
    start: SCRNDT
    events: {from: ADFA, where: PARAMCD = 'HEALDTC', date: HEALDT, description: Wound 95% healed}
    censors: {from: ADFA, where: FASTRESC IS NOT NULL, date: ADT, description: Not healed when last assessed}
    plan: "1.1, 10.9"
variables:
  VISIT: {lookup: {from: ADFA, match: FASEQ = OWN_SRCSEQ, value: VISIT}}
