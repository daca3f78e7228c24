"""Read levels, powers and the gaps between curves off the experiments' results."""

import numpy as np
import pandas as pd

from rankboot.studies.bickel_ren.designs import GROWING_M
from rankboot.studies.bickel_ren.extensions.examples import CASES
from rankboot.studies.estimates import Estimate, largest, plain_mean
from rankboot.studies.outcomes import share, where
from rankboot.studies.study import Results

FIGURES = {"Figure 1": "median", "Figure 2": "censored", "Figure 3": "density", "Figure 4": "support"}
REGULAR = ("Figure 1", "Figure 2", "Figure 3")  # those in which the paper says that centring works
NULL_THETA = {"median": 0, "censored": 1, "density": 1, "support": 1}
PAPER_RUNS = {"median": 500, "censored": 100, "density": 100, "support": 1_000}
PAPER_SAMPLES = 400


def curve(runs: pd.DataFrame, name: str, less: str | None = None) -> dict[float, Estimate]:
    """Average a power curve, or its difference from another, over the runs."""
    values = runs[name] - runs[less] if less else runs[name]
    return {theta: plain_mean(part) for theta, part in values.groupby(runs["theta"])}


def level(results: Results, figure: str, name: str) -> Estimate:
    """Return a curve's height under the hypothesis."""
    return curve(results[figure], name)[NULL_THETA[figure]]


def widest_gap(runs: pd.DataFrame, name: str, other: str = "P0") -> Estimate:
    """Return the largest distance between two curves."""
    return largest(map(abs, curve(runs, name, other).values()))


def mean_gap(results: Results, figure: str, name: str, less: str) -> Estimate:
    """Return the difference between two curves, averaged over the alternatives."""
    runs = results[figure]
    runs = runs[runs["theta"] != NULL_THETA[figure]]
    return plain_mean((runs[name] - runs[less]).groupby(runs.groupby("theta").cumcount()).mean())


def screening_cost(runs: pd.DataFrame, name: str) -> pd.Series:
    """Return, by theta, the standard error of a screened curve over the one that bootstrapping every sample has.

    Heights within a point of 0 or 100% are left out: too few samples go the other way to estimate the ratio.
    """
    means = runs.groupby("theta")[[f"{name}_own", f"{name}_variance"]].mean()
    height, variance = means[means[f"{name}_own"].between(0.01, 0.99)].to_numpy().T
    return pd.Series(np.sqrt(variance / (height * (1 - height))))


def largest_samples(results: Results, shift: int) -> pd.DataFrame:
    """Return the decisions on the largest samples, under the hypothesis or an alternative."""
    return where(results["limits"], m=GROWING_M[-1], shift=shift)


def example_rate(results: Results, case: str, scheme: str, *, null: bool) -> Estimate | None:
    """Return how often a scheme rejected under the hypothesis, or under the alternative; None if it does not apply."""
    if scheme == "null" and not CASES[case].simple_null:
        return None
    return share(results["examples"], scheme, case=case, effect=CASES[case].effects[not null])


def choice_rows(results: Results, test: str, *, null: bool) -> pd.DataFrame:
    """Return the decisions at each m under the hypothesis, or under the alternative."""
    rows = results["choice"]
    return rows[(rows["test"] == test) & ((rows["theta"] == NULL_THETA[test]) == null)]
