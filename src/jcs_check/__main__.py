import sys

from jcs_check.cli.main import check

if __name__ == "__main__":
    sys.exit(check())
