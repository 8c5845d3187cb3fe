"""The options of each command, and their help."""

from __future__ import annotations

import argparse
from typing import Any

from jcs_check import __version__, profiles
from jcs_check.cli.commands.parser import Parser
from jcs_check.cli.project.schema import COLORS, FORMATS
from jcs_check.options import FINAL_NEWLINE_POLICIES

PASSPHRASE_VARIABLE = "JCS_SIGN_PASSPHRASE"

_SHORT = {"quiet": ["-q"], "help": ["-h"]}
_PATHS = "\nA PATH is a file, a folder, or - for standard input."
_SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
_FLAG: dict[str, Any] = {"action": "store_true"}
_COUNT: dict[str, Any] = {"type": int, "metavar": "N"}


def _indent(text: str) -> int | str:
    """`Options` says what is wrong with any other text."""
    try:
        return int(text)
    except ValueError:
        return text


def _many(metavar: str) -> dict[str, Any]:
    return {"action": "append", "metavar": metavar}


_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "profile": ({"metavar": "NAME"}, f"{', '.join(profiles.PROFILES)} (default: jcs, RFC 8785)"),
    "key-order": (
        _many("[POINTER=]NAME,NAME"),
        "these names come first in the object at POINTER; * is any one step",
    ),
    "strict": (_SWITCH, "make warnings unfixable errors"),
    "ignore": (_many("RULE"), "drop this warning, also under --strict; repeatable"),
    "allow-rounding": (_SWITCH, "round numbers that a double cannot hold, as RFC 8785 does"),
    "indent": ({"type": _indent, "metavar": "N|tab"}, "one member a line, indented so"),
    "final-newline": (
        {"choices": FINAL_NEWLINE_POLICIES},
        "default: forbid; require with --indent; allow for JSON Lines",
    ),
    "lines": (_SWITCH, "JSON Lines; the default for *.jsonl and *.ndjson"),
    "encoding": ({"metavar": "NAME"}, "read files that are not Unicode in this encoding"),
    "repair": (_SWITCH, "read +0.50, 00.5, True, Null and trailing commas"),
    "max-depth": (_COUNT, "deepest nesting (default: 1000)"),
    "max-string-bytes": (_COUNT, "longest string (default: 256 MiB)"),
    "algorithm": ({"metavar": "NAME"}, "the hash for --digest (default: sha256)"),
    "each": (_FLAG, "a hash for each record of JSON Lines"),
    "expect": (_many("HASH"), "compare with this hash, and say why it differs"),
    "select": (_many("POINTER"), "take only this value"),
    "omit": (_many("POINTER"), "leave out this object member; * is every element of an array"),
    "format": ({"choices": FORMATS}, "how findings are shown (default: text)"),
    "max-findings": (_COUNT, "per rule and file (default: 20; 0 for all)"),
    "color": ({"choices": COLORS}, "default: auto, which honours NO_COLOR"),
    "quiet": (_SWITCH, "show findings only: no excerpts, summary or progress"),
    "exclude": (_many("GLOB"), "skip these files, instead of those that the configuration names"),
    "include": (_many("GLOB"), "what a folder yields, in place of *.json; repeatable"),
    "stdin-filename": ({"metavar": "NAME"}, "treat standard input as this file"),
    "config": ({"metavar": "FILE"}, "use this configuration file"),
    "no-config": (_FLAG, "use no configuration file"),
    "jobs": (_COUNT, "worker processes (default: as many as pay off)"),
    "field": ({"metavar": "NAME"}, "the member that holds the signature (default: signature)"),
    "help": ({"action": "help"}, "show this text"),
    "version": ({"action": "version", "version": f"%(prog)s {__version__}"}, "show the version"),
}

_MODES = {
    "lint": "report only what a person must mend, whatever the formatting",
    "diff": "report findings, then show what would change",
    "patch": "print a patch for git apply",
    "fix": "rewrite files in place; with -, filter standard input",
    "print": "write the canonical bytes to standard output",
    "digest": "print the hash of the canonical bytes, as sha256sum does",
}

_DOCUMENT_GROUPS = {
    "canonical form": "profile key-order strict ignore allow-rounding",
    "layout (never changes a digest or a signature)": "indent final-newline",
    "input": "encoding repair max-depth max-string-bytes",
    "output": "format max-findings color quiet",
}

_OPERAND_GROUPS = {
    "canonical form": _DOCUMENT_GROUPS["canonical form"],
    "input": f"lines {_DOCUMENT_GROUPS['input']}",
    "configuration": "config no-config",
}

_DIFF_EXAMPLES = """\
examples:
  jcs-diff old.json new.json
  git show main:app.json | jcs-diff - app.json

exit status: 0 the same value, 1 different, 2 trouble"""

_MERGE_EXAMPLES = """\
examples:
  jcs-merge --install

exit status: 0 merged, 1 conflict, 2 trouble"""

