"""Everything that the user sees.

`console` writes to standard output and standard error. `reporters` shows findings in each
`--format`, and `folding` shortens a long text report. `summary` words a run's counts, and
`next_step` what follows them, with a command from `pasting` or a table from `overrides`. `progress`
draws the progress bar.
"""
