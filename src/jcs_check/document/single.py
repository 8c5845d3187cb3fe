"""One source under one set of options. The Python API and the commands both work through this."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from jcs_check.checker.object_keys import Checker
from jcs_check.findings import rules
from jcs_check.options import Options, Steps
from jcs_check.storage import source, spill
from jcs_check.tokenizer.encoding import Text
from jcs_check.tokenizer.stream import Tokenizer
from jcs_check.tokenizer.tally import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Self

    from jcs_check.checker.locate import Located


class Document:
    """Owns the source and the temporary storage. Its results can be read until it is closed."""

    def __init__(self, origin: source.Source, options: Options) -> None:
        self.source = origin
        self.options = options
        self.spool = spill.Spool()
        try:
            self.text = Text(origin, options)
        except BaseException:
            origin.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.spool.close()
        self.source.close()

    def check(self, *, wants_fixable: bool = True) -> Report:
        tally = Tally(self.options, self.spool, wants_fixable=wants_fixable)
        checker = Checker(self.options, tally, self.spool)
        for batch in Tokenizer(self.text, self.options, tally):
            checker.feed(batch)
        checker.finish()
        return Report(self, tally)

    def render(self) -> Rendering:
        """Work out the canonical bytes. Their report has only unfixable errors and warnings."""
        from jcs_check.writer.compact import Writer
        from jcs_check.writer.frames import DuplicateKey

        options = self.options
        tally = Tally(options, self.spool, wants_fixable=False)
        tokenizer = Tokenizer(self.text, options, tally)
        writer = Writer(options, self.spool)
        selection = checker = None
        if options.takes_part:
            from jcs_check.writer.selection import Selection

            # The writer would miss a duplicate in what it never sees.
            selection, checker = Selection(options), Checker(options, tally, self.spool)
        try:
            for batch in tokenizer:
                if tally.refused:
                    break
                events, words = batch.events, batch.words()
                if selection and checker:
                    checker.feed(batch)
                    events, words = selection.apply(events, words)
                writer.feed(events, words, batch)
            repeats_key = False
        except DuplicateKey:
            repeats_key = True
        failed = repeats_key or tally.refused
        ambiguous = writer.ordering.may_be_ambiguous and not checker
        rendering = Rendering(writer.output, options.indent)
        del writer  # and the members that it holds, before the checker needs the memory
        rendering.report = Report(self, tally)
        if failed or ambiguous:
            rendering.report = self.check(wants_fixable=False)
            if failed and not rendering.report.refused:
                raise source.ChangedWhileRead
        elif selection and not selection.found:
            from jcs_check.findings.pointer import format_pointer

            pointer = format_pointer(options.select or ())
            rendering.report.refuse(rules.SELECT, "the document has no such value", pointer)
        rendering.newline, rendering.ending = tokenizer.spacing.newline, tokenizer.spacing.ending
        rendering.omitted = selection.omitted if selection else {}
        return rendering


class Report:
    """The findings of one pass. Counts are at hand; iterating locates the listed ones."""

    def __init__(self, document: Document, tally: Tally) -> None:
        self._document = document
        self._tally = tally
        self._refusal: Located | None = None

    def refuse(self, rule: str, message: str, pointer: str = "") -> None:
        """Add an unfixable error about the document as a whole."""
        from jcs_check.checker.locate import Located
        from jcs_check.findings.finding import refusal

        self._refusal = Located(refusal(self._document.source.name, rule, message, pointer))

    @property
    def is_empty(self) -> bool:
        return not (self._tally.counts or self._tally.stop or self._refusal)

    @property
    def has_errors(self) -> bool:
        return self._tally.has_errors or self._refusal is not None

    @property
    def refused(self) -> bool:
        return self._tally.refused or self._refusal is not None

    def is_error(self, rule: str) -> bool:
        return self._tally.is_error(rule)

    def unlisted(self) -> dict[str, int]:
        """How many findings of each rule are past the limit."""
        limit = self._document.options.max_findings
        return {rule: n - limit for rule, n in sorted(self._tally.counts.items()) if 0 < limit < n}

    def __iter__(self) -> Iterator[Located]:
        if self._tally.counts or self._tally.stop:
            from jcs_check.checker.locate import locate

            document = self._document
            yield from locate(document.text, document.options, self._tally, document.spool)
        if self._refusal:
            yield self._refusal


class Rendering:
    """The canonical bytes of a document, unless its report says that it was refused."""

    report: Report

    def __init__(self, compact: spill.Chain, indent: int) -> None:
        self._compact = compact
        self._indent = indent
        self.newline = b"\n"
        self.ending = b""
        self.omitted: dict[Steps, str | None] = {}

    def compact(self) -> Iterator[bytes]:
        """The bytes that are hashed and signed."""
        assert not self.report.refused
        return _even_chunks(self._compact)

    def laid_out(self) -> Iterator[bytes]:
        """The bytes that are printed and stored."""
        if self._indent:
            from jcs_check.profiles.layout import Indenter, lay_out

            yield from lay_out(self.compact(), Indenter(self._indent, self.newline))
        else:
            yield from self.compact()
        yield self.ending

    def digest(self, algorithm: str) -> str:
        import hashlib

        state = hashlib.new(algorithm)
        for chunk in self.compact():
            state.update(chunk)
        return state.hexdigest()


def check_algorithm(algorithm: str) -> None:
    import hashlib

    try:
        if hashlib.new(algorithm).digest_size:  # SHAKE has no size of its own
            return
    except (TypeError, ValueError):
        pass
    names = sorted(name for name in hashlib.algorithms_guaranteed if "shake" not in name)
    raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(names)}")


def _even_chunks(records: Iterable[bytes]) -> Iterator[bytes]:
    """Records are often a lone comma, and now and then megabytes."""
    held, size = bytearray(), 2 * source.CHUNK_SIZE
    for record in records:
        held += record
        while len(held) >= size:
            yield bytes(held[:size])
            del held[:size]
    yield bytes(held)
