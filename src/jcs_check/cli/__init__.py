"""The commands. Only this package prints, decides an exit code or runs git.

`main` has the entry points, and `process` the exit codes and the errors that end a run. An entry
point starts a module of `commands`, which reads the arguments, asks `project` for files and
options, and gives them to `runner`. That produces `results`, shows them through `output`, and ends
with `advice`. `git` has all that runs git, and `programs` finds it and our own commands. `paths`
says where a path lies, and `known_files` what a file's name implies.
"""
