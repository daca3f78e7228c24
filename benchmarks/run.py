"""Print each hot kernel beside its baseline and its floor: ``python benchmarks/run.py [STUDY ...]``."""

import importlib
import os
import sys
from pathlib import Path

from timing import Row


def duration(seconds: float | None) -> str:
    """Write a time to three digits in a fitting unit."""
    if seconds is None:
        return "–"
    scale, unit = next(
        pair for pair in ((1, "s"), (1e3, "ms"), (1e6, "µs")) if seconds * pair[0] >= 1 or pair[0] == 1e6
    )
    return f"{seconds * scale:.3g} {unit}"


def table_line(row: Row) -> str:
    """Write a row of the Markdown table."""
    baseline = f"{duration(row.baseline)} ({row.baseline_name})" if row.baseline else "–"
    ratio = f"{row.baseline / row.ours:.1f}×" if row.baseline else "–"
    task = f"{row.task}; {row.remark}" if row.remark else row.task
    return f"| {task} | {duration(row.ours)} | {baseline} | {ratio} | {duration(row.floor)} |"


def main() -> None:
    """Run the named benchmarks, or all of them, on one thread."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    known = sorted(file.stem.removeprefix("bench_") for file in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(known)}.")
    print("| task | rankboot | baseline | speed-up | drawing alone |\n| --- | --: | --- | --: | --: |")
    for name in sys.argv[1:] or known:
        for row in importlib.import_module(f"bench_{name}").rows():
            print(table_line(row), flush=True)


if __name__ == "__main__":
    main()
