# No standard rules: the spec or derive.py says everything.
class: ADAM OTHER
keep: ["*"]
