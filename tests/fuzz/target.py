"""The atheris target. See docs/development.md."""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parent.parent))

with atheris.instrument_imports(include=["jcs_check"]):
    from fuzz.lines_oracle import judge_lines
    from fuzz.oracle import judge
    from support import PROFILES

    import jcs_check.api
    import jcs_check.checker.locate  # noqa: F401


def fuzz_one(data):
    """The first byte picks the profile and options, the second the chunk size and the mode."""
    if len(data) < 2:
        return
    choice, profile = divmod(data[0], len(PROFILES))
    mode, size = divmod(data[1], 16)
    repair = choice % 4 == 1
    if mode % 2:  # in runs only if a chunk holds several lines
        size = 1 + size * (mode % 4) ** 2
        judge_lines(data[2:], size, PROFILES[profile], repair=repair, max_findings=choice % 3)
    else:
        judge(data[2:], 1 + size, PROFILES[profile], repair=repair, indent=2 * (choice % 3 == 2))


if __name__ == "__main__":
    atheris.Setup(sys.argv, fuzz_one)
    atheris.Fuzz()
