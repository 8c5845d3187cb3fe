"""Shows what a run has found.

`console` writes to standard output and standard error. `reporters` shows findings in each
`--format`, and `folding` shortens a long text report. `summary` words a run's counts, and
`progress` draws the progress bar.
"""
