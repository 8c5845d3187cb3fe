"""The commands. Only this package prints or decides an exit code.

`main` has the entry points. Each starts a module of `commands`, which reads the arguments, asks
`project` for files and options, and gives them to `runner`. That yields `results` for `output`.
"""
