"""Runs the stages over one source under one set of options, for the API and the commands alike.

- `open_document` returns a `Document` (`json_document`), or its subclass for JSON Lines
  (`json_lines`).
- Checking a document gives a `Report` (`report`). Rendering it (`write_pass`) gives a `Rendering`
  (`rendering`), which has the canonical bytes.
- `records_pass` does both for JSON Lines, and fills `records_report` and `records_rendering`.
  `each_record` takes a verifier through a file record by record.
- `load_pass` reads a document into Python values, which `value_builder` makes from the events.
- `short_text` is a shortcut that needs no `Document`.
"""
