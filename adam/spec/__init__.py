"""The study spec: typed models, loaded with file and line in errors."""
