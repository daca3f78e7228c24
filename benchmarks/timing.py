"""What a benchmark reports, and how it is timed."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

_GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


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


class Usage(NamedTuple):
    """What a process cost: CPU time, and the most memory that it held."""

    seconds: float
    megabytes: float


def measure_process(*arguments: str) -> Usage:
    """Run Python with these arguments. A small go-between starts it, since a child inherits its parent's peak."""
    command = [sys.executable, "-c", _GO_BETWEEN, sys.executable, *arguments]
    done = subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True, check=True)
    seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
