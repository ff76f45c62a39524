"""ADaM datasets from SDTM and a study spec."""
