"""`jcs-merge --install`: sets git's diff and merge drivers in this clone."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
import sysconfig

from jcs_check.cli.git.run_git import git
from jcs_check.cli.process import UsageError, naming


def install() -> None:
    settings = {
        "diff.jcs.textconv": f"{_command('jcs-diff')} --textconv",
        "merge.jcs.name": "canonical JSON, member by member",
        "merge.jcs.driver": f"{_command('jcs-merge')} %O %A %B --path %P",
    }
    for key, value in settings.items():
        with naming("git"):
            result = git("config", "--local", "--replace-all", key, value)
        if result.returncode:
            raise UsageError(
                f"git cannot set the drivers here: {os.fsdecode(result.stderr).strip()}"
            )


def _command(name: str) -> str:
    """The bare name if the PATH has it for good. An activated environment is on it only for now."""
    if shutil.which(name) and "VIRTUAL_ENV" not in os.environ:
        return name
    folders = [sysconfig.get_path("scripts"), os.path.dirname(os.path.abspath(sys.argv[0]))]
    path = shutil.which(name, path=os.pathsep.join(folders))
    # git runs drivers through its own sh, on Windows too.
    return shlex.quote(path.replace(os.sep, "/")) if path else name
