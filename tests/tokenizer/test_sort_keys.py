import json
from itertools import permutations

import pytest
from support import examine

import jcs_check

# One for each first byte of a four-byte character, and some around the surrogates.
NAMES = ["z", "é", "\ud7ff", "\ue000", "\U00010000", "\U00040000", "\U00080000", "\U000c0000"]
NAMES += ["\U00100000"]
NOTATIONS = {
    "raw": lambda name: json.dumps(name, ensure_ascii=False),
    "escaped": json.dumps,
    "uppercase": lambda name: json.dumps(name).replace("\\ud", "\\uD"),
}


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize(("profile", "codec"), [("jcs", "utf-16-be"), ("olpc", "utf-8")])
def test_any_two_names_are_sorted_however_they_are_written(profile, codec, notation):
    for names in permutations(NAMES, 2):
        text = "{" + ",".join(f"{NOTATIONS[notation](name)}:0" for name in names) + "}"
        fixed = json.loads(jcs_check.canonicalize(text, profile=profile))
        assert list(fixed) == sorted(names, key=lambda name: name.encode(codec))


@pytest.mark.parametrize("profile", ["jcs", "olpc"])
def test_a_string_value_that_equals_a_key_stays_a_value(profile):
    text = '{"😀":"😀"}'
    assert examine(text, profile=profile) == ([], text.encode())
