# Codelists that standard variables use. A study replaces one by giving the same name in study.yaml.
NY: {N: "No", Y: "Yes"}
YFL: {Y: "Yes"}
DATEFL: {D: Day imputed, M: Month and day imputed, Y: "Year, month and day imputed"}
TIMEFL: {H: "Hours, minutes and seconds imputed", M: Minutes and seconds imputed, S: Seconds imputed}
NRIND: [LOW, NORMAL, HIGH]
SEVERITY: [MILD, MODERATE, SEVERE]
SBJTSTAT: [COMPLETED, DISCONTINUED, ONGOING]
LOQIND: [BELOW, ABOVE]
