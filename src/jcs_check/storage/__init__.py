"""Where bytes come from, wait and go. Nothing here knows JSON.

`source` reads input more than once, `spill` holds what outgrows memory, and `replace` rewrites a
file atomically.
"""
