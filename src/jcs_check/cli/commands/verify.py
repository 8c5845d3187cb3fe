"""The `jcs-verify` command, which checks the signatures and stored hashes of JSON files.

The files may come from anyone, so it reads no configuration beside them, not even a .gitignore.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from jcs_check.cli.commands.arguments import (
    FLAG,
    LIMITS,
    PATHS_HELP,
    SWITCH,
    Groups,
    OptionTable,
    add_groups,
    repeatable,
)
from jcs_check.cli.commands.command_line import CommandLineParser
from jcs_check.cli.commands.signature_options import FIELD_HELP, load_key_file, notes_about_field
from jcs_check.cli.output import summary
from jcs_check.cli.output.console import Console
from jcs_check.cli.output.reporters import TextReporter
from jcs_check.cli.process import FAILED, UsageError, naming
from jcs_check.cli.project.files import find_files
from jcs_check.cli.project.settings import Settings
from jcs_check.cli.runner.file_runner import FileRunner
from jcs_check.cli.runner.modes import Mode, open_input
from jcs_check.cli.runner.verifying import VerifyWork
from jcs_check.document.rendering import new_hash
from jcs_check.findings.pointer import parse_pointer
from jcs_check.signing.schemes import DEFAULT_SCHEME, SCHEMES, scheme_named
from jcs_check.signing.verifier import Verifier

if TYPE_CHECKING:
    from jcs_check.hashes.chain_options import ChainOptions
    from jcs_check.signing.keys import TrustedKey

_NAME = "jcs-verify"

_EXAMPLES = """\
examples:
  jcs-verify --key release.pem.pub app.json
  jcs-verify --scheme jws --key keys.jwks agent-card.json
  jcs-verify --scheme jsf --key a.pem --key b.pem --threshold 2 bom.json
  jcs-verify audit.jsonl               finds the options that this log needs
  jcs-verify --hash-at /hash --link-at /prev_hash audit.jsonl
  jcs-verify --profile python --records /entries --hash-at /hash audit.json

exit code: 0 all are verified, 1 some file is not, 2 bad usage or an I/O error"""

_SIGNATURE_OPTIONS: OptionTable = {
    "key": (
        repeatable("PUBLIC"),
        "a file of public keys: PEM, OpenSSH, JWK, JWK Set, Multikey or did:key; repeatable",
    ),
    "scheme": (
        {**repeatable("NAME"), "choices": tuple(SCHEMES)},
        f"{', '.join(SCHEMES)} (default: {DEFAULT_SCHEME})",
    ),
    "threshold": ({**repeatable("N"), "type": int}, "how many distinct keys must have signed"),
    "field": ({"metavar": "NAME"}, FIELD_HELP),
}
_HASH_OPTIONS: OptionTable = {
    "hash-at": (repeatable("POINTER"), "each record holds its own hash here"),
    "link-at": (repeatable("POINTER"), "each record holds the hash of the one before here"),
    "first-link": (
        repeatable("HASH|none"),
        "the link that the first record must have; none is missing, null, empty or all zeros",
    ),
    "prepend-link": (FLAG, "the link's text is hashed too, ahead of the record"),
    "expect": (repeatable("HASH"), "the hash that the last record must have"),
    "algorithm": (repeatable("NAME"), "the kind of hash (default: sha256)"),
    "select": (repeatable("POINTER"), "a hash covers only this value of the record"),
    "omit": (repeatable("POINTER"), "a hash leaves out this member; repeatable"),
}
_LOG_OPTIONS: OptionTable = {
    "records": (repeatable("POINTER"), "verify each element of the array here; '' is the root"),
    "lines": (
        SWITCH,
        "verify each line (the default for *.jsonl and *.ndjson, with --scheme or hashes)",
    ),
}
# Any one of these asks for hashes to be verified.
_CHAIN_KEYWORDS = ("hash_at", "link_at", "first_link", "prepend_link", "expect")
# If the last of several values won, a check that the user asked for would be skipped in silence.
_GIVEN_ONCE = (
    *("scheme", "threshold", "records"),
    *("hash_at", "link_at", "first_link", "expect", "algorithm", "select"),
)
_NOTHING_ASKED = "give a public key with --key, or one of --hash-at, --link-at and --expect"
_LINKS_BETWEEN_FILES = (
    "links between files are not compared; if these are parts of one log, "
    "cat them in order into this command, with --lines - in place of their names"
)


class _VerifyMode(Mode):
    """How a run verifies. Even a quiet one must not let files that were never read pass."""

    phrases, hides_skipped_files = summary.VERIFIED, False


def _parser() -> CommandLineParser:
    """Return the parser of this command's arguments."""
    usage = "[--key PUBLIC] [--hash-at POINTER] [OPTIONS] PATH..."
    description = "Verify the signatures and hashes in JSON files. Reads no configuration file."
    parser = CommandLineParser(_NAME, usage, description + PATHS_HELP, _EXAMPLES)
    groups: Groups = {
        "signatures": _SIGNATURE_OPTIONS,
        "hashes": _HASH_OPTIONS,
        "logs": _LOG_OPTIONS,
        "canonical form": "profile key-order sort-keys",
        "files": "include jobs",
        "limits": LIMITS,
        "output": "format max-findings color quiet verbose",
    }
    return add_groups(parser, groups)


