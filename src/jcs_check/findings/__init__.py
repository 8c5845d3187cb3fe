"""Describes what a run reports. This is the bottom layer, so every stage may use it.

`rules` names the rules, and `finding` has `Finding` and the error that carries findings. `pointer`
reads and writes JSON Pointers. `quoting` makes users' text safe to show, and `suggestions` finds
the right name for a misspelt one.
"""
