"""A run has one budget for finding causes, and pays for what it makes."""

import hashlib
import json

import pytest
from support import spy

from jcs_check.document.json_document import Document
from jcs_check.hashes import chain_messages, mismatch_causes, other_serializers, search_budget

WRONG = "0" * 64


def hashed_by_python(number):
    record = {"n": float(number)}
    text = json.dumps(record, separators=(",", ":"))
    return json.dumps({**record, "hash": hashlib.sha256(text.encode()).hexdigest()})


def test_files_share_the_budget_however_many_processes_there_are(cli, put, monkeypatch):
    monkeypatch.setattr(search_budget, "BUDGET", 5_000_000)
    paths = [put(f"{n}.json", hashed_by_python(n)) for n in range(12)]
    alone, together = (
        cli("--hash-at", "/hash", "--jobs", jobs, *paths, tool="verify") for jobs in (1, 3)
    )
    assert together == alone
    assert alone.out.count(b"digest: ") == 12
    assert 0 < alone.out.count(b"pass --profile python") < 12


@pytest.mark.parametrize(("number", "is_searched"), [("1e-399", True), ("1e3999", False)])
def test_a_number_costs_the_digits_that_it_grows_to(cli, monkeypatch, number, is_searched):
    monkeypatch.setattr(search_budget, "BUDGET", 2_000_000)
    searches = spy(monkeypatch, chain_messages, "find_cause")
    record = f'{{"hash":"{WRONG}","n":[{",".join([number] * 100)}]}}'
    options = ["--profile", "canonical-form", "--hash-at", "/hash", "-"]
    assert cli(*options, stdin=record.encode(), tool="verify").status == 1
    assert bool(searches) == is_searched


def test_an_indent_costs_the_bytes_that_it_adds(cli, monkeypatch):
    monkeypatch.setattr(search_budget, "BUDGET", 10_000_000)
    monkeypatch.setattr(search_budget, "MAX_SIZE_FOR_SERIALIZERS", 0)
    sizes, lay_out = [], mismatch_causes.lay_out

    def counted(*arguments):
        for chunk in lay_out(*arguments):
            sizes.append(len(chunk))
            yield chunk

    monkeypatch.setattr(mismatch_causes, "lay_out", counted)
    text = b"[" * 900 + b"0," * 3000 + b"0" + b"]" * 900
    assert b"skipped" in cli("--digest", "--expect", WRONG, stdin=text).err
    assert 0 < sum(sizes) < 10_000_000


@pytest.mark.parametrize(("depth", "is_tried"), [(1, True), (200, False)])
def test_a_serializer_costs_a_copy_at_each_level(cli, monkeypatch, depth, is_tried):
    monkeypatch.setattr(search_budget, "BUDGET", 15_000_000)
    written = spy(monkeypatch, other_serializers, "stringify")
    text = b"[" * depth + b'"%b"' % (b"x" * 80_000) + b"]" * depth
    assert cli("--digest", "--expect", WRONG, stdin=text).status == 1
    assert bool(written) == is_tried


def test_a_profile_that_refuses_a_record_reads_no_further(cli, monkeypatch):
    documents = spy(monkeypatch, Document, "__init__")
    assert cli("--digest", "--expect", WRONG, "--lines", stdin=b"1.5\n2\n" * 500).status == 1
    assert len(documents) < 100