_CHECK_EXAMPLES = """\
examples:
  jcs-check --lint .                   find duplicate keys, rounded ids, bad syntax
  jcs-check manifests/                 check every *.json file below a folder
  jcs-check --diff app.json            see what is wrong
  jcs-check --fix app.json             make it canonical
  jcs-check --fix --indent 2 app.json  canonical, but laid out for review
  jcs-check --digest app.json          hash its canonical bytes
  jcs-check --digest --each log.jsonl  hash each record
  jcs-check --print --profile olpc --select /signed root.json

exit status: 0 all is well, 1 a file has errors, 2 bad usage or an I/O error"""

_SIGN_EXAMPLES = f"""\
examples:
  jcs-sign --new-key release.pem       writes release.pem and release.pem.pub
  jcs-sign --key release.pem app.json

An encrypted key's passphrase comes from {PASSPHRASE_VARIABLE}, or a prompt."""

_VERIFY_EXAMPLES = """\
examples:
  jcs-verify --key release.pem.pub app.json
  jcs-verify --key old.pub --key new.pub manifests/

exit status: 0 all are verified, 1 some file is not, 2 bad usage or an I/O error"""


def _add_groups(parser: Parser, groups: dict[str, str]) -> Parser:
    for title, names in {**groups, "about": "help version"}.items():
        group = parser.add_argument_group(title)
        for name in names.split():
            keywords, text = _OPTIONS[name]
            parser.add_option(group, f"--{name}", *_SHORT.get(name, ()), help=text, **keywords)
    return parser


def check_parser() -> Parser:
    description = "Check that JSON files are canonical. With no mode, it only reports findings."
    parser = Parser("jcs-check", "[MODE] [OPTIONS] PATH...", description + _PATHS, _CHECK_EXAMPLES)
    modes = parser.add_argument_group("modes").add_mutually_exclusive_group()
    for mode, text in _MODES.items():
        parser.add_option(
            modes, f"--{mode}", dest="mode", action="store_const", const=mode, help=text
        )
    groups = {
        **_DOCUMENT_GROUPS,
        "input": _OPERAND_GROUPS["input"],
        "with --print and --digest": "select omit algorithm each expect",
        "files and configuration": "include exclude stdin-filename config no-config jobs",
    }
    return _add_groups(parser, groups)


def sign_parser() -> Parser:
    usage = "(--new-key PATH | --key PRIVATE [OPTIONS] PATH...)"
    description = "Sign JSON objects in place with Ed25519."
    parser = Parser("jcs-sign", usage, description + _PATHS, _SIGN_EXAMPLES)
    keys = parser.add_argument_group("keys").add_mutually_exclusive_group()
    parser.add_option(keys, "--key", help="a PKCS#8 PEM or OpenSSH key file", **_many("PRIVATE"))
    parser.add_option(
        keys, "--new-key", metavar="PATH", help="write a new key to PATH and PATH.pub"
    )
    groups = {
        "signature": "field",
        **_DOCUMENT_GROUPS,
        "files and configuration": "include exclude stdin-filename config no-config",
    }
    return _add_groups(parser, groups)


def verify_parser() -> Parser:
    usage = "--key PUBLIC [OPTIONS] PATH..."
    description = "Verify the Ed25519 signatures of JSON objects. Reads no configuration file."
    parser = Parser("jcs-verify", usage, description + _PATHS, _VERIFY_EXAMPLES)
    parser.add_option(
        parser.add_argument_group("keys"),
        "--key",
        help="a public key file: PEM, ssh-ed25519, Base64 or hex; repeatable, any one may match",
        **_many("PUBLIC"),
    )
    groups = {
        "signature": "field profile key-order",
        "files": "include",
        "limits": "max-depth max-string-bytes",
        "output": "format color quiet",
    }
    return _add_groups(parser, groups)


def diff_parser() -> Parser:
    usage = "([OPTIONS] OLD NEW | --textconv FILE)"
    description = "Say whether two JSON files hold the same value, and if not, where they differ."
    parser = Parser("jcs-diff", usage, description, _DIFF_EXAMPLES)
    group = parser.add_argument_group("what to show")
    parser.add_option(group, "--format", choices=("text", "json"), help="json is an RFC 6902 patch")
    parser.add_option(group, "--textconv", help="lay one file out for git diff", **_FLAG)
    return _add_groups(parser, {**_OPERAND_GROUPS, "output": "color quiet"})


def merge_parser() -> Parser:
    usage = "([OPTIONS] BASE OURS THEIRS [--path NAME] | --install)"
    description = "Merge two versions of a JSON file, member by member, into OURS."
    parser = Parser("jcs-merge", usage, description, _MERGE_EXAMPLES)
    group = parser.add_argument_group("for git")
    parser.add_option(
        group, "--install", help="set the diff and merge drivers in this clone", **_FLAG
    )
    parser.add_option(group, "--path", metavar="NAME", help="the file whose configuration applies")
    groups = {**_OPERAND_GROUPS, "layout": "indent final-newline", "output": "quiet"}
    return _add_groups(parser, groups)


def last_of(given: dict[str, Any], name: str) -> list[str]:
    """Reduce an option that was given several times to its last value. Returns a note if so."""
    if name not in given:
        return []
    *overruled, given[name] = given[name]
    return [f"--{name} takes one value; only the last, {given[name]}, counts"] if overruled else []
