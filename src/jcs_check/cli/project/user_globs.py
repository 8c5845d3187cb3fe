"""Reads the globs of `exclude`, `include` and `files` the way people type them.

Each glob means what it would in a .gitignore. Where that is not what a person means, it gains
further readings: `./gen`, `../gen`, an absolute path, `{a,b}`, and on Windows `gen\\*.json`.
"""

from __future__ import annotations

import os
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache

from jcs_check.cli import paths, process
from jcs_check.cli.project import wildcards
from jcs_check.cli.project.braces import expand_braces
from jcs_check.cli.project.globs import Glob, Globs

_MOST_ALTERNATIVES = 20  # that are tried one by one, for the sake of a note


class UserGlobs(Globs):
    """The globs of one option or key, relative to `folder`. A bad one raises ValueError.

    `origin` is the option, such as `--exclude`, or the configuration file. With `follows_links`,
    `link/a.json` also matches that file under its real path.
    """

    def __init__(
        self,
        folder: str,
        texts: list[str],
        origin: str,
        *,
        on_command_line: bool = False,
        follows_links: bool = False,
    ) -> None:
        self._texts = texts
        self.origin = origin
        self._follows_links = follows_links
        self._folder = os.path.abspath(folder)
        self._on_command_line = on_command_line
        self._ignores_case = process.on_windows()
        self._for_folder_cached = lru_cache(maxsize=256)(self._for_folder)
        self._moved_to_cached = lru_cache(maxsize=16)(self._moved_to)
        super().__init__(self._read(self._folder), self._encode_path)

    def reaching(self, path: str, top: str) -> Globs:
        """Return these globs, made relative to `top` if the path lies outside their own folder.

        Those that are not anchored then also match the folders on the way to the path, from the
        one that holds the working directory too: `vendor` matches ../vendor/a.json.
        """
        return self._for_folder_cached(os.path.dirname(path), top)

    def each(self) -> Iterator[tuple[str, UserGlobs]]:
        """Yield each glob that does not start with `!`: its text, and a list of it alone."""
        for text in self._texts:
            if not text.startswith("!"):
                yield text, self._with_texts([text])

    def each_alternative(self) -> Iterator[tuple[str, UserGlobs]]:
        """Yield as `each` does, but `a` and `b` in place of `{a,b}`."""
        expanded = [glob for text in self._texts for glob in expand_braces(text)]
        # Without those in which a group stands for its own text.
        alternatives = sorted({glob for glob in expanded if glob.strip("!") and r"\{" not in glob})
        return self._with_texts(alternatives[:_MOST_ALTERNATIVES]).each()

    def _with_texts(self, texts: list[str]) -> UserGlobs:
        """Return other globs that are read as these are."""
        return UserGlobs(
            self._folder,
            texts,
            self.origin,
            on_command_line=self._on_command_line,
            follows_links=self._follows_links,
        )

    def _for_folder(self, folder: str, top: str) -> Globs:
        """Return the globs for the files of one folder, which was reached from `top`."""
        if paths.subfolder(self._folder, folder) is not None:
            return self
        return self._moved_to_cached(top, paths.shared_with_working_directory(folder))

    def _moved_to(self, top: str, shared: str) -> Globs:
        """Return these globs, made relative to `top`, and to `shared` too if not anchored."""
        return Globs(self._read(os.path.abspath(top), shared), self._encode_path)

    def _encode_path(self, path: str) -> bytes:
        """Return a path or a glob as the bytes to match."""
        return os.fsencode(path.lower() if self._ignores_case else path)

    def _read(self, top: str, shared: str = "") -> Iterator[Glob]:
        """Yield every reading of every glob, from `top` and, if not anchored, from `shared`."""
        for text in self._texts:
            negation = "!" if text.startswith("!") else ""
            for glob in self._plain_globs(text):
                readings = list(self._readings(glob, top))
                if shared and not _is_anchored(glob):
                    readings.append((shared, glob))
                for folder, reading in readings:
                    line = self._encode_path(negation + reading)
                    if pattern := wildcards.parse(line, ignores_case=self._ignores_case):
                        yield Glob(pattern, folder, text, self.origin)

    def _plain_globs(self, text: str) -> Iterator[str]:
        """Yield the globs that a text stands for: no `!`, no `{a,b}`, and forward slashes."""
        forms = [text]
        if self._on_command_line and process.on_windows():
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

    def _readings(self, glob: str, top: str) -> Iterator[tuple[str, str]]:
        """Yield each meaning of a glob, as a folder and a gitignore pattern relative to it."""
        yield top, glob
        drive, path = os.path.splitdrive(glob)
        if not path.strip("/") and not drive:
            return
        normal = posixpath.normpath(path)  # without `.`, doubled slashes and `name/..`
        names = [name for name in normal.split("/") if name not in ("", ".")]
        closing_slash = "/" if path.endswith("/") else ""
        if not names or names[-1] == "..":  # a whole folder, as in `.`
            names.append("*")
            closing_slash = ""

        if drive:
            yield _descend(drive + os.sep, names, closing_slash)
        elif names[0] == "..":
            yield _descend(self._folder, names, closing_slash)
        elif "/".join(names) != path.removeprefix("/").removesuffix("/"):
            yield top, "/" + "/".join(names) + closing_slash
        if not drive and path.startswith("/") and self._may_be_absolute(names, top):
            yield _descend(os.sep, names, closing_slash)
        if self._follows_links and not drive and len(names) > 1 and names[0] != "..":
            folder, pattern = _descend(top, names, closing_slash)
            if os.path.realpath(folder) != folder:
                yield folder, pattern

    def _may_be_absolute(self, names: list[str], top: str) -> bool:
        """Return whether `/a/b` may start at the disk's root, besides starting at `top`.

        The doubtful case is a project that lies below a folder with a common name: in
        /tmp/project, `/tmp` and `/tmp/*` mean its own tmp folder, even while it has none.
        """
        plain = _plain_start(os.sep, names)
        if not plain or not os.path.lexists(os.sep + plain[0]):
            return False
        if any(os.path.lexists(os.path.join(folder, *plain)) for folder in (top, self._folder)):
            return False  # it names something as it is
        project_below = paths.subfolder(os.sep + plain[0], self._folder)
        if len(plain) > 1 or project_below is None:
            return True
        is_for_the_project = top == self._folder
        return len(names) > 1 and not (project_below and is_for_the_project)


