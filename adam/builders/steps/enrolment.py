"""The words in which DM and DS say how far a subject came. Each pattern matches the start of a value."""

FAILED = r"(?i)^(screen(ing)? ?fail(ure|ed)?s?|scrnfail)"
NO_ARM = rf"{FAILED}|^(not (assigned|randomi[sz]ed)|notassgn)"
UNTREATED = rf"{NO_ARM}|^not treated"
RANDOMISED = r"(?i)^randomi[sz]ed"
DIED = r"(?i)^(death|died|dead)\b"
