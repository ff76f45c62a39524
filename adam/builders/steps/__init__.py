"""The steps that builders share. Each offers rules for variables, or adds records."""
