"""Turns events into canonical bytes.

`assemble` spells the containers that fit in one batch, `frames` holds those that do not, and
`compact` drives both. `selection` passes on a part of the events, and `values` starts from Python
values instead of text.
"""
