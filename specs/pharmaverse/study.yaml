# The pharmaverse test data, which come from CDISC's pilot study, with the conventions of admiral's templates.
spec_version: 1
study: CDISCPILOT01
title: Xanomeline patches in mild to moderate Alzheimer's disease
sdtm: {path: ../../out/pharmaverse/sdtm}
