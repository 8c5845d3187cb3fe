"""Measures jcs-diff and jcs-merge on large files, and on awkward ones. Every answer is checked."""

import argparse
import json
import random
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from processes import Measure, describe_machine, measure, print_header, print_row, script
from shapes import SHAPES

# For each shape, a text in it and what our side makes of it, then the same for their side.
EDITS = {
    "records": (b'"id":7,', b'"id":-7,', b'{"name":"item 00000020"', b'0,{"name":"item 00000020"'),
    "shuffled-keys": (b'{"key', b'{"a":1,"key', b'v","key', b'v","b":2,"key'),
    "open-levels": (b'"next":0', b'"next":1', b'{"key', b'{"b":2,"key'),
    "string-then-numbers": (b'["s', b'["t', b",56,", b",56,0,"),
}


def cost(result: Measure) -> str:
    """Return a run's peak memory and time, as a table shows them."""
    digits = 2 if result.seconds < 2 else 0
    return f"{result.megabytes:.0f} MB, {result.seconds:.{digits}f} s"


def write_sides(folder: Path, shape: str, size: int) -> None:
    """Write the files base, ours and theirs, and "both", which has the changes of both sides."""
    our_edit, their_edit = EDITS[shape][:2], EDITS[shape][2:]
    base = b"".join(SHAPES[shape].generate(size))
    ours = base.replace(*our_edit, 1)
    theirs, both = base.replace(*their_edit, 1), ours.replace(*their_edit, 1)
    for name, text in {"base": base, "ours": ours, "theirs": theirs, "both": both}.items():
        (folder / name).write_bytes(text)


def measure_shape(folder: Path, shape: str, diff_size: int, merge_size: int) -> None:
    """Print the cost of a diff and of a merge of one shape, with two small changes."""
    write_sides(folder, shape, diff_size)
    diff = measure([script("jcs-diff"), "base", "both"], folder=folder)
    assert (diff.status, diff.output_end.count(b"\n")) == (1, 2), diff.output_end
    write_sides(folder, shape, merge_size)
    merge = measure([script("jcs-merge"), "base", "ours", "theirs"], folder=folder)
    assert merge.status == 0
    assert measure([script("jcs-diff"), "ours", "both"], folder=folder).status == 0
    print_row(shape, cost(diff), cost(merge))


def measure_busy_merges(folder: Path, size: int) -> None:
    """Print the cost of merges in which both sides change one record, or every one."""
    print_header(f"both sides change, in {size // 10**6} MB", "jcs-merge")
    records = b"".join(SHAPES["records"].generate(size))
    anonymous = records.replace(b'"id"', b'"no"').replace(b'"name"', b'"item"')
    for label, base, count in [
        ("one record", records, 1),
        ("every record", records, -1),
        ("every record, with no identity", anonymous, -1),
    ]:
        ours = base.replace(b'"note":"n', b'"note":"o', count)
        theirs, both = (text.replace(b'"green"', b'"blue"', count) for text in (base, ours))
        for name, text in {"base": base, "ours": ours, "theirs": theirs, "both": both}.items():
            (folder / name).write_bytes(text)
        merge = measure([script("jcs-merge"), "base", "ours", "theirs"], folder=folder)
        assert measure([script("jcs-diff"), "ours", "both"], folder=folder).status == 0
        print_row(label, cost(merge))


def awkward_diffs() -> Iterator[tuple[str, str, str, list[str], int]]:
    """Yield a label, two texts, the options for jcs-diff, and how many lines it should print."""
    rng = random.Random(1)
    flat = [json.dumps([*range(12_000), last], separators=(",", ":")) for last in (1, 2)]
    yield "65 KB, flat", *flat, [], 1
    yield "the same in 900 objects", *('{"a":' * 900 + text + "}" * 900 for text in flat), [], 1
    yield "the same in 900 arrays", *("[" * 900 + text + "]" * 900 for text in flat), [], 1

    digits = [index % 10 for index in range(20_000)]
    fewer = digits.copy()
    for _ in range(401):
        del fewer[rng.randrange(len(fewer))]
    yield "401 of 20,000 repeating values removed", json.dumps(digits), json.dumps(fewer), [], 401

    text = b"".join(SHAPES["records"].generate(20 * 10**6)).decode()
    records = json.loads(text)
    repriced = json.dumps([{**record, "price": -1} for record in records])
    yield "20 MB of records, each one changed", text, repriced, [], len(records)
    rng.shuffle(records)
    yield "the same shuffled, --unordered all", text, json.dumps(records), ["--unordered=all"], 0


def measure_awkward_diffs(folder: Path) -> None:
    """Print the cost of each awkward diff."""
    print_header("files", "jcs-diff")
    for label, old, new, options, lines in awkward_diffs():
        (folder / "old").write_text(old)
        (folder / "new").write_text(new)
        command = [script("jcs-diff"), *options, "old", "new"]
        result = measure(command, folder=folder)
        output = subprocess.run(command, cwd=folder, capture_output=True).stdout
        assert (result.status, output.count(b"\n")) == (bool(lines), lines)
        print_row(label, cost(result))


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--diff-megabytes", type=int, default=200)
    parser.add_argument("--merge-megabytes", type=int, default=16)
    parser.add_argument("--shapes", nargs="*", choices=EDITS, default=list(EDITS))
    arguments = parser.parse_args()
    diff_size, merge_size = arguments.diff_megabytes, arguments.merge_megabytes
    print(describe_machine())
    with tempfile.TemporaryDirectory() as name:
        print_header("shape", f"jcs-diff, {diff_size} MB", f"jcs-merge, {merge_size} MB")
        for shape in arguments.shapes:
            measure_shape(Path(name), shape, diff_size * 10**6, merge_size * 10**6)
        measure_busy_merges(Path(name), merge_size * 10**6)
        measure_awkward_diffs(Path(name))


if __name__ == "__main__":
    main()
