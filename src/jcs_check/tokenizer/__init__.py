"""Turns bytes into batches of ijson events, and reports what is wrong with single tokens.

    source -> encoding -> segmenter -> repair -> guard -> parser -> limits -> validators -> Batch

`stream` drives these stages. ijson decides what is JSON and supplies the structure. Its events
tell neither where a token stands nor how it was written, so the validators (`whitespace`,
`number_validator`, `string_validator`) read that from the text, which `segments` holds. They look
at single tokens only where a quick search finds something suspect. `syntax` explains what ijson
refused, `number_advice` words the way out for a number, and `long_strings` reads a string that is
too long for one segment. Under --lint, `jsonc` blanks comments before the segmenter, and trailing
commas after it.

`record_splitter` splits JSON Lines first, and `record_groups` makes one `batch` of many short
records. The checker and the writer both use `tally` (the findings so far), `sort_keys` and
`path_tracker`.
"""
