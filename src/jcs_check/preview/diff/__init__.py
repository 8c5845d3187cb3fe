"""Makes the diff for people: the file as written against its canonical form, one member a line.

A fix only rewrites tokens and reorders the members of objects, so no lines have to be matched.
The left side is the text as written, and the right side is the canonical form. Lines count from 0.

- `edits` finds both kinds of change in one pass over the events. It asks `token_serializer` for
  each token's canonical text, `cursor` for its place and for the objects that are out of order,
  and `moves` for the members that have to move in those.
- `original_text` keeps the left side, so that any line of it can be shown later.
- `diff_entries` turns the edits into `-` and `+` lines, in the order in which to show them.
- `hunks` adds context lines and headers.
"""
