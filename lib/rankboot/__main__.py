"""Run the command line as ``python -m rankboot``."""

import sys

from rankboot.cli import main

if __name__ == "__main__":
    sys.exit(main())
