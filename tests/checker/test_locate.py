from support import places_of, spy, tuned

import jcs_check
from jcs_check.checker.locate import _PointerWalk


def test_only_the_batches_near_a_finding_are_walked_token_by_token(monkeypatch):
    walks = spy(monkeypatch, _PointerWalk, "_walk")
    with tuned(100):
        findings = jcs_check.check('{"b":[' + "1," * 5000 + '1],"a":1}')
    assert (places_of(findings), len(walks) <= 2) == ([("key-order", 1, 10_010, "/a")], True)
