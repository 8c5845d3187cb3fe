"""Puts two JSON values side by side: how their members and elements match, and where they differ.

`open_side` opens a document for comparing, and `value_store` holds it as `values` that can be
opened one level at a time, with the help of `large_index` and `text_splitter`.

`array_rules` has what the user says of arrays, `identity` finds what makes a record itself, `align`
lines up equal items, and `unordered` tells values apart whatever their order. The merge uses these
too. `matching` says which element became which, for `jcs-diff` alone.

`differences` walks two values, with `element_pairs` and `moved_records` for the arrays.
`difference_text` shows the result, and `excerpts` shortens users' text for any diff.
"""
