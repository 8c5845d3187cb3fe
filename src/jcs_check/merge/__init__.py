"""Merges three versions of a JSON document by value: the base, ours and theirs.

`merge_sources` takes three texts and gives one. In between, `three_way` walks the values, and asks
for a plan of each container that both sides changed: `objects`, `ordered_array` or
`unordered_array`. The last two get the elements and their identities from `arrays`.

`stretches` merges sequences by their equal items, be those elements, identities or, in `by_lines`,
lines. `disputes` and `lookalikes` find the edits that clash though they stand apart.

The result is made of `result_parts`, which `result_text` writes out, with `markers` around the
conflicts, or with `placeholders` for them. `new_errors` checks git's merge by lines, for when a
merge by value is not possible.
"""
