"""What a fix would change: `diff/` for people, `patch` for git.

`textconv` lays out a file for `git diff`.
"""
