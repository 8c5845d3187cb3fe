import json

import pytest

from jcs_check.profiles import layout
from jcs_check.profiles.layout import Indenter, lay_out

VALUES = [
    {"a": ["\\", '"', '\\"', '"\\', "\\\\"], "b\\": {"": []}},
    ["\n", "\\1", "\\2", "%b", "100%", " [1, {}] ", "x"],
    [[], {}, [[]], [{}], {"a": {}}, [1, [2, [3]], 4]],
    'only "one", string',
]


def laid_out(chunks, **keywords):
    return b"".join(lay_out(chunks, Indenter(b"  ", **keywords))).decode()


@pytest.mark.parametrize("separators", [(",", ":"), (" ,\r\n", "\t: ")])
@pytest.mark.parametrize("value", VALUES, ids=range(len(VALUES)))
def test_chunks_may_end_anywhere(value, separators):
    text, expected = json.dumps(value, separators=separators).encode(), json.dumps(value, indent=2)
    for first in range(len(text)):
        for second in (first, first + 1, first + 2, first + 5):
            assert laid_out([text[:first], text[first:second], text[second:]]) == expected


@pytest.mark.parametrize("value", VALUES, ids=range(len(VALUES)))
def test_a_text_that_is_handed_on_in_pieces_keeps_its_strings(value, monkeypatch):
    monkeypatch.setattr(layout, "_PIECE_SIZE", 8)
    text = json.dumps(value).encode()
    for cut in range(len(text)):
        assert laid_out([text[:cut], text[cut:]]) == json.dumps(value, indent=2)


def test_levels_past_the_deepest_are_indented_no_further():
    assert laid_out([b"[[1]]"], newline=b"\r\n", deepest=1) == "[\r\n  [\r\n  1\r\n  ]\r\n]"
