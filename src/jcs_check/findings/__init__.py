"""What a run reports: the rule names, `Finding`, JSON Pointers, and safe quoting of users' text.

This is the bottom layer, so every stage may use it.
"""
