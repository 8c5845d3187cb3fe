"""Words the advice in a message for whoever is running, since they do not all have every option.

Code that builds a message marks each piece of advice that names an option:

    "trailing comma; remove it" + remedy(", or pass {}", "repair", True)

`Caller.fit` then finishes the message. A report does that for its findings.

    jcs-check     trailing comma; remove it, or pass --repair
    check()       trailing comma; remove it, or pass repair=True
    jcs-verify    trailing comma; remove it

Advice must be safe to follow: typed word for word, it does away with the finding and changes
nothing else. `tests/cli/test_advice.py` follows each piece.

Only marked advice is touched. The mark is a control character, and users' text enters a message
through `quoting` or `repr`, which escape those. So no key or value can pass for advice.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from jcs_check.findings.quoting import for_shell

_AROUND_REMEDY = "\x1e"
_BETWEEN_FIELDS = "\x1f"


def remedy(advice: str, keyword: str, value: str | int | None = None, otherwise: str = "") -> str:
    """Return marked advice to add to a message. `{}` in it stands for the option.

    `keyword` is the option's name in Python, and `value` what to give it: a bool for a switch, or
    None to name the option alone. A caller that lacks the option gets `otherwise` instead.
    Neither `advice` nor `otherwise` may hold another remedy.
    """
    return combined_remedy(advice, {keyword: value}, otherwise)


def combined_remedy(advice: str, values: Mapping[str, Any], otherwise: str = "") -> str:
    """Return marked advice as `remedy` does, but `{}` stands for one or more options.

    The first of them decides whether a caller gets the advice.
    """
    for_command = advice.replace("{}", " ".join(as_flags(values)))
    arguments = (
        f"{name}=" if value is None else f"{name}={value!r}" for name, value in values.items()
    )
    for_python = advice.replace("{}", ", ".join(arguments))
    fields = [next(iter(values)), for_command, for_python, otherwise]
    return _AROUND_REMEDY + _BETWEEN_FIELDS.join(fields) + _AROUND_REMEDY


def as_flag(keyword: str, value: str | int | None = None) -> str:
    """Return an option as one types it in a shell, such as `--omit '/a b'`.

    A value that cannot be shown as it is, and so could not be copied, is left out.
    """
    flag = ("--no-" if value is False else "--") + keyword.replace("_", "-")
    word = None if value is None or isinstance(value, bool) else for_shell(str(value))
    if word is None:
        return flag
    return f"{flag}={word}" if str(value).startswith("-") else f"{flag} {word}"


def as_flags(values: Mapping[str, Any]) -> list[str]:
    """Return the flags that give these options: one for each item of a list, `--no-` for False."""
    flags = []
    for keyword, value in values.items():
        flags += [as_flag(keyword, each) for each in (value if type(value) is list else [value])]
    return flags


class Caller:
    """The command or Python function that is running, and the options that it takes.

    `options` has them as flags or as keywords. None stands for every option.
    """

    def __init__(self, options: Iterable[str] | None, *, is_python: bool = False) -> None:
        self._keywords = None if options is None else frozenset(map(_as_keyword, options))
        self._is_python = is_python
        self._withheld: frozenset[str] = frozenset()

    def without(self, keywords: Iterable[str]) -> Caller:
        """Return this caller, but one that is never advised to use these options."""
        other = Caller(None, is_python=self._is_python)
        other._keywords = self._keywords
        other._withheld = self._withheld.union(keywords)
        return other

    def fit(self, message: str) -> str:
        """Return the message with each marked remedy in this caller's words, or left out."""
        parts = message.split(_AROUND_REMEDY)
        parts[1::2] = map(self._words_for, parts[1::2])
        return "".join(parts)

    def name_of(self, keyword: str) -> str:
        """Return an option's name as this caller writes it: `max_depth` or `max-depth`.

        A command's has no dashes in front, since it may come from a configuration file.
        """
        return keyword if self._is_python else keyword.replace("_", "-")

    def _words_for(self, marked: str) -> str:
        """Return the one wording of a remedy that suits this caller."""
        keyword, for_command, for_python, otherwise = marked.split(_BETWEEN_FIELDS)
        has_option = self._keywords is None or keyword in self._keywords
        if not has_option or keyword in self._withheld:
            return otherwise
        return for_python if self._is_python else for_command


def _as_keyword(option: str) -> str:
    """Return "max_depth" for "--max-depth", and a keyword as it is."""
    return option.lstrip("-").replace("-", "_")


# For where nobody has said who is running.
ANY_COMMAND = Caller(None)
