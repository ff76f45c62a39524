"""The keys of a display, which its shell adds to, `tlf.spec` loads, and `adam export` reads."""
