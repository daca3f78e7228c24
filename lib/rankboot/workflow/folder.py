"""Hold an output folder for one run, and tidy it."""

import shutil
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path

import filelock

from rankboot.core.atomic import write_atomically
from rankboot.methods.errors import InputError

WORK = Path(".work")
LEAST_FREE_BYTES = 50_000_000


@cache  # keeps the lock alive
def hold(out: Path) -> filelock.BaseFileLock:
    """Lock a folder until this process ends. The system frees the lock however that happens."""
    return lock(out)


def lock(out: Path) -> filelock.BaseFileLock:
    """Lock a folder, unless it is in use, full or cannot be written."""
    try:
        (out / WORK).mkdir(parents=True, exist_ok=True)
        if problem := lack_of_space(out):
            raise InputError(problem)
        held = filelock.FileLock(out / WORK / "lock", blocking=False)
        held.acquire()
        write_atomically(out / ".writable", "")
        (out / ".writable").unlink()
    except filelock.Timeout:
        raise InputError(f"Another run is using {out}. Wait for it to end, or choose another folder.") from None
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}.") from None
    return held


def lack_of_space(out: Path) -> str:
    """Describe a disk that is too full for a run, or return nothing."""
    if (free := shutil.disk_usage(out).free) >= LEAST_FREE_BYTES:
        return ""
    return f"The disk that holds {out} is full, with {free / 1e6:.0f} MB free. Make room, and run this again."


def discard_unplanned(out: Path, studies: Iterable[str], planned: Collection[Path]) -> None:
    """Delete the studies' working files from other code or settings, and what killed jobs left half-written."""
    for study in studies:
        for path in (out / WORK).glob(f"*/{study}/*"):
            if path.relative_to(out) not in planned and path.suffix != ".log":
                path.unlink()
    for path in out.glob(".*.partial"):
        path.unlink()
