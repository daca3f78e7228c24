"""The rates in each cell, and the cells that miss a criterion by more than Monte Carlo error."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from rankboot.core.monte_carlo import significant
from rankboot.core.types import Bools, Floats, Ints
from rankboot.studies.levels.families import key, methods
from rankboot.studies.levels.trials import Method
from rankboot.studies.study import Results

ALPHA, STRONG = 0.05, 0.001
FALSE_ALARM = 0.05  # the chance that a method which just meets a criterion in every cell is listed under it
CELL = ["design", "data", "effect"]


@dataclass(frozen=True)
class Criterion:
    """The most that a rate may be in any cell."""

    words: str
    limit: float


CRITERIA = {
    "false": Criterion("false findings without a warning", 0.065),
    "strong": Criterion("false p ≤ 0.001 without a warning", 0.004),
    "missed": Criterion("intervals that miss without a warning", 0.08),
    "needless": Criterion("warnings on well-behaved data", 0.10),
    "lost": Criterion("power lost since 1.0 on normal data", 0.05),
}


def events(method: Method, outcomes: pd.DataFrame) -> pd.DataFrame:
    """Score each data set on every measure, with NaN where a measure does not apply. A refusal counts as a warning."""
    effect, normal = outcomes["effect"].astype(bool), outcomes["data"] == "normal"
    warned = (outcomes["warned"] > 0) | (outcomes["refused"] > 0)
    rejected = significant(outcomes["pvalue"], ALPHA).astype(float)
    tests = outcomes["pvalue"].notna().any()
    has_limits = outcomes["covered"].notna().groupby(effect).transform("any")  # with an effect the truth may be unknown
    well_behaved = outcomes["design"].isin([design.label for design in method.designs if design.well_behaved])
    compared = effect & normal & outcomes["released_pvalue"].notna().any()
    released = significant(outcomes["released_pvalue"], ALPHA).astype(float).where(compared)
    scores = {
        "level": rejected.where(~effect & tests),
        "false": rejected.mask(warned, 0.0).where(~effect & tests),
        "strong": (significant(outcomes["pvalue"], STRONG) & ~warned).astype(float).where(~effect & tests),
        "coverage": outcomes["covered"],
        "missed": (1 - outcomes["covered"]).fillna(0.0).mask(warned, 0.0).where(has_limits),
        "warned": warned.astype(float),
        "refused": outcomes["refused"],
        "needless": warned.astype(float).where(normal & well_behaved),
        "power": rejected.where(effect & tests),
        "released": released,
        "lost": released - rejected,
    }
    return pd.DataFrame({name: outcomes[name] for name in CELL} | scores)


def all_events(results: Results) -> dict[str, pd.DataFrame]:
    """Score every method, by name."""
    return {method.name: events(method, results[key(method)]) for method in methods()}


def rate_map(scores: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Lay out a measure in percent, with a row for each design and a column for each kind of data."""
    rates = 100 * scores.groupby(["design", "data"])[measure].mean().unstack()
    return rates.reindex(index=scores["design"].unique(), columns=scores["data"].unique())


def shortfalls(scores: pd.DataFrame) -> pd.DataFrame:
    """List the cells whose rate is above a criterion's limit by a one-sided test, with Bonferroni's allowance."""
    by_cell = scores.groupby(CELL, sort=False)[list(CRITERIA)]
    means = by_cell.mean()
    rate, se, runs = (table.to_numpy().T for table in (means, by_cell.sem(), by_cell.count()))
    beyond = [_beyond(measure, *cells) for measure, *cells in zip(CRITERIA, rate, se, runs, strict=True)]
    measure, cell = np.nonzero(beyond)
    found = {"rate": rate[measure, cell], "se": se[measure, cell], "runs": runs[measure, cell]}
    return means.index[cell].to_frame(index=False).assign(**found, measure=np.array(list(CRITERIA))[measure])


def _beyond(measure: str, rate: Floats, se: Floats, runs: Ints) -> Bools:
    limit = CRITERIA[measure].limit
    if measure == "lost":  # a paired difference, and no count
        chance = special.stdtr(runs - 1, (limit - rate) / np.maximum(se, 1e-9))
    else:
        chance = special.bdtrc(np.floor(np.nan_to_num(rate) * runs + 1e-9) - 1, runs, limit)
    return (runs > 0) & (chance * np.count_nonzero(runs) <= FALSE_ALARM)


def detectable(runs: int, cells: int, limit: float) -> float:
    """Return the smallest rate at which one of so many cells is listed as a shortfall.

    Examples
    --------
    >>> detectable(1000, 36, 0.065)
    0.09
    """
    counts = np.arange(runs + 1)
    listed = counts[special.bdtrc(counts - 1, runs, limit) * cells <= FALSE_ALARM]
    return float(listed[0] / runs) if len(listed) else np.nan


def overall(scores: pd.DataFrame) -> dict[str, float]:
    """Pool a method's cells: its data sets in a cell, and its rates in percent."""
    rates = 100 * scores[["false", "strong", "missed", "warned", "needless"]].mean()
    return {"runs": int(scores.groupby(CELL).size().max()), **rates}
