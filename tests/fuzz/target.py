"""The atheris target. See docs/development.md."""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parent.parent))

with atheris.instrument_imports(include=["jcs_check"]):
    from fuzz.oracle import judge
    from support import PROFILES

    import jcs_check.api
    import jcs_check.checker.locate  # noqa: F401


def fuzz_one(data):
    """The first byte picks the profile and options, the second the chunk size."""
    if len(data) >= 2:
        choice, profile = divmod(data[0], len(PROFILES))
        options = {"repair": choice % 4 == 1, "indent": 2 * (choice % 3 == 2)}
        judge(data[2:], 1 + data[1] % 16, PROFILES[profile], **options)


if __name__ == "__main__":
    atheris.Setup(sys.argv, fuzz_one)
    atheris.Fuzz()
