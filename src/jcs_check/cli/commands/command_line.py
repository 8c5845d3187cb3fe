"""Tells options from paths, then lets argparse read the options.

pre-commit appends file names with no `--` before them, and anyone can name a file. So a name is
never obeyed as an option, and argparse, which guesses, sees only what is known to be one.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any, NoReturn

from jcs_check.cli.output.console import Console
from jcs_check.cli.paths import STDIN
from jcs_check.cli.process import UsageError, on_windows
from jcs_check.findings.remedies import Caller
from jcs_check.findings.suggestions import did_you_mean

_HELP_WIDTH = 80
_END_OF_OPTIONS = "--"
# What counts as an option's value though it starts with a dash, as in argparse: a lone dash, a
# negative number, or text with a space before any "=".
_DASHED_VALUE = r"-|-[\d.]+|-[^= ]* (?s:.*)"
# These options get their values from other programs, so a value may start with anything.
_TAKE_ANY_VALUE = ("--expect", "--stdin-filename", "--path")


class CommandLineParser(argparse.ArgumentParser):
    """The parser of one command's arguments. Add options with `add_option`, then call `read`."""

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
        self.actions_by_flag: dict[str, argparse.Action] = {}
        self.advice_by_flag: dict[str, str] = {}  # for flags that only other tools have

    def error(self, message: str) -> NoReturn:
        """Raise UsageError, where argparse would print and exit."""
        raise UsageError(f"{message} (see {self.prog} --help)")

    def _print_message(self, message: str, file: object = None) -> None:
        """Write argparse's help or version as we write all else. It would hide a failed write."""
        Console("never", errors=file is not sys.stdout).line(message.removesuffix("\n"))

    def add_option(self, group: argparse._ArgumentGroup, *flags: str, **keywords: Any) -> None:
        """Add an option to a group, with the keywords of argparse's `add_argument`."""
        action = group.add_argument(*flags, **keywords)
        self.actions_by_flag |= dict.fromkeys(action.option_strings, action)

    def read(self, argv: list[str]) -> dict[str, Any]:
        """Return the values of the options by name, and the other arguments under "paths".

        An option that was not given is absent, so that a configuration file can supply it. The
        entry "caller" says which options this command has, so that messages advise no others.
        "typed_options" has the options as they were typed, but for the mode.
        """
        options: list[str] = []
        typed: list[str] = []
        paths: list[str] = []
        rest = iter(argv)
        for argument in rest:
            flag = argument.partition("=")[0]
            if not argument.startswith("-"):
                paths.append(argument)
            elif argument == _END_OF_OPTIONS:
                if argv.count(argument) == 1:  # of two, the first is surely no file's name
                    self._refuse_if_file(argument)
                paths.extend(rest)
            elif flag in self.actions_by_flag:
                self._refuse_if_file(argument)
                option = self._with_value(argument, rest)
                self._validate_value(option)
                options.append(option)
                if self.actions_by_flag[flag].dest != "mode":
                    typed += [argument] if option == argument else option.split("=", 1)
            elif argument == STDIN or _names_a_file(argument):
                paths.append(argument)
            else:
                self.error(self._unrecognized(argument))
        if STDIN in paths:
            self._refuse_if_file(STDIN)
        given = vars(self.parse_args(options))
        given["paths"] = _expand_wildcards(paths, given.get("directory"))
        return {**given, "typed_options": typed, "caller": Caller(self.actions_by_flag)}

    def _refuse_if_file(self, argument: str) -> None:
        """Raise UsageError if an argument that has a meaning is also the name of a file."""
        if _names_a_file(argument):
            raise UsageError(
                f"{argument} is the name of a file here, and also has a meaning as an argument; "
                f"rename the file, or write ./{argument} if you mean it"
            )

    def _with_value(self, flag: str, rest: Iterator[str]) -> str:
        """Return an option as one argument, `--flag=value`, taking its value from `rest` if due."""
        action = self.actions_by_flag.get(flag)  # there is none for `--flag=value`
        if action is None or action.nargs == 0:
            return flag
        value = next(rest, None)
        if value is None or (_looks_like_option(value) and flag not in _TAKE_ANY_VALUE):
            self.error(f"{flag} needs a value; write one that starts with a dash as {flag}=VALUE")
        return f"{flag}={value}"

    def _validate_value(self, option: str) -> None:
        """Raise UsageError if `--flag=value` has a value that the flag cannot take."""
        flag, _, value = option.partition("=")
        if value == _END_OF_OPTIONS:  # argparse would drop it
            self.error(f"{flag} cannot take {value} as its value")
        choices = self.actions_by_flag[flag].choices
        if choices and value not in choices:
            suggestion = did_you_mean(value.lower(), choices)
            self.error(f"{flag} is one of {', '.join(choices)}, not {value!r}{suggestion}")

    def _unrecognized(self, argument: str) -> str:
        """Return the message for an argument that starts with a dash and is no option or file."""
        flag, space, value = argument.partition(" ")
        if space and flag in self.actions_by_flag:
            hint = f"; if you mean an option and its value, write {flag}={value}"
        elif advice := self.advice_by_flag.get(flag.partition("=")[0]):
            hint = f"; {advice}"
        else:
            # Compared without their dashes, which would make any two short flags look alike.
            name = flag.partition("=")[0].lstrip("-").lower()
            names = [known[2:] for known in self.actions_by_flag if known.startswith("--")]
            hint = did_you_mean(name, names).replace("mean ", "mean --", 1)
        return f"unrecognized option, and no such file: {argument}{hint}"


def _names_a_file(argument: str) -> bool:
    """Return whether an argument is the path of a file, a folder or even a broken link."""
    # Windows resolves ".." without looking at the disk, and so finds `gen` at `--exclude=a/../gen`.
    first_step = argument.replace(os.sep, "/").partition("/")[0]
    return os.path.lexists(first_step) and os.path.lexists(argument)


def _looks_like_option(argument: str) -> bool:
    """Return whether an argument is more likely an option than the value of the one before it."""
    return argument.startswith("-") and not re.fullmatch(_DASHED_VALUE, argument)


def _expand_wildcards(paths: list[str], directory: str | None) -> list[str]:
    """Replace each path that has * or ? by its matches, on Windows, whose shells do not.

    No file's name can hold those characters there. A pattern with no match stays as it is.
    """
    if not on_windows():
        return paths
    import glob  # no other system needs it

    expanded = []
    for path in paths:
        matches = []
        if "*" in path or "?" in path:
            pattern = path.replace("[", "[[]")  # a bracket stands for itself
            matches = glob.glob(pattern, root_dir=directory, recursive=True)
        expanded += sorted(matches) or [path]
    return expanded
