"""The command lines. An option that was not given is absent, so that configuration can fill it."""

from __future__ import annotations

import argparse
from functools import partial
from typing import Any, NoReturn

from jcs_check import __version__, profiles
from jcs_check.cli.process import UsageError
from jcs_check.cli.project.schema import COLORS, FORMATS
from jcs_check.options import FINAL_NEWLINE_POLICIES

PASSPHRASE_VARIABLE = "JCS_SIGN_PASSPHRASE"

_HELP_WIDTH = 80
_SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
_FLAG: dict[str, Any] = {"action": "store_true"}
_COUNT: dict[str, Any] = {"type": int, "metavar": "N"}


def _many(metavar: str) -> dict[str, Any]:
    return {"action": "append", "metavar": metavar}


_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "profile": ({"metavar": "NAME"}, f"{', '.join(profiles.PROFILES)} (default: jcs, RFC 8785)"),
    "key-order": (
        _many("[POINTER=]NAME,NAME"),
        "these names come first in the object at POINTER; * is any one step",
    ),
    "strict": (_SWITCH, "make warnings unfixable errors"),
    "allow-rounding": (_SWITCH, "round numbers that a double cannot hold, as RFC 8785 does"),
    "indent": (_COUNT, "one member a line, indented by N spaces"),
    "final-newline": (
        {"choices": FINAL_NEWLINE_POLICIES},
        "default: forbid, or require with --indent",
    ),
    "encoding": ({"metavar": "NAME"}, "read files that are not Unicode in this encoding"),
    "repair": (_SWITCH, "read +0.50, 00.5, True, Null and trailing commas"),
    "max-depth": (_COUNT, "deepest nesting (default: 1000)"),
    "max-string-bytes": (_COUNT, "longest string (default: 256 MiB)"),
    "algorithm": ({"metavar": "NAME"}, "the hash for --digest (default: sha256)"),
    "select": ({"metavar": "POINTER"}, "take only this value"),
    "omit": (_many("POINTER"), "leave out this object member; repeatable"),
    "format": ({"choices": FORMATS}, "how findings are shown (default: text)"),
    "max-findings": (_COUNT, "per rule and file (default: 20; 0 for all)"),
    "color": ({"choices": COLORS}, "default: auto, which honours NO_COLOR"),
    "quiet": (_SWITCH, "show findings only: no excerpts, summary or progress"),
    "exclude": (_many("GLOB"), "skip these files, instead of those that the configuration names"),
    "config": ({"metavar": "FILE"}, "use this configuration file"),
    "no-config": (_FLAG, "use no configuration file"),
    "jobs": (_COUNT, "worker processes (default: as many as pay off)"),
    "field": ({"metavar": "NAME"}, "the member that holds the signature (default: signature)"),
}

_MODES = {
    "diff": "report findings, then show what would change",
    "patch": "print a patch for git apply",
    "fix": "rewrite files in place",
    "print": "write the canonical bytes to standard output",
    "digest": "print the hash of the canonical bytes, as sha256sum does",
}

_DOCUMENT_GROUPS = {
    "canonical form": "profile key-order strict allow-rounding",
    "layout (never changes a digest or a signature)": "indent final-newline",
    "input": "encoding repair max-depth max-string-bytes",
    "output": "format max-findings color quiet",
}

_CHECK_EXAMPLES = """\
examples:
  jcs-check manifests/                 check every *.json file below a folder
  jcs-check --diff app.json            see what is wrong
  jcs-check --fix app.json             make it canonical
  jcs-check --fix --indent 2 app.json  canonical, but laid out for review
  jcs-check --digest app.json          hash its canonical bytes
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


class Parser(argparse.ArgumentParser):
    def __init__(self, name: str, usage: str, description: str, examples: str) -> None:
        super().__init__(
            prog=name,
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=examples,
            # A fixed width, or argparse imports three compression libraries to ask for it.
            formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=_HELP_WIDTH),
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
            add_help=False,
        )
        self.add_argument(
            "paths", nargs="*", metavar="PATH", help="a file, a folder, or - for standard input"
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def add_groups(self, groups: dict[str, str]) -> Parser:
        for title, names in groups.items():
            group = self.add_argument_group(title)
            for name in names.split():
                keywords, text = _OPTIONS[name]
                flags = [f"--{name}", "-q"] if name == "quiet" else [f"--{name}"]
                group.add_argument(*flags, help=text, **keywords)
        about = self.add_argument_group("about")
        about.add_argument("--help", "-h", action="help", help="show this text")
        about.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
        return self

    def read(self, argv: list[str]) -> dict[str, Any]:
        # Options may follow paths. argparse loses `--` in that mode, so it is dealt with here.
        end = argv.index("--") if "--" in argv else len(argv)
        given = vars(self.parse_intermixed_args(argv[:end]))
        given["paths"] = [*given.get("paths", ()), *argv[end + 1 :]]
        return given


def check_parser() -> Parser:
    description = "Check that JSON files are canonical. With no mode, it only reports findings."
    parser = Parser("jcs-check", "[MODE] [OPTIONS] PATH...", description, _CHECK_EXAMPLES)
    modes = parser.add_argument_group("modes").add_mutually_exclusive_group()
    for mode, text in _MODES.items():
        modes.add_argument(f"--{mode}", dest="mode", action="store_const", const=mode, help=text)
    return parser.add_groups(
        {
            **_DOCUMENT_GROUPS,
            "with --print and --digest": "select omit algorithm",
            "files and configuration": "exclude config no-config jobs",
        }
    )


def sign_parser() -> Parser:
    usage = "(--new-key PATH | --key PRIVATE [OPTIONS] PATH...)"
    parser = Parser("jcs-sign", usage, "Sign JSON objects in place with Ed25519.", _SIGN_EXAMPLES)
    keys = parser.add_argument_group("keys").add_mutually_exclusive_group()
    keys.add_argument("--key", metavar="PRIVATE", help="a PKCS#8 PEM or OpenSSH private key file")
    keys.add_argument("--new-key", metavar="PATH", help="write a new key to PATH and PATH.pub")
    return parser.add_groups(
        {
            "signature": "field",
            **_DOCUMENT_GROUPS,
            "files and configuration": "exclude config no-config",
        }
    )


def verify_parser() -> Parser:
    description = "Verify the Ed25519 signatures of JSON objects. Reads no configuration file."
    parser = Parser("jcs-verify", "--key PUBLIC [OPTIONS] PATH...", description, _VERIFY_EXAMPLES)
    parser.add_argument_group("keys").add_argument(
        "--key",
        help="a public key file: PEM, ssh-ed25519, Base64 or hex; repeatable, any one may match",
        **_many("PUBLIC"),
    )
    return parser.add_groups(
        {
            "signature": "field profile key-order",
            "limits": "max-depth max-string-bytes",
            "output": "format color quiet",
        }
    )
