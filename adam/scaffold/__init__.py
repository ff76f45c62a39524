"""`adam init`: a first spec for a folder of SDTM, or a copy of an example."""
