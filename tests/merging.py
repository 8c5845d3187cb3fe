"""Merges Python values with no files and no command, which is quick enough for many cases."""

import json
import re
from contextlib import ExitStack

import jcs_check
from jcs_check.compare.array_rules import ArrayRules
from jcs_check.merge.markers import MarkerStyle
from jcs_check.merge.merge_sources import MergeSources, ValueMerge
from jcs_check.options import make_options
from jcs_check.storage.source import Source

CONFLICT = re.compile(r"^<{7} [^\n]*\n(.*?)^={7}\r?\n(.*?)^>{7} [^\n]*\n", re.DOTALL | re.MULTILINE)


class Conflicted(tuple):
    """The values that keeping all of ours, and all of theirs, gives."""


def keeping(side, text):
    return CONFLICT.sub(lambda conflict: conflict[1 if side == "ours" else 2], text)


def merged(base, ours, theirs, unordered=(), *, identity=(), ancestors=False):
    """The merged value, or a `Conflicted`."""
    sources = MergeSources(*(Source(jcs_check.dumps(value)) for value in (base, ours, theirs)))
    with ExitStack() as resources:
        merge = ValueMerge(
            sources, make_options(), ArrayRules.parse(unordered, identity), resources
        )
        if ancestors or not merge.conflicts:
            return json.loads(b"".join(merge.valid_text()()))
        text = b"".join(merge.marked_text(MarkerStyle())()).decode()
    return Conflicted(jcs_check.loads(keeping(side, text)) for side in ("ours", "theirs"))
