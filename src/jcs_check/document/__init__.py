"""Runs the stages over one source under one set of options, for the API and the commands alike.

- `open_document` returns a `Document` (`json_document`), or its subclass for JSON Lines
  (`json_lines`).
- Checking a document gives a `Report` (`report`). Rendering it (`write_pass`) gives a `Rendering`
  (`rendering`), which has the canonical bytes.
- `records_pass` goes through the `records` of a file, alone or with `workers`, and fills a
  `records_report`. Its subclasses check them (`checking_pass`) or serialize them
  (`serializing_pass`, and on it `records_rendering`). `verifying_pass` is the base of the
  verifiers, which also take the elements of an array (`array_records`).
- `load_pass` reads a document into Python values, which `value_builder` makes from the events.
- `short_text` is a shortcut that needs no `Document`.
"""
