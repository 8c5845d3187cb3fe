"""Holds a file that is read in blocks, by workers, to the same file read in one piece."""

import hashlib
import json
import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from signing.other_signers import private, public
from strategies import randoms
from support import EXAMPLES, posix_only, tuned

from jcs_check.document import records_rendering
from jcs_check.document.open_document import open_document
from jcs_check.findings.remedies import ANY_COMMAND
from jcs_check.hashes.chain_options import ChainOptions
from jcs_check.hashes.chains import verify_chain
from jcs_check.options import ErrorsInIgnore, make_options
from jcs_check.signing import sign
from jcs_check.signing.keys import TrustedKey
from jcs_check.signing.schemes import scheme_named
from jcs_check.signing.verifier import Verifier
from jcs_check.storage.source import ChangedWhileRead, open_path

FAULTY_LINES = [
    *(b"", b" ", b"{", b"1,2", b'"\xff"', b"\xef\xbb\xbf1", b"[1,]", b"[]", b"1\r", b'"\\n"'),
    *(b'{"a":1,"a":2}', b"[1e999,1e999]", b"10000000000000000", b'{"b":1.0, "a":"\\u0041"}'),
    *(b'{"hash":null,"prev":7}', b'"%b"' % (b"long " * 60)),
]
OPTIONS = [
    {},
    {"strict": True},
    {"repair": True},
    {"profile": "olpc"},
    {"profile": "python-spaced"},
    {"select": "/data"},
    {"omit": ["/data/x", "/prev"]},
    {"final_newline": "forbid"},
]
CHAINS = [
    {"hash_at": "/hash", "link_at": "/prev"},
    {"hash_at": "/hash", "link_at": "/prev", "first_link": "none"},
    {"link_at": "/prev", "prepend_link": True},
    {"hash_at": "/hash", "expect": "0" * 64},
]


class WorkersInThisProcess:
    """Sends everything through pickle, as a pool does, and notes the answers."""

    def __init__(self, block_size):
        self.block_size = block_size
        self.answers = []

    def map(self, function, items):
        for item in items:
            function_there, item_there = pickle.loads(pickle.dumps((function, item)))
            self.answers.append(pickle.loads(pickle.dumps(function_there(item_there))))
            yield item, self.answers[-1]


def open_log(path, **keywords):
    with tuned(1):  # or a small file would be read at once, and no worker could open it again
        return open_document(open_path(str(path)), make_options(lines=True, **keywords))


def chain_lines(count):
    lines, link = [], None
    for n in range(count):
        record = {"data": [n], "prev": link}
        link = hashlib.sha256(json.dumps(record, separators=(",", ":")).encode()).hexdigest()
        lines.append(json.dumps({**record, "hash": link}).encode())
    return lines


def damaged_log(rng):
    lines, faults = chain_lines(rng.randint(0, 25)), rng.sample(FAULTY_LINES, 2)
    for _ in range(rng.choice([0, 1, 3, 12])):
        at = rng.randint(0, len(lines))
        added = rng.choice([[], [rng.choice(faults)], [b"".join(lines[at : at + 1]).upper()]])
        lines[at : at + rng.randint(0, 1)] = added
    newline = rng.choice([b"\n", b"\r\n"])
    return (
        rng.choice([b"", b"", b"\xef\xbb\xbf"]) + newline.join(lines) + rng.choice([newline, b""])
    )


def summed_up(report):
    return list(report), report.counts, report.unlisted, report.error_rules, report.refused


def everything_about(path, keywords, chain, workers):
    """Return the outcomes of a check, a lint, a rendering and verifying."""
    for_lint = make_options(ANY_COMMAND, ErrorsInIgnore.DROP, lines=True, **keywords)
    with open_log(path, **keywords) as document:
        document.workers = workers
        outcomes = [summed_up(document.check())]
        outcomes += [summed_up(document.under(for_lint).check(wants_fixable=False))]
        report, *verified = verify_chain(document, ChainOptions(**chain))
        outcomes += [summed_up(report), verified]
        rendering = document.render()
        outcomes += [summed_up(rendering.report)]
        if not rendering.report.refused:
            outcomes += [b"".join(rendering.laid_out()), list(rendering.digests("sha256"))]
            outcomes += [rendering.pointer_results.misses]
        return outcomes


@settings(max_examples=3 * EXAMPLES)
@given(randoms, st.sampled_from([1, 100, 300, 1000]), st.sampled_from([64, 500, 32 << 10]))
def test_the_results_do_not_depend_on_the_blocks(rng, block_size, chunk_size):
    path = Path("log.jsonl")
    path.write_bytes(damaged_log(rng))
    keywords = {**rng.choice(OPTIONS), "max_findings": rng.choice([1, 1, 2, 20, 0])}
    chain = rng.choice(CHAINS)
    expected = everything_about(path, keywords, chain, None)
    with tuned(chunk_size):
        assert everything_about(path, keywords, chain, WorkersInThisProcess(block_size)) == expected


@pytest.mark.parametrize("removed", range(1, 9))
def test_a_link_across_a_cut_is_checked(put, removed):
    lines = chain_lines(10)
    del lines[removed]
    workers = WorkersInThisProcess(1)
    with open_log(put("a", b"\n".join(lines))) as log:
        log.workers = workers
        report = verify_chain(log, ChainOptions(**CHAINS[0])).report
        ((finding, _, _),) = report
    assert (finding.line, f"on line {removed}," in finding.message) == (removed + 1, True)
    assert all(answer and not answer.findings.counts for answer in workers.answers[:-1])


def test_signatures_are_verified_in_blocks(put):
    lines = [sign(f'{{"n":{n}}}', private()) for n in range(9)]
    lines[4] = lines[6] = b"{}"
    verifier = Verifier(scheme_named("ed25519"), [TrustedKey(public(), ["Ed25519"])], None, 1)
    with open_log(put("a", b"\n".join(lines)), max_findings=1) as log:
        log.workers = WorkersInThisProcess(1)
        report = verifier.verify(log)
        assert ([each.finding.line for each in report], report.counts) == ([5], {"signature": 2})
        assert log.workers.answers[0].record_count == 1


def test_a_block_that_grows_too_much_is_not_sent(put, monkeypatch):
    monkeypatch.setattr(records_rendering, "_LEAST_ROOM", 1000)
    path = put("a", "1\n1e2000\n2\n")
    with open_log(path, profile="olpc") as log:
        log.workers = WorkersInThisProcess(1)
        assert b"".join(log.render().canonical()) == b"1\n%d\n2\n" % 10**2000
        assert [answer is None for answer in log.workers.answers] == [False, True, True]


@posix_only
def test_workers_do_not_read_a_file_that_has_taken_the_name(put):
    with open_log(put("a", "1\n{\n3\n")) as log:
        log.workers = WorkersInThisProcess(1)
        put("b", "1\n2\n3\n").replace("a")
        assert log.check().counts == {"syntax": 1}


def test_a_file_whose_lines_move_under_the_cuts_is_not_passed(put):
    class Meddling(WorkersInThisProcess):
        def map(self, function, items):
            blocks = list(items)
            put("a", "111\n3\n")
            return super().map(function, blocks)

    with open_log(put("a", "1\n2\n3\n")) as log:
        log.workers = Meddling(1)
        with pytest.raises(ChangedWhileRead):
            log.check()
