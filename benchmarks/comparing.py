"""What jcs-diff and jcs-merge cost on large files. Every answer is checked."""

import argparse
import tempfile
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
    return f"{result.megabytes:.0f} MB, {result.seconds:.0f} s"


def lay_sides(folder: Path, shape: str, size: int) -> None:
    base, edits = b"".join(SHAPES[shape].generate(size)), EDITS[shape]
    ours = base.replace(*edits[:2], 1)
    sides = {"base": base, "ours": ours, "theirs": base.replace(*edits[2:], 1)}
    for name, text in {**sides, "both": ours.replace(*edits[2:], 1)}.items():
        (folder / name).write_bytes(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--diff-megabytes", type=int, default=200)
    parser.add_argument("--merge-megabytes", type=int, default=16)
    parser.add_argument("--shapes", nargs="+", choices=EDITS, default=list(EDITS))
    arguments = parser.parse_args()
    print(describe_machine())
    print_header(
        "shape",
        f"jcs-diff, {arguments.diff_megabytes} MB",
        f"jcs-merge, {arguments.merge_megabytes} MB",
    )
    for shape in arguments.shapes:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            lay_sides(folder, shape, arguments.diff_megabytes * 10**6)
            diff = measure([script("jcs-diff"), "base", "both"], folder=folder)
            assert (diff.status, diff.output_end.count(b"\n")) == (1, 2), diff.output_end
            lay_sides(folder, shape, arguments.merge_megabytes * 10**6)
            merge = measure([script("jcs-merge"), "base", "ours", "theirs"], folder=folder)
            assert (
                merge.status
                == measure([script("jcs-diff"), "ours", "both"], folder=folder).status
                == 0
            )
            print_row(shape, cost(diff), cost(merge))


if __name__ == "__main__":
    main()
