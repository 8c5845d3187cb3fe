"""Describes what a run reports. This is the bottom layer, so every stage may use it.

`rules` names the rules, and `finding` has `Finding` and the error that carries findings. `pointer`
reads and writes JSON Pointers, and `pointer_patterns` matches those with wildcards. `quoting` makes
users' text safe to show, `remedies` words advice for the command or function that is running, and
`suggestions` corrects a misspelt name.
"""
