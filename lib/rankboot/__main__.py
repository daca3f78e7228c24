"""The process behind ``rankboot`` and ``python -m rankboot``."""

import sys

from rankboot.cli import main
from rankboot.report.startup import collect_garbage_rarely


def run() -> None:
    """Run the command line, and exit with its code."""
    collect_garbage_rarely()
    sys.exit(main())


if __name__ == "__main__":
    run()