def _is_anchored(glob: str) -> bool:
    """Return whether a glob starts at one folder, as `/gen` and `api/gen` do, but not `gen/`."""
    return "/" in glob.removesuffix("/") and not glob.startswith("**/")


def _windows_forms(text: str) -> list[str]:
    r"""Return a glob from a Windows command line with its backslashes read in each likely way.

    In `gen\*.json` they separate folders, in `\[id\].json` they are escapes, and in
    `gen\[ab].json` they may be either.
    """
    with_slashes = text.replace("\\", "/")
    if "\\" not in text or re.search(r"\\(?![\[\]{}!# ])", text):
        return [with_slashes]
    return [text] if re.search(r"\\[\]}]", text) else [with_slashes, text]


def _descend(folder: str, names: list[str], closing_slash: str) -> tuple[str, str]:
    """Move a glob's leading folder names onto `folder`, and return it with the pattern left.

    From `/`, the names of `/srv/api/*/v1.json` give `/srv/api` and `/*/v1.json`.
    """
    plain = _plain_start(folder, names)
    rest = names[len(plain) :]
    if not rest:  # the last name stays a pattern, which must match only itself
        rest = [re.sub(r"[\\\[*?]", r"\\\g<0>", plain.pop())]
    return os.path.abspath(os.path.join(folder, *plain)), "/" + "/".join(rest) + closing_slash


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


def is_likely_mistyped(text: str) -> bool:
    """Return whether a glob leaves a `[` open, or seems to separate folders by a backslash."""
    if not text.strip() or text.startswith("#"):
        return False
    has_windows_separator = re.search(r"\\[\w*]", text.replace("\\\\", ""))
    return bool(has_windows_separator) or not wildcards.parse(os.fsencode(text))
