"""Runs the stages over one source under one set of options, for the API and the commands alike.

`open_document` returns a `Document` (`json_document`), or its subclass for JSON Lines
(`json_lines`). Checking one gives a `Report` (`report`). Rendering it (`write_pass`) gives a
`Rendering` (`rendering`), which has the canonical bytes. `records_report` and `records_rendering`
are those two results for JSON Lines. `short_text` is a shortcut that needs no `Document`.
`load_pass` reads a document into Python values, which `value_builder` makes from the events.
"""
