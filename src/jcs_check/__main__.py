import sys

from jcs_check.cli.check import main

if __name__ == "__main__":
    sys.exit(main())
