"""Finds what is wrong with an object's keys, and gives every finding its place in the file.

`object_keys` reads the events in the first pass. `locate` and `positions` make the second pass,
which only a document with findings needs.
"""
