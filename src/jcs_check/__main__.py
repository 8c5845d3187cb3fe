"""Makes `python -m jcs_check` the same command as `jcs-check`."""

import sys

from jcs_check.cli.main import check

if __name__ == "__main__":
    sys.exit(check())
