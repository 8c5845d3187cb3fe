"""Describes what a run reports. This is the bottom layer, so every stage may use it.

`rules` names the rules, and `finding` has `Finding` and the error that carries findings. `pointer`
reads and writes JSON Pointers. `quoting` makes users' text safe to show, `remedies` words advice
for the command or function that is running, and `suggestions` corrects a misspelt name.
"""
