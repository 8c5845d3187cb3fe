"""Runs one mode over many files, here or in worker processes, and shows the results in order.

`file_runner` drives a run. `workload` decides whether to start workers, given the `processors`.
`pool` shares the work among them, each a `worker` that `launching` starts. `rewrites` tells which
files a run had replaced when it was cut short.

A mode's work is a function from one file to results: `modes` has checking and lints, `previews` has
`--diff` and `--patch`, `writing` has `--print` and `--fix`, and `digests` has `--digest`, with
`expected_hash` for `--expect`. `verifying` has the work of `jcs-verify`.
"""
