"""Turns events, or Python values, into canonical bytes.

`assemble` serializes the containers that fit in one batch, `frames` holds those that do not, and
`stream_writer` drives both. `batched_records` serves values that are whole in one batch. `places`
says what the pointers of `select` and `omit` mean: that module follows them in a batch, and
`selection` in a stream. `direct_dumps` and `python_values` start from Python values, not text.
"""
