"""Shows what a fix would change, without changing anything.

`diff/` makes the diff for people (`--diff`), and `patch` the one for `git apply` (`--patch`).
`textconv` lays a file out one member a line, for `git diff`.
"""
