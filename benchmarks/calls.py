"""Times the Python API beside other ways to do the same, in one process. Answers are checked."""

import argparse
import json
import statistics
import timeit
from collections.abc import Callable
from pathlib import Path

import corpus
import rfc8785
from processes import describe_machine, print_header, print_row

import jcs_check

PAYLOAD = {
    "sub": "user-4711",
    "iat": 1700000000,
    "scope": ["read", "write"],
    "amount": 12.5,
    "admin": False,
    "org": "Acme",
}


def race(ours: Callable[[], object], theirs: Callable[[], object], rounds: int) -> str:
    """Return our time for a call, and theirs divided by ours. The two take turns."""
    assert ours() == theirs()
    calls = max(1, timeit.Timer(theirs).autorange()[0] // 4)
    times = [
        [timeit.timeit(each, number=calls) / calls for each in (ours, theirs)]
        for _ in range(rounds)
    ]
    ratio = statistics.median(their_time / our_time for our_time, their_time in times)
    return f"{statistics.median(our_time for our_time, _ in times) * 1e6:,.0f} µs, {ratio:.2f}x"


def check_then_load(text: bytes) -> object:
    """Return a text's value as someone without `loads` would get it."""
    jcs_check.check(text)
    return json.loads(text)


def compare(name: str, value: object, rounds: int) -> None:
    """Print the table's row for one value."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()
    canonical = jcs_check.canonicalize(text)  # on which `check` is fastest
    print_row(
        f"{name}, {len(text):,} B",
        race(lambda: jcs_check.dumps(value), lambda: rfc8785.dumps(value), rounds),
        race(lambda: jcs_check.canonicalize(text), lambda: rfc8785.dumps(json.loads(text)), rounds),
        race(lambda: jcs_check.loads(canonical), lambda: check_then_load(canonical), rounds),
    )


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, help="a folder of *.json or *.json.gz")
    parser.add_argument("--rounds", type=int, default=11)
    arguments = parser.parse_args()
    values = {
        "payload": PAYLOAD,
        "manifest": corpus.manifest(1),
        "manifests": [corpus.manifest(number) for number in range(530)],
    }
    if arguments.corpus:
        values |= {name: json.loads(text) for name, text in corpus.load(arguments.corpus).items()}
    print(describe_machine())
    print_header(
        "value",
        "dumps, over rfc8785.dumps",
        "canonicalize, over json.loads and rfc8785.dumps",
        "loads, over check and json.loads",
    )
    for name, value in values.items():
        compare(name, value, arguments.rounds)


if __name__ == "__main__":
    main()
