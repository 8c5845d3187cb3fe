"""Proposes the command that verifies a log, for a `jcs-verify` that was given nothing to check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from jcs_check.cli.advice import pasting
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import for_shell, plural, printable
from jcs_check.hashes.chain_search import ChainSearch, Found, Hashing
from jcs_check.hashes.log_sample import LogStart, SampleRecord, find_linkings
from jcs_check.hashes.search_budget import SearchBudget
from jcs_check.options import Options
from jcs_check.storage.source import Source

_Keywords = dict[str, Any]
_NO_RECORD = (
    "no record was found to search: an object of valid JSON in UTF-8, of at most 512 KiB, "
    "within the first 2 MiB"
)
_OUT_OF_REACH = "Hashes of joined fields, and HMACs, cannot be verified here."


def propose_command(source: Source, path: str, options: Options, given: _Keywords) -> Iterator[str]:
    """Yield lines on how a file is hashed. If options were found, the last is the command."""
    budget, name = SearchBudget(), printable(source.name)
    asked = Hashing.of(options, algorithm=given.get("algorithm", Hashing().algorithm))
    samples: list[list[SampleRecord]] = []
    best: tuple[Found, _Keywords, list[SampleRecord]] | None = None
    with budget.for_one_log():
        for where, records in _samples(LogStart(source, budget), options, given):
            samples.append(records)
            found = ChainSearch(records, options, asked, budget).run()
            if found and (not best or len(found.hashes) > len(best[0].hashes)):
                best = found, where, records
    if not budget.has_skipped and not any(each.strings for sample in samples for each in sample):
        yield f"{name}: {_NO_RECORD}."
        return
    if not best:
        tried = "that were tried" if budget.has_skipped else "known here"
        yield f"{name}: no options {tried} give a hash in a top-level member. {_OUT_OF_REACH}"
        yield from _about_stored_links(samples)
        return
    found, where, records = best
    yield f"{name}: the options below {found.describe()}."
    yield _about_coverage(found.hashing, records)
    words = [*given["typed_options"], *_words(where | found.hashing.added_to(asked))]
    quoted = [*map(for_shell, words), pasting.path(path)]
    if None in quoted:
        yield "No command is shown, since a name or an option cannot be pasted safely."
    else:
        yield " ".join(["jcs-verify", *filter(None, quoted)])


def _samples(
    start: LogStart, options: Options, given: _Keywords
) -> Iterator[tuple[_Keywords, list[SampleRecord]]]:
    """Yield the first records of each place that may hold a log, after the options that name it."""
    is_named_as_lines = options.lines
    if "records" in given or given.get("lines"):
        yield {}, start.records(start.spans(options))
    elif "lines" not in given and start.looks_like_lines(is_named_so=is_named_as_lines):
        where = {} if is_named_as_lines else {"lines": True}
        yield where, start.records(start.spans(options._replace(lines=True)))
    else:
        # The longest array is likeliest to be the log. One that shows no hash is not read on.
        for pointer, spans in sorted(start.arrays().items(), key=lambda item: -len(item[1])):
            records = start.records(spans[:3])
            if any(record.hashes() for record in records):
                records = start.records(spans)
            yield {"records": format_pointer(pointer)}, records
        where = {"lines": False} if is_named_as_lines else {}
        yield where, start.records(start.spans(options._replace(lines=False)))


def _about_coverage(hashing: Hashing, records: list[SampleRecord]) -> str:
    """Return what a pass of the proposed command would not show."""
    if len(records) == 1:
        return "Anyone who changes the record can change its hash too, so compare that elsewhere."
    if not hashing.link_at:
        caveat = "No links were found, so records could have been moved, replaced or removed."
        for pointer in records[1].hashes():
            if "prev" in pointer[0].lower():
                name = printable(format_pointer(pointer))
                return f"{caveat} If {name} is meant as a link, then the chain is broken."
        return caveat
    missed = "records cut from the end" if hashing.hash_at else "a change to the last record"
    return f"To notice {missed} too, add --expect with the last hash, from a source that you trust."


def _about_stored_links(samples: list[list[SampleRecord]]) -> Iterator[str]:
    """Yield whether each link equals the stored hash before it, which takes no hashing."""
    for records in samples:
        for hash_at, link_at, in_order in find_linkings(records)[:1]:
            links = len(records) - 1
            count = "each" if in_order >= links else f"only {in_order:,}"
            yield printable(
                f"Of the first {plural(links, 'link')} at {format_pointer(link_at)}, {count} "
                f"equals the stored {format_pointer(hash_at)} before it. "
                "That says nothing of what the records hold."
            )
            return
    if any(len(records) > 1 for records in samples):
        yield "No top-level member equals a hash that the record before holds."


def _words(keywords: _Keywords) -> Iterator[str]:
    """Yield the arguments that give these options, not yet quoted."""
    for keyword, values in keywords.items():
        for value in values if isinstance(values, list) else [values]:
            yield ("--no-" if value is False else "--") + keyword.replace("_", "-")
            if isinstance(value, str):
                yield value
