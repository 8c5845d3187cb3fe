"""Measures each mode's peak memory and time on awkward documents, and checks every answer."""

import argparse
import hashlib
import tempfile
from itertools import pairwise
from pathlib import Path

from processes import Measure, describe_machine, measure, print_header, print_row, script
from shapes import SHAPES, Shape

# The options of each mode, and whether it reads a pipe. --fix is last, since it changes the file.
MODES = {
    "check": ([], False),
    "check-pipe": ([], True),
    "print": (["--print"], False),
    "print-pipe": (["--print"], True),
    "digest": (["--digest"], False),
    "digest-pipe": (["--digest"], True),
    "each": (["--digest", "--each", "--lines"], False),
    "omit": (["--digest", "--omit", "/absent"], False),
    "diff": (["--diff"], False),
    "patch": (["--patch"], False),
    "fix": (["--fix"], False),
}
DEFAULT_MODES = ["check", "print-pipe", "diff", "fix"]


def run_shape(shape: Shape, size: int, modes: list[str], form: list[str]) -> list[Measure]:
    """Generate one document, run each mode on it, and return their measures."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.json")
        with path.open("wb") as file:
            file.writelines(shape.generate(size))
        results, hashes = [], set()
        for mode in modes:
            options, piped = MODES[mode]
            command = [script("jcs-check"), *form, *options]
            command += ["--lines"] * shape.lines
            command.append("-" if piped else path.name)
            result = measure(command, folder=path.parent, piped=path if piped else None)
            results.append(result)
            reports = options in ([], ["--diff"], ["--patch"])
            fails = bool(shape.refusal) or (reports and not shape.canonical)
            # Without sorting, a shape whose only fault is its order passes.
            may_pass = "--no-sort-keys" in form and not shape.refusal
            assert result.status in (fails, fails and not may_pass), (
                f"{mode} gave exit {result.status}"
            )
            if shape.refusal:
                assert options or shape.refusal in result.output_end, result.output_end
            elif "--print" in options:
                hashes.add(result.output_hash)
            elif "--digest" in options and mode != "each":
                hashes.add(result.output_end[:64].decode())
            elif "--fix" in options:
                with path.open("rb") as file:
                    hashes.add(hashlib.file_digest(file, "sha256").hexdigest())
        assert len(hashes) <= 1, "the modes disagree about the canonical bytes"
        return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--modes", nargs="+", choices=MODES, default=DEFAULT_MODES)
    parser.add_argument("--profile", default="jcs")
    parser.add_argument("--no-sort-keys", action="store_true")
    arguments = parser.parse_args()
    form = ["--profile", arguments.profile, *["--no-sort-keys"] * arguments.no_sort_keys]
    modes = [mode for mode in MODES if mode in arguments.modes]
    print(describe_machine())
    sizes = " / ".join(f"{megabytes} MB" for megabytes in arguments.megabytes)
    print_header(f"peak MB at {sizes}", *modes, "slowest at the last", "worst growth")
    for name in arguments.shapes:
        by_size = [
            run_shape(SHAPES[name], megabytes * 10**6, modes, form)
            for megabytes in arguments.megabytes
        ]
        by_mode = list(zip(*by_size, strict=True))
        cells = [" / ".join(f"{run.megabytes:.0f}" for run in runs) for runs in by_mode]
        growth = [new.seconds / old.seconds for runs in by_mode for old, new in pairwise(runs)]
        slowest = f"{max(run.seconds for run in by_size[-1]):.1f} s"
        print_row(name, *cells, slowest, f"{max(growth):.1f}x" if growth else "")


if __name__ == "__main__":
    main()
