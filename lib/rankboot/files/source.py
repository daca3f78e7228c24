"""Get the bytes of a file, of standard input or of a shipped example."""

import sys
from pathlib import Path

from rankboot.methods import datasets
from rankboot.methods.errors import InputError
from rankboot.methods.limits import MAX_FILE_BYTES

EXAMPLE = "example:"


def source_path(name: str) -> Path | None:
    """Return the file that a name stands for; standard input has none."""
    if name == "-":
        return None
    return datasets.dataset_path(name.removeprefix(EXAMPLE)) if name.startswith(EXAMPLE) else Path(name)


def read_source(name: str) -> bytes:
    """Read all of a source, unless it is empty or past the limit."""
    path = source_path(name)
    too_large = InputError(f"The file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    try:
        if path and path.stat().st_size > MAX_FILE_BYTES:
            raise too_large
        with path.open("rb") if path else open(sys.stdin.fileno(), "rb", closefd=False) as file:
            content = bytearray()
            while len(content) <= MAX_FILE_BYTES and (piece := file.read(2**20)):
                content += piece
    except OSError as error:
        raise InputError(f"Cannot read the file: {error.strerror}.") from None
    if len(content) > MAX_FILE_BYTES:
        raise too_large
    if not content.strip():
        raise InputError("The file is empty.")
    return bytes(content)
