builder: adpp
plan: "9.2"
where: PKFL = 'Y' AND DOSEA > 0
add: [PKFL]
nca: {route: infusion, plan: "9.2"}
parameters:
  AUCLST: {label: AUC(0-t) (h*ng/mL)}
  AUCIFO: {label: AUC(0-inf) (h*ng/mL)}
  AUCPEO: {label: AUC Extrapolated (%)}
  CMAX: {label: Cmax (ng/mL)}
  TMAX: {label: tmax (h)}
  TLST: {label: tlast (h)}
  CLO: {label: CL (mL/h), value: AVAL * 1000000, unit: mL/h}   # the dose is in mg, the concentration in ng/mL
  LAMZ: {label: Terminal Rate Constant (/h)}
  LAMZHL: {label: Half-Life (h)}
