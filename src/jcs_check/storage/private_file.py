"""Creates a file that only the user can read."""

import os
import sys

if sys.platform == "win32":
    from jcs_check.storage import windows_files


def create_private(path: str) -> int:
    """Create a file that is private from its first moment, and return a descriptor to write to.

    Raises FileExistsError if the name is taken, even by a link.
    """
    if sys.platform == "win32":
        return windows_files.create_private(path)
    return os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
