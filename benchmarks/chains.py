"""What verifying a hash chain costs, beside hashing each record of the same log."""

import argparse
import hashlib
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from processes import describe_machine, measure, print_header, print_row, script

VERIFY = ["--hash-at", "/hash", "--link-at", "/prev_hash"]
DIGEST = ["--digest", "--each", "--omit", "/hash"]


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


def main() -> None:
    """Print a table with two rows for each size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, nargs="+", default=[100, 1000])
    sizes = parser.parse_args().megabytes
    print(describe_machine())
    print_header("MB", "log", "jcs-verify", "--digest --each --omit", "ratio of times")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for megabytes in sizes:
            for is_edited in (False, True):
                with (folder / "log.jsonl").open("wb") as file:
                    file.writelines(chained_log(megabytes * 10**6, is_edited=is_edited))
                verify = measure([script("jcs-verify"), *VERIFY, "log.jsonl"], folder=folder)
                digest = measure([script("jcs-check"), *DIGEST, "log.jsonl"], folder=folder)
                assert (verify.status, digest.status) == (int(is_edited), 0)
                print_row(
                    megabytes,
                    "every hash wrong" if is_edited else "intact",
                    *(f"{run.megabytes:.0f} MB, {run.seconds:.1f} s" for run in (verify, digest)),
                    f"{verify.seconds / digest.seconds:.2f}",
                )


if __name__ == "__main__":
    main()
