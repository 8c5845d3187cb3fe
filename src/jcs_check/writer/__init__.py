"""Turns events into canonical bytes.

`assemble` spells the containers that fit in one batch, `frames` holds those that do not, and
`compact` drives both. `whole` serves a text that is one batch, and `selection` passes on a part
of the events. `direct` and `values` start from Python values instead of text.
"""
