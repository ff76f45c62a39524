# The CDISC SDTM/ADaM pilot study. The data are CDISC's.
spec_version: 1
study: CDISCPILOT01
title: Xanomeline patches in mild to moderate Alzheimer's disease
sdtm: {path: ../../out/cdiscpilot01/sdtm}
