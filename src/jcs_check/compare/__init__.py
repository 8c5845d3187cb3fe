"""Puts two JSON values side by side: how their members and elements match, and where they differ.

`open_side` opens a document for comparing, and `value_store` holds it as `values` that can be
opened one level at a time, with the help of `large_index` and `text_splitter`.

`matching` says which element of an array became which, for `jcs-diff` and the merge alike. It asks
`align` for equal values, `identity` and `record_fields` for records with the same id, and
`likeness` for the rest. `unordered` knows the arrays whose order means nothing.

`differences` walks two values, with `element_pairs` for the arrays. `difference_text` shows the
result, and `excerpts` shortens users' text for any diff.
"""
