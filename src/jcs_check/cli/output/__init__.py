"""Everything that the user sees.

`console` writes to standard output and standard error. `reporters` shows findings in each
`--format`, and `folding` shortens a long text report. `summary` words the closing lines,
`fix_advice` the command that they propose, and `progress` draws the progress bar.
"""
