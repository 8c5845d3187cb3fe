"""Bounds the search for a wrong hash's cause: a whole run has one budget, of a few seconds.

Work is counted and not timed, so that a run says the same on every machine. The unit is a step:
what hashing one byte takes, about 2 ns. Work is paid for before it is done, by what it will make as
well as by what it reads, since `1e3999` grows to 4,000 digits and an indent multiplies a deep text.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate

from jcs_check.document.json_document import Document
from jcs_check.document.rendering import Rendering
from jcs_check.document.report import Refused
from jcs_check.document.workers import Declined
from jcs_check.findings import rules
from jcs_check.options import Options
from jcs_check.profiles.layout import BRACKET_STEPS, NOT_BRACKETS
from jcs_check.tokenizer.segments import Segment

BUDGET = 2_500_000_000
_PART_FOR_ONE_LOG = 0.4
# What one pass of the writer costs, for each of these.
_PASS, _BYTE_READ, _VALUE, _NUMBER_WITH_EXPONENT, _DIGIT_ADDED = 100_000, 8, 200, 1000, 8
# Other programs' serializers are imitated in Python, on values that are held in memory.
MAX_SIZE_FOR_SERIALIZERS = 2 << 20
MAX_VALUES_FOR_SERIALIZERS = 100_000
_SERIALIZED_VALUE = 1000

_EXPONENT = rb"[eE]([+-]?\d{1,4000})[],}\s]"


class OverBudget(Exception):
    """Raised in place of work that would cost more than is left."""


class SearchBudget:
    """The steps that a run may still spend.

    A worker's copy spends nothing: it raises Declined, and the main process does that file. So the
    causes that are named do not depend on the number of processes.
    """

    def __init__(self) -> None:
        self._left = BUDGET
        self._is_a_copy = False
        self.has_skipped = False  # whether any work was refused

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_is_a_copy": True}

    def require(self, steps: int) -> None:
        """Raise OverBudget unless so many steps are left."""
        if steps > self._left:
            self.has_skipped = True
            raise OverBudget
        if self._is_a_copy:
            raise Declined

    def spend(self, steps: int) -> None:
        """Pay for some work, or raise OverBudget."""
        self.require(steps)
        self._left -= steps

    @contextmanager
    def for_one_log(self) -> Iterator[None]:
        """Hold a search for a log's options to a part of the budget, and end it quietly there."""
        kept_back = max(0, self._left - int(BUDGET * _PART_FOR_ONE_LOG))
        self._left -= kept_back
        try:
            with suppress(OverBudget):
                yield
        finally:
            self._left += kept_back

    def metered(self, chunks: Iterable[bytes], steps_a_byte: int = 1) -> Iterator[bytes]:
        """Yield the chunks for as long as they can be paid for. Raises OverBudget."""
        for chunk in chunks:
            self.spend(steps_a_byte * len(chunk))
            yield chunk


class SearchedDocument:
    """A document that is written again in other ways, each at its price. All raise OverBudget."""

    def __init__(self, document: Document, budget: SearchBudget) -> None:
        self.document = document
        self.options = document.options
        self.budget = budget
        self.size = document.source.size()

    def render(self, options: Options) -> Rendering | None:
        """Return the document's rendering under these options, or None if they refuse it."""
        steps = _PASS + _BYTE_READ * self.size
        self.budget.require(steps)  # before a huge file is read to count its values
        values, with_exponent, added_digits = self._counts
        steps += _VALUE * values + _NUMBER_WITH_EXPONENT * with_exponent
        if options.profile.numbers.keeps_every_digit:
            steps += _DIGIT_ADDED * added_digits
        self.budget.spend(steps)
        try:
            rendering = self.document.under(options).render(gives_up=True)
        except Refused:
            return None
        return None if rendering.report.refused else rendering

    def pay_for_a_serializer(self) -> None:
        """Pay for loading the values into memory, or for writing them once."""
        if self._serializer_steps is None:
            self.budget.has_skipped = True
            raise OverBudget
        self.budget.spend(self._serializer_steps)

    @cached_property
    def _counts(self) -> tuple[int, int, int]:
        """About how many values there are, how many have an exponent, and the digits these add."""
        values = with_exponent = added_digits = 0
        for chunk in self.budget.metered(self.document.text.readable_chunks(), _BYTE_READ):
            values += sum(map(chunk.count, b",[{\n" if self.options.lines else b",[{"))
            exponents = list(map(int, re.findall(_EXPONENT, chunk)))
            with_exponent += len(exponents)
            added_digits += sum(each for each in exponents if 0 < each < rules.MAX_NUMBER_LENGTH)
        return values, with_exponent, added_digits

    @cached_property
    def _serializer_steps(self) -> int | None:
        """What a serializer costs, or None if the values would take too much memory."""
        if self.size > MAX_SIZE_FOR_SERIALIZERS:
            return None
        # A comma, a bracket or a line end comes before each value but the first.
        text = Segment(0, b"".join(self.document.text.readable_chunks()).strip()).skeleton
        structure = text.replace(b"{}", b"").replace(b"[]", b"")
        values = sum(map(structure.count, b",[{\n" if self.options.lines else b",[{"))
        if values >= MAX_VALUES_FOR_SERIALIZERS:
            return None
        # Each level copies the text of those inside it.
        brackets = memoryview(structure.translate(BRACKET_STEPS, NOT_BRACKETS)).cast("b")
        depth = max(accumulate(brackets, initial=0))
        return _SERIALIZED_VALUE * values + (_BYTE_READ + depth) * self.size
