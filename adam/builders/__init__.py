"""The builders: each turns a dataset's spec and its inputs into records."""
