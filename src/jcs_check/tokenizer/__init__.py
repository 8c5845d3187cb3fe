"""Bytes to batches of ijson events, with every finding that needs no knowledge of objects.

    source -> encoding -> segmenter -> repair -> guard -> parser -> limits -> reviews -> Batch

`stream` drives these. ijson decides what is JSON and supplies the structure. Its events have
neither offsets nor spellings, so the reviews (`spacing`, `numbers`, `strings`) read those from the
same `Segment`, and look at single tokens only where it holds something suspect.

`lines` splits JSON Lines first, and makes one batch of many short records. The checker and
the writer also share `tally`, `ordering` and `trail`.
"""
