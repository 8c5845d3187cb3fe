"""The atheris target. See docs/development.md."""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parent.parent))

with atheris.instrument_imports(include=["jcs_check"]):
    from fuzz.chain_oracle import check_chain_input
    from fuzz.jsonc_oracle import check_jsonc
    from fuzz.lines_oracle import check_lines
    from fuzz.oracle import holds_invariants
    from fuzz.signature_oracle import TARGETS, check_signature_input
    from support import PROFILES

    # These are imported late in a run, which would be too late to measure their coverage.
    import jcs_check.api
    import jcs_check.checker.locate
    import jcs_check.signing.jwk_files
    import jcs_check.signing.key_files
    import jcs_check.tokenizer.jsonc  # noqa: F401

JSONC_MODES, SIGNATURE_MODES, CHAIN_MODE = (10, 11), (12, 13, 14), 15


def fuzz_one(data):
    """Check one input. Its first byte picks the profile and options, its second what is tested."""
    if len(data) < 2:
        return
    choice, profile_number = divmod(data[0], len(PROFILES))
    mode, size = divmod(data[1], 16)
    profile, text, repair = PROFILES[profile_number], data[2:], choice % 4 == 1
    if mode in JSONC_MODES:
        check_jsonc(text, 1 + size, trailing_commas=mode == JSONC_MODES[0])
    elif mode in SIGNATURE_MODES:
        check_signature_input(text, choice % TARGETS, profile)
    elif mode == CHAIN_MODE:
        check_chain_input(text, 1 + size**2)
    elif mode % 2:  # records are read in groups only if a chunk holds several lines
        chunk_size = 1 + size * (mode % 4) ** 2
        check_lines(text, chunk_size, profile, repair=repair, max_findings=choice % 3)
    else:
        holds_invariants(text, 1 + size, profile, repair=repair, indent=2 * (choice % 3 == 2))


if __name__ == "__main__":
    atheris.Setup(sys.argv, fuzz_one)
    atheris.Fuzz()
