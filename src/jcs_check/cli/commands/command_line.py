"""Tells options from paths, then lets argparse read the options.

pre-commit appends file names with no `--` before them, and anyone can name a file. So a name is
never obeyed as an option, and argparse, which guesses, sees only what is known to be one.
"""

from __future__ import annotations

import argparse
import glob
import os
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NoReturn

from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError, on_windows

_HELP_WIDTH = 80
_END_OF_OPTIONS = "--"
# What argparse also takes for a value, though it starts with a dash.
_DASHED_VALUE = r"-|-[\d.]+|-[^= ]* (?s:.*)"
# Their values come from elsewhere, and may start with anything.
_TAKE_ANY_VALUE = ("--expect", "--stdin-filename", "--path")


class CommandLineParser(argparse.ArgumentParser):
    """An option that was not given is absent from the result, so that configuration can fill it."""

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
        self._takes_value: dict[str, bool] = {}  # by flag

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def add_option(self, group: argparse._ArgumentGroup, *flags: str, **keywords: Any) -> None:
        action = group.add_argument(*flags, **keywords)
        self._takes_value |= dict.fromkeys(action.option_strings, action.nargs != 0)

    def read(self, argv: list[str]) -> dict[str, Any]:
        """The options by their keywords, and `paths`."""
        options, paths, rest = [], [], iter(argv)
        for argument in rest:
            if not argument.startswith("-"):
                paths.append(argument)
            elif argument == _END_OF_OPTIONS:
                if argv.count(argument) == 1:
                    self._refuse_if_file(argument)
                paths += rest
            elif argument.partition("=")[0] in self._takes_value:
                self._refuse_if_file(argument)
                options.append(self._with_value(argument, rest))
                flag, _, value = options[-1].partition("=")
                if value == _END_OF_OPTIONS:  # argparse would drop it
                    self.error(f"{flag} cannot take {value} as its value")
            elif argument == STDIN or os.path.lexists(argument):
                paths.append(argument)
            else:
                self.error(_unrecognized(argument))
        if STDIN in paths:
            self._refuse_if_file(STDIN)
        return {**vars(self.parse_args(options)), "paths": _expanded(paths)}

    def _refuse_if_file(self, argument: str) -> None:
        if os.path.lexists(argument):
            raise UsageError(
                f"{argument} is the name of a file here, and also has a meaning as an argument; "
                f"rename the file, or write ./{argument} if you mean it"
            )

    def _with_value(self, flag: str, rest: Iterator[str]) -> str:
        if not self._takes_value.get(flag):
            return flag
        value = next(rest, None)
        is_option = value and value.startswith("-") and not re.fullmatch(_DASHED_VALUE, value)
        if value is None or (is_option and flag not in _TAKE_ANY_VALUE):
            self.error(f"{flag} needs a value; write one that starts with a dash as {flag}=VALUE")
        return f"{flag}={value}"


def _unrecognized(argument: str) -> str:
    flag, space, value = argument.partition(" ")
    hint = f"; if you mean an option and its value, write {flag}={value}" if space else ""
    return f"unrecognized option, and no such file: {argument}{hint}"


def _expanded(paths: list[str]) -> list[str]:
    """Windows leaves wildcards to the program. No name there can hold a * or a ?."""
    if not on_windows():
        return paths
    expanded = []
    for path in paths:
        has_wildcard = "*" in path or "?" in path
        matches = glob.glob(path.replace("[", "[[]"), recursive=True) if has_wildcard else []
        expanded += sorted(matches) or [path]
    return expanded
