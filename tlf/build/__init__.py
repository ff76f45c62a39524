"""`tlf build`: decides which displays to make, makes them on all cores, and publishes them together."""
