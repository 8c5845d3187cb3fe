"""What a large hash chain costs on one core and on all, beside the loop that people write."""

import argparse
import hashlib
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from processes import describe_machine, measure_with_workers, print_header, print_row, script

VERIFY = ["--hash-at", "/hash", "--link-at", "/prev_hash"]
LOOP = """
import hashlib, json
link = None
for line in open("log.jsonl", "rb"):
    record = json.loads(line)
    stored = record.pop("hash")
    text = json.dumps(record, sort_keys=True, separators=(",", ":"))
    assert hashlib.sha256(text.encode()).hexdigest() == stored and record["prev_hash"] == link
    link = stored
"""


def chained_log(size: int, *, is_edited: bool) -> Iterator[bytes]:
    """Yield the lines of an audit log. If it `is_edited`, every record's hash is wrong."""
    link, written, number = None, 0, 0
    while written < size:
        record = {
            "seq": number,
            "time": f"2026-01-01T00:00:{number % 60:02}Z",
            "actor": {"id": f"user-{number % 1000}", "roles": ["reader", "writer"]},
            "action": "document.update",
            "prev_hash": link,
        }
        # For such values, this is the canonical form.
        canonical = json.dumps(record, sort_keys=True, separators=(",", ":"))
        link = record["hash"] = hashlib.sha256(canonical.encode()).hexdigest()
        if is_edited:
            record["action"] = "document.delete"
        line = json.dumps(record).encode() + b"\n"
        written += len(line)
        number += 1
        yield line


def cost(command: list[str], folder: Path, status: int = 0) -> str:
    """Return a command's time and the memory of all its processes, for a cell of the table."""
    actual_status, seconds, megabytes = measure_with_workers(command, folder=folder)
    assert actual_status == status
    return f"{seconds:.0f} s, {megabytes:.0f} MB"


def main() -> None:
    """Print a table with a row for each kind of work."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=1000)
    size = parser.parse_args().megabytes * 10**6
    verify = [script("jcs-verify"), *VERIFY, "log.jsonl"]
    print(describe_machine())
    print_header("work", "every core", "--jobs 1")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def write_log(*, is_edited: bool) -> None:
            with (folder / "log.jsonl").open("wb") as file:
                file.writelines(chained_log(size, is_edited=is_edited))

        def print_costs(work: str, command: list[str], status: int = 0) -> None:
            alone = [*command, "--jobs", "1"]
            print_row(work, cost(command, folder, status), cost(alone, folder, status))

        write_log(is_edited=False)
        print_costs("jcs-verify", verify)
        for mode in ("--lint", "--print"):
            print_costs(mode, [script("jcs-check"), mode, "log.jsonl"])
        print_row("a loop over json", "", cost([sys.executable, "-c", LOOP], folder))
        write_log(is_edited=True)
        print_costs("jcs-verify, every hash wrong", verify, status=1)


if __name__ == "__main__":
    main()
