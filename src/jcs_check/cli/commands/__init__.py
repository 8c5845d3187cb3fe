"""The commands and their arguments.

`check`, `diff`, `merge`, `sign` and `verify` each have a `run` that takes one command's arguments
and returns its exit code. `arguments` describes the options that they share, `command_line` tells
options from paths, `completion` builds the script for `--completion`, and `signature_options` has
what `sign` and `verify` share.
`check_modes` declares the modes of `check`.
`compare_files` and `merge_driver` do the work of `diff` and `merge`, the latter with `merge_notes`.
"""
