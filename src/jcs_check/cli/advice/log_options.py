"""Proposes the command that verifies a log, for a `jcs-verify` that was given nothing to check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from jcs_check.cli.advice import pasting
from jcs_check.findings.pointer import format_pointer
from jcs_check.findings.quoting import for_shell, plural, printable
from jcs_check.findings.remedies import as_flag
from jcs_check.hashes.chain_search import ChainSearch, Found, Hashing
from jcs_check.hashes.log_sample import LogStart, SampleRecord, find_linkings
from jcs_check.hashes.search_budget import SearchBudget
from jcs_check.options import Options
from jcs_check.signing.schemes import SCHEMES
from jcs_check.storage.source import Source

_Keywords = dict[str, Any]
_NO_RECORD = (
    "no record was found to search: an object of valid JSON in UTF-8, of at most 512 KiB, "
    "within the first 2 MiB"
)
_OUT_OF_REACH = "docs/chains.md of the manual says what else to try, and what cannot be verified."


def propose_command(
    source: Source, paths: list[str], options: Options, given: _Keywords
) -> Iterator[str]:
    """Yield lines on how a file is hashed. If options were found, the last is the command.

    `given` is the command line as it was read, and `paths` are those for the command.
    """
    budget, name = SearchBudget(), printable(source.name)
    asked = Hashing.of(options, algorithm=given.get("algorithm", Hashing().algorithm))
    samples: list[list[SampleRecord]] = []
    finds: list[tuple[Found, _Keywords]] = []
    with budget.for_one_log():
        for where, records in _samples(LogStart(source, budget), options, given):
            samples.append(records)
            if found := ChainSearch(records, options, asked, budget, typed=given).run():
                finds.append((found, where))
    if not finds:
        yield from _about_no_options(name, samples, has_given_up=budget.has_skipped)
        if given.keys() & {"profile", "sort_keys", "key_order", "algorithm", "select", "omit"}:
            yield "The search kept the options that you gave, so try without them too."
        return
    found, where = max(finds, key=lambda find: len(find[0].hashes))  # the most hashes are right
    yield f"{name}: the options below {found.describe()}."
    yield _about_the_result(found)
    if found.unused_hash_at:
        pointer = printable(format_pointer(found.unused_hash_at))
        yield f"Each record also holds its own hash, at {pointer}. Check that in a run of its own."
    if array := where.get("records"):
        yield f"Nothing outside {printable(array)} is covered."
    if len(paths) > 1:
        yield "The other files were not searched."
    words = [*given["typed_options"], *_words(where | found.hashing.added_to(asked))]
    quoted = [*map(for_shell, words), *map(pasting.path, paths)]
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
        where = {"lines": False} if is_named_as_lines and not start.is_one_line else {}
        yield where, start.records(start.spans(options._replace(lines=False)))


def _about_the_result(found: Found) -> str:
    """Return where the proposed command will fail, or else what its pass would not show."""
    hash_at, link_at = found.hashing.hash_at, found.hashing.link_at
    if found.failures and hash_at and link_at and len(found.hashes) == len(found.records):
        link = printable(format_pointer(link_at))
        return (
            f"Each record's own hash is right, but {link} is not always that of the record before, "
            "so the command will fail. Either records were moved or removed, or that member is no "
            "link and --link-at should be left out."
        )
    if found.failures:
        # Without own hashes, a record's hash is found wrong in the link of the next.
        number = found.failures[0] + (1 if hash_at else 2)
        return f"So the command will fail, first for record {number:,}, and say why."
    if len(found.records) == 1:
        return "Anyone who changes the record can change its hash too, so compare that elsewhere."
    if not link_at:
        return "No links were found, so records could have been moved, replaced or removed."
    missed = "records cut from the end" if hash_at else "a change to the last record"
    return f"To notice {missed} too, add --expect with the last hash, from a source that you trust."


def _about_no_options(
    name: str, samples: list[list[SampleRecord]], *, has_given_up: bool
) -> Iterator[str]:
    """Yield that no options were found, and what could be learnt without hashing."""
    members = {pointer[0] for sample in samples for each in sample for pointer in each.strings}
    if not members and not has_given_up:
        yield f"{name}: {_NO_RECORD}."
        return
    cut_short = ", before the search gave up" if has_given_up else ""
    yield f"{name}: no options were found that give a hash in a top-level member{cut_short}."
    if any(scheme.default_field in members for scheme in SCHEMES.values()):
        yield "It seems to be signed; to verify that, give the public key with --key."
    yield from _about_stored_links(samples)
    yield _OUT_OF_REACH


def _about_stored_links(samples: list[list[SampleRecord]]) -> Iterator[str]:
    """Yield whether each link equals the stored hash before it, which takes no hashing."""
    for records in samples:
        for hash_at, link_at, in_order in find_linkings(records)[:1]:
            links = len(records) - 1
            count = "each equals" if in_order >= links else f"{links - in_order:,} did not equal"
            yield printable(
                f"Of the first {plural(links, 'link')} at {format_pointer(link_at)}, {count} "
                f"the stored {format_pointer(hash_at)} before it. "
                "That says nothing of what the records hold."
            )
            return
    if any(len(records) > 1 for records in samples):
        yield "No top-level member equals a hash that the record before holds."


def _words(keywords: _Keywords) -> Iterator[str]:
    """Yield the arguments that give these options, not yet quoted."""
    for keyword, values in keywords.items():
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, str):
                yield from (as_flag(keyword), value)
            else:
                yield as_flag(keyword, value)
