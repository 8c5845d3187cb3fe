"""Holds JSON Lines to its definition: each line is a document by itself."""

import hashlib
import io
from dataclasses import replace

from support import outcome, tuned

import jcs_check
from jcs_check.document.json_document import Document
from jcs_check.document.json_lines import JsonLinesDocument
from jcs_check.options import make_options
from jcs_check.storage.source import Source


def _as_document(line, options):
    """Return the findings and the canonical bytes. A line has no encoding to detect."""
    with Document(Source(line, is_decoded=True), make_options(**options)) as document:
        rendering = document.render()
        if rendering.report.has_raw_line_break:
            document = document.under(document.options.refusing("not-json"))
            rendering = document.render()
        findings = [located.finding for located in document.check()]
        return findings, None if rendering.report.refused else b"".join(rendering.canonical())


def line_by_line(data, options):
    """Return the findings, and the canonical bytes of each record or None if one is refused."""
    findings, records, offset, first_ending = [], [], 0, None
    for number, whole in enumerate(io.BytesIO(data), 1):
        line = whole.removesuffix(b"\r\n") if whole.endswith(b"\r\n") else whole.removesuffix(b"\n")
        ending = whole[len(line) :]
        first_ending = first_ending or ending
        whitespace = jcs_check.Finding("-", "whitespace", "error", True, 1, 1, 0, "", "")
        found = [whitespace]
        if line.strip(b" \t\r"):
            found, record = _as_document(line, options)
            records.append(record)
            if ending not in (b"", first_ending) and "whitespace" not in [f.rule for f in found]:
                column = len(line.decode("utf-8", "surrogateescape")) + 1
                found.append(replace(whitespace, column=column, offset=len(line)))
        findings += [replace(f, line=number, offset=offset + f.offset) for f in found]
        offset += len(whole)
    return findings, None if None in records else records


def _without_messages(findings):
    return [replace(finding, message="") for finding in findings]


def check_lines(data, chunk_size, profile, *, repair, max_findings=0):
    """Assert that the file gives what its lines give one by one, and return True."""
    if b"\0" in data[:2] or data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
        return True  # the encoding is the whole file's
    if data.startswith((b"\x1f\x8b", b"\xfd7zX", b"BZh", b"\x28\xb5\x2f\xfd", b"PK\x03\x04")):
        return True  # a compressed file has no lines
    options = {"profile": profile, "repair": repair, "max_depth": 100, "max_findings": 0}
    expected, records = line_by_line(data, options)
    options |= {"lines": True, "max_findings": max_findings}
    with tuned(chunk_size, budget=chunk_size * 100, bulk=True):
        findings, printed = outcome(data, **options)
        assert printed == (None if records is None else b"\n".join([*records, b""]))
        if records is not None:
            hashes = [hashlib.sha256(record).hexdigest() for record in records]
            assert list(jcs_check.digests(data, **options)) == hashes
        with JsonLinesDocument(Source(data), make_options(**options)) as document:
            report = document.check()
            stored = None if report.refused else b"".join(document.render().laid_out())
    assert report.refused == (records is None)
    assert (not report.error_rules) == (stored == data), "the check and the writer disagree"
    if not max_findings:
        assert _without_messages(findings) == _without_messages(expected)
        return True
    for rule in {finding.rule for finding in expected + findings}:
        listed, every = ([f for f in each if f.rule == rule] for each in (findings, expected))
        assert _without_messages(listed[:max_findings]) == _without_messages(every[:max_findings])
        assert len(listed) + report.unlisted.get(rule, 0) == len(every)
    return True
