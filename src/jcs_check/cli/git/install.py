"""Sets and removes git's diff and merge drivers in this clone.

git has no fallback for a driver that fails: a merge then keeps our side without a marker, and
`git show` dies. So each setting is a line of shell that notices a failure, and does what git would
have done without the driver. git runs these lines with its own `sh`, on Windows too.
"""

from __future__ import annotations

import os
import shlex

from jcs_check.cli.git.run_git import complaint_of, git
from jcs_check.cli.process import UsageError, naming
from jcs_check.cli.programs import find_program, own_folders

_SECTIONS = ("diff.jcs", "merge.jcs", "merge.jcs-ancestors")

# Through a shell of its own, or a failure to start would be reported with this whole line in front.
_START = 'sh -c \'exec "$0" "$@"\' '
# `test -s` is there because the shell would run an emptied command as a script that succeeds.
_TEXTCONV = (
    'show() {{ test -s {path} && {start} --textconv -- "$1" && return; '
    "echo 'jcs-diff could not run, so the raw text is shown; run jcs-merge --install again' >&2; "
    'cat <"$1"; }}; show'
)
# A command that cannot start may exit with 1, as a conflict does, and one that is cut short with 0.
# So its status counts only if it changed %A, or succeeded and can tell its version.
# git fills in the labels %S, %X and %Y from 2.44 on, and an older one leaves them as they are.
_MERGE = (
    "ours=$(git hash-object --no-filters %A); "
    "{start} %O %A %B --path %P --marker-size %L --label=%S --label=%X --label=%Y{options}; "
    "failed=$(($? != 0)); "
    'test "$ours" = "$(git hash-object --no-filters %A)" || exit $failed; '
    'test $failed = 0 && test -n "$({start} --version)" && exit; '
    "echo jcs-merge did not merge %P, so git merges it by lines >&2; "
    "set -- --diff-algorithm=histogram -L %X -L %S -L %Y; "
    "test %X != %%X || set -- -L ours -L base -L theirs; "
    'git merge-file --marker-size=%L "$@" %A %O %B && exit; '
    "test $? -lt 128 || echo their changes are NOT in %P >&2; exit 1"
)


def install() -> None:
    """Set the drivers. Raises UsageError if that is not possible."""
    differ = _quoted_path("jcs-diff")
    merger = _START + _quoted_path("jcs-merge").replace("%", "%%")  # % starts git's placeholders
    # In this order, since git refuses to merge with a driver that is named and has no command.
    settings = {
        "merge.jcs-ancestors.driver": _MERGE.format(start=merger, options=" --ancestors"),
        "merge.jcs-ancestors.name": "canonical JSON, for several common ancestors",
        "merge.jcs.driver": _MERGE.format(start=merger, options=""),
        "merge.jcs.name": "canonical JSON, member by member",
        "merge.jcs.recursive": "jcs-ancestors",
        "diff.jcs.textconv": _TEXTCONV.format(path=differ, start=_START + differ),
    }
    for key, value in settings.items():
        _configure("--replace-all", key, value)


def uninstall() -> bool:
    """Remove the drivers, and return whether there were any. Raises UsageError."""
    keys = _configure("--name-only", "--list").splitlines()
    sections = [name for name in _SECTIONS if any(key.startswith(f"{name}.") for key in keys)]
    for section in sections:
        _configure("--remove-section", section)
    return bool(sections)


def _configure(*arguments: str) -> str:
    """Run `git config` on this clone's own settings, and return its output."""
    with naming("git"):
        result = git("config", "--local", *arguments)
    if result.returncode:
        raise UsageError(f"git cannot change its settings here: {complaint_of(result)}")
    return os.fsdecode(result.stdout)


def _quoted_path(command: str) -> str:
    """Return the full path of a command of this very installation, quoted for the shell."""
    folders = own_folders()
    path = find_program(command, folders)
    if path is None:
        raise UsageError(f"there is no {command} in {folders[0]}; install jcs-check again")
    return shlex.quote(path.replace(os.sep, "/"))
