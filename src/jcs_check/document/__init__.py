"""Runs the stages over one source under one set of options, for the API and the commands alike.

- `open_document` returns a `Document` (`json_document`), or its subclass for JSON Lines
  (`json_lines`).
- Checking a document gives a `Report` (`report`). Rendering it (`write_pass`) gives a `Rendering`
  (`rendering`), which has the canonical bytes.
- `record_reader` finds the `records` of a file, in lines or in an array (`array_records`), and
  hands them to a pass, alone or with `workers`. A pass checks them (`checking_pass`) or serializes
  them (`serializing_pass`, and on it `records_rendering`). It fills a `records_report`, with the
  words of `line_messages`. `verifying` has what the verifiers' passes share.
- `load_pass` reads a document into Python values, which `value_builder` makes from the events.
- `short_text` is a shortcut that needs no `Document`.

Nothing here runs a check. Every pass gets its batches from `checker/checks.py`.
"""
