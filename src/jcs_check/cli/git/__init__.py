"""Everything that runs git.

`run_git` starts it, `repository` asks it about a folder, and `held_files` for files that are not on
disk. `install` sets and removes the diff and merge drivers, and `line_merge` is git's own merge,
for files that cannot be merged by value.
"""
