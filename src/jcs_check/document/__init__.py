"""One source under one set of options. The Python API and the commands both work through this.

A document wires the stages together: `check` gives a `Report`, and `render` a `Rendering`. It is
either one value (`single`) or JSON Lines (`lines`), and `opening` chooses.
"""
