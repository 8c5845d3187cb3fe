r"""Reads one glob the way people type it.

A glob means what it would in a .gitignore. Where that is not what a person means, it gains further
meanings: `./gen`, `../gen`, an absolute path, `{a,b}`, and on Windows `gen\*.json`.
"""

from __future__ import annotations

import os
import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple

from jcs_check.cli import paths, process
from jcs_check.cli.project import wildcards
from jcs_check.cli.project.braces import expand_braces


class Interpretation(NamedTuple):
    """One meaning of a glob: a gitignore pattern, and the folder that it starts from."""

    folder: str
    pattern: str


def plain_globs(text: str, *, on_command_line: bool) -> Iterator[str]:
    """Yield the globs that a text stands for: no `!`, no `{a,b}`, and forward slashes.

    Raises ValueError for a text that cannot be read.
    """
    forms = [text]
    if on_command_line and process.on_windows():
        forms = _windows_forms(text)
    elif text.replace("\\\\", "").endswith("\\"):
        raise ValueError(f"bad glob: {text} is cut short; folders take forward slashes")
    if "\0" in text:
        raise ValueError("bad glob: no file's name holds a NUL character")
    if text == "!":
        raise ValueError("bad glob: ! must have a pattern after it")
    if text.startswith("#"):  # a comment
        return
    for form in forms:
        for glob in expand_braces(form.removeprefix("!")):
            yield "\\" + glob if glob.startswith(("!", "#")) else glob


def interpretations_of(glob: str, own_folder: str, top: str) -> Iterator[Interpretation]:
    """Yield each meaning of a plain glob.

    `own_folder` is where it was written, from which `../gen` counts. `top` is where `gen`
    and `/gen` start, which is usually the same.
    """
    yield Interpretation(top, glob)
    drive, path = os.path.splitdrive(glob)
    if not path.strip("/") and not drive:
        return
    names = _names_in(path)
    if drive:
        yield _interpreted_from(drive + os.sep, path)
    elif names[0] == "..":
        yield _interpreted_from(own_folder, path)
    elif "/".join(names) != path.removeprefix("/").removesuffix("/"):  # as with `./gen`
        yield Interpretation(top, _pattern_of(names, path))
    if not drive and path.startswith("/") and _may_be_absolute(names, own_folder, top):
        yield _interpreted_from(os.sep, path)


def interpretations_through_links(glob: str, top: str) -> Iterator[Interpretation]:
    """Yield the meaning of `link/a.json` that also matches that file under its real path."""
    drive, path = os.path.splitdrive(glob)
    names = _names_in(path)
    if not drive and len(names) > 1 and names[0] != "..":
        meaning = _interpreted_from(top, path)
        if os.path.realpath(meaning.folder) != meaning.folder:
            yield meaning


def is_anchored(glob: str) -> bool:
    """Return whether a glob starts at one folder, as `/gen` and `api/gen` do, but not `gen/`."""
    return "/" in glob.removesuffix("/") and not glob.startswith("**/")


def is_likely_mistyped(text: str) -> bool:
    """Return whether a glob leaves a `[` open, or seems to separate folders by a backslash."""
    if not text.strip() or text.startswith("#"):
        return False
    has_windows_separator = re.search(r"\\[\w*]", text.replace("\\\\", ""))
    return bool(has_windows_separator) or not wildcards.parse(os.fsencode(text))


def _windows_forms(text: str) -> list[str]:
    r"""Return a glob from a Windows command line with its backslashes read in each likely way.

    In `gen\*.json` they separate folders, in `\[id\].json` they are escapes, and in
    `gen\[ab].json` they may be either.
    """
    with_slashes = text.replace("\\", "/")
    if "\\" not in text or re.search(r"\\(?![\[\]{}!# ])", text):
        return [with_slashes]
    return [text] if re.search(r"\\[\]}]", text) else [with_slashes, text]


def _names_in(path: str) -> list[str]:
    """Return the names in a glob, without `.` and `name/..`. For `.` or `..`, the last is `*`."""
    names = [name for name in posixpath.normpath(path).split("/") if name not in ("", ".")]
    return [*names, "*"] if _is_a_whole_folder(path) else names


def _is_a_whole_folder(path: str) -> bool:
    """Return whether a glob has no name of its own, as `.` and `../` have not."""
    return posixpath.basename(posixpath.normpath(path)) in ("", ".", "..")


def _pattern_of(names: list[str], path: str) -> str:
    """Return the anchored pattern for some names. It is for folders only if `path` was."""
    is_for_folders = path.endswith("/") and not _is_a_whole_folder(path)
    return "/" + "/".join(names) + ("/" if is_for_folders else "")


def _may_be_absolute(names: list[str], own_folder: str, top: str) -> bool:
    """Return whether `/a/b` may start at the disk's root, besides starting at `top`.

    The doubtful case is a project that lies below a folder with a common name: in /tmp/project,
    `/tmp` and `/tmp/*` mean its own tmp folder, even while it has none.
    """
    plain = _plain_start(os.sep, names)
    if not plain or not os.path.lexists(os.sep + plain[0]):
        return False
    if any(os.path.lexists(os.path.join(folder, *plain)) for folder in (top, own_folder)):
        return False  # it names something as it is
    way_to_project = paths.subfolder(os.sep + plain[0], own_folder)
    if len(plain) > 1 or way_to_project is None:
        return True
    would_cover_the_project = bool(way_to_project) and top == own_folder
    return len(names) > 1 and not would_cover_the_project


def _interpreted_from(folder: str, path: str) -> Interpretation:
    """Return a glob read from a folder, with its leading plain names moved into that folder.

    From `/`, the glob `/srv/api/*/v1.json` gives `/srv/api` and `/*/v1.json`.
    """
    names = _names_in(path)
    plain = _plain_start(folder, names)
    rest = names[len(plain) :]
    if not rest:  # the last name stays a pattern, which must match only itself
        rest = [re.sub(r"[\\\[*?]", r"\\\g<0>", plain.pop())]
    return Interpretation(os.path.abspath(os.path.join(folder, *plain)), _pattern_of(rest, path))


def _plain_start(folder: str, names: list[str]) -> list[str]:
    """Return the names of a glob that come before its first wildcard, unescaped."""
    plain: list[str] = []
    for name in names:
        unescaped = re.sub(r"\\(.)", r"\1", name)
        # The shell may have put in a real name that holds brackets, as for $PWD.
        is_real = "[" in name and os.path.lexists(os.path.join(folder, *plain, unescaped))
        if _has_wildcard(name) and not is_real:
            break
        plain.append(unescaped)
    return plain


def _has_wildcard(name: str) -> bool:
    """Return whether a name in a glob has a `*`, `?` or `[` that is not escaped."""
    return bool(re.search(r"[*?\[]", re.sub(r"\\.", "", name)))
