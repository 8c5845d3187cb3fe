"""Everything that runs git.

`run_git` starts it, and `repository` asks it about a folder. `install` sets and removes the diff
and merge drivers, and `line_merge` is git's own merge, for files that cannot be merged by value.
"""
