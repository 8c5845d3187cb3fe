"""Three texts in, one out: the whole work of a merge driver but its files."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from functools import partial
from typing import NamedTuple

from jcs_check.compare.operands import as_one_value, open_operand
from jcs_check.compare.value_store import ValueStore
from jcs_check.document.open_document import open_document
from jcs_check.document.report import Report
from jcs_check.merge.result_text import MergedText, both_sides_whole
from jcs_check.merge.three_way import Merge
from jcs_check.options import Options
from jcs_check.profiles.layout import Layout
from jcs_check.storage.source import Source

# Of each side. The children of the containers that both sides changed are held in memory.
MAX_SIZE = 64 << 20


class Merged(NamedTuple):
    content: Callable[[], Iterable[bytes]]
    conflicts: list[str]  # their pointers
    obstacle: str = ""  # why nothing was merged


def merge_texts(
    base: Source, ours: Source, theirs: Source, options: Options, resources: ExitStack
) -> Merged:
    """The result can be read until `resources` is closed."""
    give_up = partial(Merged, partial(both_sides_whole, ours, theirs), [""])
    sides = {"our side": ours, "their side": theirs}
    if base.size():
        sides["the base"] = base
    store = resources.enter_context(closing(ValueStore(options)))
    values, layouts = [], []
    for label, side in sides.items():
        if side.size() > MAX_SIZE:
            return give_up(f"{label} is larger than {MAX_SIZE >> 20} MiB")
        rendering = resources.enter_context(open_operand(side, options)).render()
        if rendering.report.refused:
            return give_up(_first_error(label, rendering.report))
        values.append(store.add(as_one_value(rendering, options)))
        layouts.append(rendering.layout)
    base_value = values[2] if base.size() else None
    merge = Merge(store, base_value, values[0], values[1], as_records=options.lines)
    layout = _merged_layout(layouts)
    if merge.conflicts:
        indent = b"" if options.lines else options.indent or b"  "
        text = MergedText(store, indent, layout.newline)
        return Merged(partial(text.of, merge.result), sorted(merge.conflicts))
    compact = Source(b"".join(MergedText(store, b"", b"\n").of(merge.result)), is_decoded=True)
    rendering = resources.enter_context(open_document(compact, options)).render()
    if rendering.report.refused:
        return give_up(_first_error("the merged document", rendering.report))
    return Merged(rendering.amended(rendering.report, layout).laid_out, [])


def _first_error(label: str, report: Report) -> str:
    finding = next(each.finding for each in report if each.finding.severity == "error")
    place = f"line {finding.line}, column {finding.column}"
    return f"{label} has an error at {place}: {finding.rule}: {finding.message}"


def _merged_layout(layouts: list[Layout]) -> Layout:
    """Ours, theirs and perhaps the base. Line ends merge too: the side that changed them wins."""

    def merged(ours: bool, theirs: bool, base: bool = False) -> bool:
        return theirs if ours == base else ours

    newline = b"\r\n" if merged(*(each.newline == b"\r\n" for each in layouts)) else b"\n"
    has_ending = merged(*(bool(each.ending) for each in layouts))
    return Layout(layouts[0].indent, newline, newline * has_ending)
