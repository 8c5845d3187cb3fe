"""The names of the settings, as the command line and a configuration file share them."""

from typing import Any

from jcs_check.options import make_options

COLORS = ("auto", "always", "never")

# The keywords of `make_options`. Each file may have its own values for these.
DOCUMENT_KEYS = frozenset(make_options.__kwdefaults__ or ())
# When configured, these say how a file is stored, and never change what is printed or hashed.
LAYOUT_KEYS = frozenset({"indent", "final_newline", "sort_keys"})
# These narrow the output to a part of the document.
PART_KEYS = frozenset({"select", "omit"})
# These are for comparing and merging, so they are not in `Options`.
ARRAY_KEYS = ("unordered", "identity")
# What [[overrides]] may set.
FILE_KEYS = DOCUMENT_KEYS.union(ARRAY_KEYS, ["lint_only"])
# These hold for a run as a whole.
RUN_DEFAULTS: dict[str, Any] = {
    "format": "text",
    "color": "auto",
    "quiet": False,
    "verbose": False,
    "jobs": 0,
    "respect_gitignore": True,
    "algorithm": "sha256",
    "field": "signature",
}
