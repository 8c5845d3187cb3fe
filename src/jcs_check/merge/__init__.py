"""Merges three versions of a JSON document by value: the base, ours and theirs.

`merge_sources` takes three texts and gives one. In between, `three_way` walks the values, and asks
`objects` and `arrays` for a plan of each container that both sides changed. `array_edits` says what
one side did to an array, and `array_merge` combines two such lists, as `ordered_array` or
`unordered_array` directs.

The result is made of `result_parts`, which `result_text` writes out, with `markers` around the
conflicts. `new_errors` checks a merge by lines, for when a merge by value is not possible.
"""
