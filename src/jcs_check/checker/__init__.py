"""Takes a text through every check, and gives each finding its place in the file.

`checks` is the one road on which all passes read. It runs the tokenizer and then `object_keys`.
`locate` and `positions` make the second pass, which only a document with findings needs.
"""
