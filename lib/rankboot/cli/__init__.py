"""The ``rankboot`` command. Nothing heavy is imported until the arguments have been parsed."""

import importlib
import io
import os
import shlex
import sys
from collections.abc import Sequence

from rankboot.cli.parser import parse
from rankboot.methods.errors import InputError, printable

FAILED, MISTAKE, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a label's letters
    options = parse(arguments)
    options.command_line = shlex.join(["rankboot", *arguments])
    module, function = options.handler
    try:
        code = getattr(importlib.import_module(f"rankboot.cli.{module}"), function)(options)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), MISTAKE)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return PIPE_CLOSED
    except OSError as error:
        return _fail(
            f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.", FAILED
        )
    except MemoryError:
        return _fail("There is not enough memory for these data.", FAILED)
    except KeyboardInterrupt:
        return INTERRUPTED
    return int(code or 0)


def _fail(message: str, code: int) -> int:
    print(f"rankboot: error: {printable(message)}", file=sys.stderr)
    return code
