"""Progress bars for long work, shown only on a terminal."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")

QUIET_SECONDS = 2


def batches(total: int, size: int, label: str = "resampling") -> Iterator[range]:
    """Cut ``range(total)`` into batches, which bound memory and let Ctrl-C through between kernel calls.

    Examples
    --------
    >>> list(batches(5, 2))
    [range(0, 2), range(2, 4), range(4, 5)]
    """
    size = max(size, 1)
    if total <= size:
        yield range(total)
        return
    with tqdm(total=total, desc=label, delay=QUIET_SECONDS, leave=False, disable=None, unit_scale=True) as bar:
        for start in range(0, total, size):
            batch = range(start, min(start + size, total))
            yield batch
            bar.update(len(batch))


def counting(rows: Iterable[T], label: str) -> Iterable[T]:
    """Pass rows through, and count them aloud if they take long."""
    return tqdm(rows, desc=label, unit=" rows", delay=QUIET_SECONDS, leave=False, disable=None, unit_scale=True)
