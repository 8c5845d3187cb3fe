"""Holds the chain verifier and the reading of stored hashes to plain versions of both."""

import base64
import hashlib
import io
import json

from support import tuned

import jcs_check
from jcs_check.document.open_document import open_document
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.chains import verify_chain
from jcs_check.hashes.hash_text import HashParser
from jcs_check.options import make_options
from jcs_check.storage.source import Source

_NEVER_VERIFIED = {"noncharacter", "number-rounding"}


def check_chain_input(data, chunk_size):
    """Assert that any bytes get the right verdict as a hash and as a log, and return True.

    A fuzzer cannot guess a hash, so in each line `@L` stands for the right link and `@H` for the
    right hash. `{"p":"@L","h":"@H"}` is thus a good record.
    """
    _check_hash_text(data.decode("utf-8", "surrogateescape"))
    if b"\0" in data[:2] or data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return True  # the encoding is the whole file's
    log = _with_hashes(data)
    chain = ChainOptions(hash_at="/h", link_at="/p")
    with tuned(chunk_size), open_document(Source(log), make_options(lines=True)) as document:
        result = verify_chain(document, chain)
        errors = [finding for finding, _, _ in result.report if finding.severity == "error"]
    assert result.last_hash == _last_hash_if_all_is_right(log)
    assert bool(errors) == result.report.refused == (not result.last_hash)
    return True


def _check_hash_text(text):
    """Assert that a text which is read as a hash is one of the ways to write that hash."""
    parser = HashParser("sha256")
    parsed = parser.parse(text)
    if parsed is None:
        assert parser.advice(text)
        return
    in_base64 = base64.b64encode(bytes.fromhex(parsed)).decode().rstrip("=")
    standard = text.replace("-", "+").replace("_", "/").rstrip("=")
    assert len(parsed) == 64
    assert text.lower().endswith(parsed) or standard.endswith(in_base64)


def _read(line):
    """Return a line's hash and members, or None unless it is an object that may be verified."""
    if b"\0" in line[:2] or not line.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{"):
        return None
    try:
        digest = jcs_check.digest(line, omit="/h")
    except jcs_check.CanonicalizationError:
        return None
    if any(finding.rule in _NEVER_VERIFIED for finding in jcs_check.check(line)):
        return None
    return digest, json.loads(line.decode("utf-8-sig"))


def _with_hashes(data):
    """Return the lines with `@L` and `@H` filled in."""
    lines, link = [], hashlib.sha256().hexdigest()
    for line in io.BytesIO(data):
        line = line.replace(b"@L", link.encode())
        if record := _read(line):
            link = record[0]
        lines.append(line.replace(b"@H", link.encode()))
    return b"".join(lines)


def _last_hash_if_all_is_right(log):
    """Return the last record's hash, or "" if any record fails."""
    parser, last = HashParser("sha256"), ""
    for line in io.BytesIO(log.removeprefix(b"\xef\xbb\xbf")):
        if not line.strip(b" \t\r\n"):
            continue
        if not (record := _read(line)):
            return ""
        digest, members = record
        for name, right in [("h", digest), ("p", last)] if last else [("h", digest)]:
            if not isinstance(members.get(name), str) or parser.parse(members[name]) != right:
                return ""
        last = digest
    return last
