import sys

from jcs_check.cli.commands.check import main

if __name__ == "__main__":
    sys.exit(main())
