"""Finds the damage that a clean merge by lines can do to JSON."""

from jcs_check.document.open_document import open_document
from jcs_check.findings import rules
from jcs_check.merge.merge_sources import MergeSources
from jcs_check.options import Options
from jcs_check.storage.source import Source

_DAMAGE = frozenset({rules.SYNTAX, rules.DUPLICATE_KEY})


def new_errors(merged: Source, sources: MergeSources, options: Options) -> list[str]:
    """Return which of `syntax` and `duplicate-key` the merged text has and neither side had."""
    found = _damage_in(merged, options)
    for side in (sources.ours, sources.theirs):
        if found:
            found -= _damage_in(side, options)
    return sorted(found)


def _damage_in(source: Source, options: Options) -> set[str]:
    """Return which of the two rules a text breaks. The source stays open."""
    document = open_document(source, options)
    try:
        return document.check(wants_fixable=False).counts.keys() & _DAMAGE
    finally:
        document.spool.close()
