"""Measures what signing and verifying a large file cost, beside hashing it."""

import argparse
import tempfile
from pathlib import Path

from processes import describe_machine, measure, print_header, print_row, script
from shapes import records_in_object

COMMANDS = {
    "jcs-sign": ("jcs-sign", "--key", "key"),
    "jcs-verify": ("jcs-verify", "--key", "key.pub"),
    "--digest --omit": ("jcs-check", "--digest", "--omit", "/signature"),
    "sign jws": ("jcs-sign", "--scheme", "jws", "--key", "key"),
    "verify jws": ("jcs-verify", "--scheme", "jws", "--key", "key.pub"),
}


def main() -> None:
    """Print a table of memory and time, with one row for each size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10, 100])
    sizes = parser.parse_args().megabytes
    print(describe_machine())
    print_header("MB", *COMMANDS)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure([script("jcs-sign"), "--new-key", "key"], folder=folder)
        for megabytes in sizes:
            with (folder / "input.json").open("wb") as file:
                file.writelines(records_in_object(megabytes * 10**6))
            results = [
                measure([script(tool), *options, "input.json"], folder=folder)
                for tool, *options in COMMANDS.values()
            ]
            assert not any(result.status for result in results)
            print_row(megabytes, *(f"{r.megabytes:.0f} MB, {r.seconds:.1f} s" for r in results))


if __name__ == "__main__":
    main()
