"""What a benchmark reports, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """CPU-seconds for one task: ours, a fair baseline's, and for only drawing the task's random numbers."""

    task: str
    ours: float
    baseline: float | None = None
    baseline_name: str = ""
    floor: float | None = None
    remark: str = ""


def cpu_seconds(task: Callable[[], object], repeats: int = 5, *, warm_up: bool = True) -> float:
    """Return the least CPU time of several runs, after one that compiles and fills caches."""
    if warm_up:
        task()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        task()
        times.append(time.process_time() - start)
    return min(times)
