"""Merges three texts by value into one. It reads and writes no file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain
from typing import NamedTuple

from jcs_check.compare.array_rules import ArrayRules
from jcs_check.compare.open_side import as_one_value, open_side
from jcs_check.compare.value_store import ValueStore
from jcs_check.compare.values import Value, is_object
from jcs_check.document.open_document import open_document
from jcs_check.document.rendering import Rendering
from jcs_check.findings import rules
from jcs_check.findings.finding import first_error
from jcs_check.merge.markers import MarkerStyle
from jcs_check.merge.result_parts import MergedContainer, keys_in
from jcs_check.merge.result_text import compact_text, text_with_markers
from jcs_check.merge.three_way import LineCheckedMerge
from jcs_check.options import Options
from jcs_check.profiles.layout import Layout
from jcs_check.storage.source import Source

# Of each side. The children of the containers that both sides changed are held in memory.
MAX_SIZE = 64 << 20
_CONFLICT_INDENT = b"  "

# Is told the name of a stage, how much of it is done, and how much there is.
OnProgress = Callable[[str, int, int], None]


class NotMergeable(Exception):
    """The texts cannot be merged by value. The argument says why."""


class MergeSources(NamedTuple):
    """The three versions of a file. An empty base means that the file is new on both sides."""

    base: Source
    ours: Source
    theirs: Source


class ValueMerge:
    """Merges three texts, or raises NotMergeable. It can be used until `resources` is closed."""

    def __init__(
        self,
        sources: MergeSources,
        options: Options,
        array_rules: ArrayRules,
        resources: ExitStack,
        on_progress: OnProgress = lambda stage, done, total: None,
    ) -> None:
        self._options, self._resources, self._on_progress = options, resources, on_progress
        self.conversions: list[str] = []  # a note for each side that is converted to UTF-8
        self._store = resources.enter_context(closing(ValueStore(options)))
        ours, our_layout = self._read("our side", sources.ours)
        theirs, their_layout = self._read("their side", sources.theirs)
        base, base_layout = None, Layout(None, b"\n", b"")
        if sources.base.size():
            base, base_layout = self._read("the base", sources.base)
        self._layout = _merged_layout(base_layout, our_layout, their_layout)
        self._merge = LineCheckedMerge(self._store, partial(on_progress, "merging"))
        merge = self._merge.merge_records if options.lines else self._merge.merge_value
        self._roots = merge(base, ours, theirs, array_rules)
        self.conflicts = self._merge.conflicts
        self.identity_hints = self._merge.identity_hints if self.conflicts else []

    def valid_text(self) -> Callable[[], Iterable[bytes]]:
        """Return a function that gives the canonical result. A conflict becomes a placeholder."""
        compact = Source(b"".join(compact_text(self._store, self._roots)), is_decoded=True)
        self._watch(compact, "writing")
        rendering = self._resources.enter_context(open_document(compact, self._options)).render()
        _require_accepted("the merged document", rendering)
        return rendering.amended(rendering.report, self._layout).laid_out

    def marked_text(self, style: MarkerStyle) -> Callable[[], Iterable[bytes]]:
        """Return a function that gives the result with markers around its conflicts."""
        options, indent = self._options, self._options.indent
        if indent is None and not options.lines:
            indent = _CONFLICT_INDENT
        layout = self._layout._replace(indent=indent)
        return partial(
            text_with_markers, self._store, self._roots, layout, style, is_spaced=options.is_spaced
        )

    def members_of_new_roots(self) -> Iterator[tuple[str, str]]:
        """Yield the name and JSON text of the small members of each root that equals neither side.

        A signature among them was made for other values, and no longer holds.
        """
        for container, versions in self._merge.merged_roots:
            sides = versions.ours, versions.theirs
            if is_object(versions.base) and not self._equals_one_of(container, sides):
                kept = keys_in(container)
                for key, value in chain.from_iterable(map(self._store.members, sides)):
                    if key in kept and isinstance(value, str):
                        yield self._store.name_of(key), value

    def _equals_one_of(self, container: MergedContainer, values: Iterable[Value]) -> bool:
        """Return whether a merged container equals one of these. With a conflict, it never does."""
        merged = Source(b"".join(compact_text(self._store, [container])))
        return any(merged.equals(chain(self._store.chunks(value), [b"\n"])) for value in values)

    def _read(self, label: str, source: Source) -> tuple[Value, Layout]:
        """Return one version's value, and its layout as a fix would leave it."""
        if source.size() > MAX_SIZE:
            raise NotMergeable(f"{label} is larger than {MAX_SIZE >> 20} MiB")
        self._watch(source, f"reading {label}")
        document = self._resources.enter_context(open_side(source, self._options))
        rendering = document.render()
        _require_accepted(label, rendering)
        if document.text.conversion:
            self.conversions.append(f"{label} is converted to UTF-8; {document.text.conversion}")
        return self._store.add(as_one_value(rendering, self._options)), rendering.layout

    def _watch(self, source: Source, stage: str) -> None:
        """Report how far a source has been read, as the progress of this stage."""
        size = source.size()
        source.on_progress = lambda offset: self._on_progress(stage, offset, size)


def _require_accepted(label: str, rendering: Rendering) -> None:
    """Raise NotMergeable, with the first error, if a document has no canonical form."""
    if rendering.report.refused:
        error = first_error(located.finding for located in rendering.report)
        # `git rerere` passes files with conflict markers, so they are not called a syntax error.
        if error.rule == rules.SYNTAX and rendering.report.cause is rules.Cause.CONFLICT_MARKER:
            raise NotMergeable(f"{label} has conflict markers")
        place = f"line {error.line}, column {error.column}"
        raise NotMergeable(f"{label} has an error at {place}: {error.rule}: {error.message}")


def _merged_layout(base: Layout, ours: Layout, theirs: Layout) -> Layout:
    """Return the result's layout. Line ends are merged too: the side that changed them wins."""
    newline = theirs.newline if ours.newline == base.newline else ours.newline
    ending = theirs.ending if bool(ours.ending) == bool(base.ending) else ours.ending
    return Layout(ours.indent, newline, newline if ending else b"")
