"""Turns events, or Python values, into canonical bytes.

`assemble` serializes the containers that fit in one batch, `frames` holds those that do not, and
`stream_writer` drives both. `single_batch` serves a text that is one batch. `places` says what the
pointers of `select` and `omit` mean: `selection` follows them in a stream, and `batched_records` in
a batch of whole records. `direct_dumps` and `python_values` start from Python values, not text.
"""