def run(argv: list[str]) -> int:
    """Run the command, and return its exit code."""
    parser = _parser()
    given = parser.read(argv)
    checks_hashes = any(keyword in given for keyword in _CHAIN_KEYWORDS)
    if "records" in given and given.get("lines"):
        parser.error("--records is for one document, so it does not go with --lines")
    if "key" not in given and not checks_hashes:
        return _propose_options(parser, given)
    _refuse_idle_options(parser, given, checks_hashes=checks_hashes)
    _unwrap_single_values(parser, given)
    records = given.get("records")
    if records is not None or not (checks_hashes or "scheme" in given):
        given.setdefault("lines", False)  # jcs-sign signs one document a file, whatever its name
    settings = _settings(given)
    notes = notes_about_field(given.get("field"), given.get("scheme"))
    try:
        parse_pointer(records or "")  # a bad one is refused before any file is read
        chain = _chain_options(given) if checks_hashes else None
        verifier, key_names = _verifier(given, notes) if "key" in given else (None, [])
    except ValueError as error:
        raise UsageError(str(error)) from None
    files = find_files(given["paths"], settings, skips_named=False)
    files.require_some("there is no file to verify; name one, or - for standard input")
    if "expect" in given and len(files.paths) > 1:
        parser.error("--expect is the last hash of one file, so name only one")
    if chain and chain.link_at and len(files.paths) > 1:
        notes.append(_LINKS_BETWEEN_FILES)
    shows_hash = settings.reporter is TextReporter and not settings.quiet
    key_names = key_names if settings.verbose else []
    work = VerifyWork(verifier, chain, records, key_names, shows_hash, settings.may_fold)
    mode = _VerifyMode()
    mode.always_counts = bool(verifier)  # a good hash has a line of its own, and a signature none
    return FileRunner(_NAME, mode, settings, files).do(work, notes + files.describe_links())


def _settings(given: dict[str, Any]) -> Settings:
    """Return the settings of the command line alone, with no configuration and no .gitignore."""
    return Settings({**given, "no_config": True, "respect_gitignore": False})


def _refuse_idle_options(
    parser: CommandLineParser, given: dict[str, Any], *, checks_hashes: bool
) -> None:
    """Refuse an option that would have no effect."""
    for keyword in ("scheme", "threshold", "field"):
        if keyword in given and "key" not in given:
            parser.error(f"--{keyword} is about signatures, so it needs a public key in --key")
    for keyword in ("algorithm", "select", "omit"):
        if keyword in given and not checks_hashes:
            parser.error(
                f"--{keyword} is about hashes, so it needs --hash-at, --link-at or --expect; "
                "it never changes what a signature must cover"
            )


def _unwrap_single_values(parser: CommandLineParser, given: dict[str, Any]) -> None:
    """Replace the list of each option that takes one value by that value."""
    for keyword in _GIVEN_ONCE:
        if keyword in given:
            if len(set(given[keyword])) > 1:
                parser.error(f"--{keyword.replace('_', '-')} takes one value, and got several")
            given[keyword] = given[keyword][0]


def _chain_options(given: dict[str, Any]) -> ChainOptions:
    """Return what the arguments ask of the stored hashes, or raise ValueError."""
    from jcs_check.hashes.chain_options import ChainOptions  # a stage that signatures do not need

    keywords = given.keys() & {*_CHAIN_KEYWORDS, "algorithm"}
    return ChainOptions(given["caller"], **{keyword: given[keyword] for keyword in keywords})


def _verifier(given: dict[str, Any], notes: list[str]) -> tuple[Verifier, list[str]]:
    """Return what checks the signatures, and a name for each of its keys.

    What the key files hold besides keys goes to `notes`.
    """
    from jcs_check.signing import key_files  # needs the extra `sign`, which hashes do without

    scheme = scheme_named(given.get("scheme", DEFAULT_SCHEME))

    def load(text: bytes, remarks: list[str]) -> list[TrustedKey]:
        return key_files.load_public(text, scheme.key_kinds, remarks)

    keys: list[TrustedKey] = []
    names: list[str] = []
    for path in given["key"]:
        found = load_key_file(path, load, notes)
        keys += found
        names += [f"the key at {key.place} of {path}" if found[1:] else path for key in found]
    threshold, finds_all = given.get("threshold", 1), given.get("verbose", False)
    return Verifier(scheme, keys, given.get("field"), threshold, finds_all=finds_all), names


def _propose_options(parser: CommandLineParser, given: dict[str, Any]) -> int:
    """Say that nothing was verified, and how the first file seems to be hashed. Return 2."""
    from jcs_check.cli.advice.log_options import propose_command  # a stage of its own

    if not given["paths"] or given.keys() & _SIGNATURE_OPTIONS.keys():
        parser.error(_NOTHING_ASKED)
    _unwrap_single_values(parser, given)
    settings = _settings(given)
    files = find_files(given["paths"], settings, skips_named=False)
    paths = [path for path in files.paths if isinstance(path, str)]
    if not paths:
        parser.error(f"{_NOTHING_ASKED}; or name one log, to have its options found")
    console = Console("never", errors=True)
    console.line(f"{_NAME}: error: nothing was verified; {_NOTHING_ASKED}")
    name, options = settings.for_file(paths[0])
    try:
        if "records" in given:
            options = options._replace(lines=False).with_records_at(given["records"])
        new_hash(given.get("algorithm", "sha256"))
    except ValueError as error:
        raise UsageError(str(error)) from None
    with naming(name), open_input(paths[0]) as source:
        lines = list(propose_command(source, paths, options, given))
    for line in lines:
        console.line(line)
    return FAILED
