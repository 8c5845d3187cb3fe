"""The diff for people: the file as written against its canonical form, one member a line.

A fix only changes_any tokens and reorders the members of objects, so no lines have to be matched.
`edits` finds both in one pass over the events, with `moves` choosing the members that move.
`diff_entries` puts them into words, from the text that `written` keeps. `hunks` adds context.
"""
