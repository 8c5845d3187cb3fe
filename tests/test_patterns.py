"""The source uses no regular expression that a supported Python gets wrong."""

import re
from pathlib import Path

import jcs_check


def test_no_group_is_repeated_possessively():
    # Before 3.11.5, and so on Debian 12, `(?:x)*+` can match wrongly. Write `(?>(?:x)*)`.
    sources = list(Path(jcs_check.__file__).parent.rglob("*.py"))
    pattern = re.compile(r"\)(?:[*+?]|\{[\d,]*\})\+")
    assert sources
    assert [path.name for path in sources if pattern.search(path.read_text("utf-8"))] == []
