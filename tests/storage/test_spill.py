import os
import tempfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import posix_only, tuned

import jcs_check
from jcs_check.storage import spill


@given(
    st.lists(st.lists(st.tuples(st.text("ab", max_size=40), st.integers(0, 3)))),
    st.integers(1, 10**6),
)
def test_a_sorter_sorts_however_it_was_spilled(groups, budget):
    spool = spill.Spool()
    with tuned(budget=budget):
        sorter = spill.ExternalSorter(spool)
        for group in groups:
            sorter.extend(group, weight=spill.BUDGET + 10_000)
        merged = [item for block in sorter.blocks() for item in block]
    spool.close()
    assert merged == sorted(item for group in groups for item in group)


@posix_only
def test_temporary_files_are_private_nameless_and_closed(tmp_path, monkeypatch):
    made, make = [], tempfile.TemporaryFile

    def watched(**keywords):
        file = make(dir=tmp_path, **keywords)
        made.append((file, os.fstat(file.fileno()).st_mode & 0o777, os.listdir(tmp_path)))
        return file

    monkeypatch.setattr(tempfile, "TemporaryFile", watched)
    with tuned(4, budget=1):
        jcs_check.canonicalize('{"b":[1,2,3],"a":0}')
    assert [(file.closed, mode, names) for file, mode, names in made] == [(True, 0o600, [])]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_temporary_folder_is_named(cli, put, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: open("/dev/full", "r+b"))  # noqa: SIM115
    path = put("a.json", '{"b":[1,2,3],"a":0}')
    with tuned(4, budget=1):
        result = cli("--fix", path)
    assert (result.status, path.read_bytes()) == (2, b'{"b":[1,2,3],"a":0}')
    assert b"TMPDIR" in result.err


def test_sorters_that_share_a_budget_spill_when_it_is_full():
    with tuned(budget=10_000):
        spool, budget = spill.Spool(), spill.MemoryBudget(1)
        one, other = (spill.ExternalSorter(spool, budget) for _ in range(2))
        one.add((2,), 6000)
        assert len(spool) == 0
        other.add((1,), 6000)
        assert (len(spool) > 0, list(one), list(other)) == (True, [(2,)], [(1,)])
