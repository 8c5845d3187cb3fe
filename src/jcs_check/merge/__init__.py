"""Merges three versions of a JSON document by value: the base, ours and theirs.

`merge_sources` takes three texts and gives one. In between, `three_way` walks the values, and asks
`objects` and `arrays` for a plan of each container that both sides changed. `array_edits` says what
one side did to an array, and `ordered_array` and `unordered_array` combine two such lists. The
result is made of `parts`, which `result_text` writes out, with `markers` around the conflicts.
`new_errors` checks the result of a merge by lines, for when a merge by value is not possible.
"""
