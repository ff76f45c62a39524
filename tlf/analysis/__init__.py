"""Who is counted where: the subjects at risk and their records, by group, page and row."""
