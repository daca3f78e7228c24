"""Time whole commands, from the start of Python to the printed result."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from timing import Row, measure_process

WITH_PANDAS = (
    "import sys, pandas, scipy.stats; data = pandas.read_csv(sys.argv[1]);"
    "scipy.stats.kruskal(*(part for _, part in data.groupby('a')['y']))"
)


def _seconds(*arguments: str) -> float:
    return min(measure_process("-m", "rankboot", *arguments).seconds for _ in range(3))


def rows() -> Iterator[Row]:
    """Yield the timings."""
    yield Row("`rankboot --help`", _seconds("--help"))
    yield Row("`rank-anova` on the rats", _seconds("rank-anova", "example:rats", "count ~ dose * year"))
    yield Row(
        "`robust-anova` on the cocaine data", _seconds("robust-anova", "example:cocaine", "concentration ~ group")
    )
    yield Row(
        "`gof-test` on the synthetic sample",
        _seconds("gof-test", "example:synthetic_sample", "value", "--null", "gamma(2, scale=3)"),
        remark="mostly loading SciPy and numba",
    )
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        for count in (100, 100_000, 1_000_000):
            file = str(Path(folder, f"{count}.csv"))
            columns = {"a": rng.choice(["low", "middle", "high"], count), "b": rng.integers(2, size=count)}
            pd.DataFrame({**columns, "y": rng.normal(size=count).round(8)}).to_csv(file, index=False)
            baseline = min(measure_process("-c", WITH_PANDAS, file) for _ in range(3)).seconds
            for formula in ("y ~ a", "y ~ a * b"):  # the baseline can test only the first
                ours = min(measure_process("-m", "rankboot", "rank-anova", file, formula) for _ in range(3))
                task = f"`rank-anova` of `{formula}` on a CSV of {count:,} rows"
                yield Row(task, ours.seconds, baseline, "`read_csv` and `kruskal`", remark=f"{ours.megabytes:.0f} MB")
        for command in (("robust-anova", file, "y ~ a"), ("location-test", file, "y")):
            yield Row(f"`{command[0]}` on the same file", _seconds(*command))
