"""Runs one mode over many files, here or in worker processes, and shows the results in order.

`file_runner` drives a run. `workload` decides whether to start workers, and `pool` shares
the work among them, each a `worker`.
A mode is a function from one file to results: `modes` has checking and `--lint`, `previews` has
`--diff` and `--patch`, `writing` has `--print` and `--fix`, and `digests` has `--digest`, with
`expected_hash` for `--expect`.
"""
