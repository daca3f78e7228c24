"""Goodness of fit of a lifetime distribution under right or double censoring (Example 4)."""

import math
from typing import Any

import numpy as np

from rankboot.core.bootstrap_fit import Fit
from rankboot.core.npmle import EXACT, LEFT, RIGHT
from rankboot.core.types import Floats, Seed
from rankboot.methods.bootstrap.distributions import ROUNDED, read_null
from rankboot.methods.bootstrap.gof import CONTINUITY, DISTANCES, PRESPECIFIED
from rankboot.methods.bootstrap.inputs import (
    LEAST_OBSERVATIONS,
    Lifetimes,
    check_range,
    read_lifetimes,
    size_warnings,
    tie_warnings,
)
from rankboot.methods.bootstrap.pictures import Curve, Picture, distribution_curve, span
from rankboot.methods.bootstrap.resampling import NONPARAMETRIC, Size, check_plan, resample
from rankboot.methods.bootstrap.result import CENSORING, BootstrapResult, Story
from rankboot.methods.checks import check_choice
from rankboot.methods.errors import InputError
from rankboot.methods.result import announce


def censored_gof_test(
    time: Any,
    status: Any,
    null: Any,
    *,
    distance: str = "cvm",
    interval: tuple[float, float] | None = None,
    scheme: str | None = None,
    m: Size = None,
    replace: bool = True,
    n_resamples: int = 9999,
    alpha: float = 0.05,
    rng: Seed = None,
) -> BootstrapResult:
    """Test whether censored lifetimes come from a given distribution: T(F) = G - G_0 (Example 4).

    Parameters
    ----------
    time, status : array_like
        As in `censored_npmle`, which estimates G in the sample and in every resample.
    null : distribution
        G_0: a continuous scipy.stats distribution with its parameters, fixed before seeing the data.
    distance : {"cvm", "ks"}
        Cramér-von Mises's n ∫(G_n - G_0)² dG_0, or Kolmogorov-Smirnov's sqrt(n) sup|G_n - G_0|.
    interval : (float, float), optional
        The times over which G_n and G_0 are compared. The default leaves out what lies before a first time that is
        left-censored or after a last one that is right-censored, where the data say nothing. The paper compares
        over ``(0, inf)``, which rejects a true hypothesis whenever follow-up ends early.
    scheme : {"n-out-of-n", "m-out-of-n", "centred-m-out-of-n"}, optional
        The default is ``"n-out-of-n"``.
    m, replace, n_resamples, alpha, rng
        As in `bootstrap_test`.

    Returns
    -------
    BootstrapResult
        With the ends of the interval in `parameters`.

    Examples
    --------
    >>> from scipy import stats
    >>> from rankboot import load_dataset
    >>> data = load_dataset("synthetic_lifetimes")
    >>> censored_gof_test(data.time, data.status, stats.expon(scale=30), n_resamples=999, rng=1).pvalue
    0.001
    """
    data = read_lifetimes(time, status, LEAST_OBSERVATIONS)
    G0 = read_null(null)
    name = DISTANCES[check_choice("distance", distance, DISTANCES)]
    exact = exact_times(data)
    plan = check_plan(len(data.time), NONPARAMETRIC, scheme, m, replace, n_resamples, alpha, rng)
    known = (
        float(data.time[0]) if data.time[0] in data.time[data.status == LEFT] else min(0.0, G0.support[0]),
        float(data.time[-1]) if data.status[-1] == RIGHT else math.inf,
    )
    start, end = known if interval is None else check_range("interval", interval, finite=False)
    low, high = float(G0.cdf(start)), float(G0.cdf(end))
    if not low < high:
        raise InputError(f"{G0.name} has no mass from {start:g} to {end:g}, where the comparison is made.")
    problem = Fit(G0.cdf(data.time), distance == "cvm", data.status, low, high)
    check_converged(problem.sample.cdf)
    outcome = resample(problem, plan)
    warnings = data.warnings + G0.outside_warnings(exact) + tie_warnings(exact, ROUNDED)
    warnings += size_warnings(len(exact), "exact time")
    unseen = max(high - float(G0.cdf(known[1])), 0) + max(float(G0.cdf(known[0])) - low, 0)
    if unseen * math.sqrt(problem.n) > 1:
        warnings.append("interval reaches well beyond what the data can show, which can make the test reject.")
    story = Story(
        f"{name} test of fit under censoring",
        f"the lifetimes come from {G0.name}",
        f"the {name} distance between the nonparametric maximum likelihood estimate and the null distribution, "
        f"over times from {start:g} to {end:g}",
        "Example 4",
        (CENSORING, "An exact time could have been observed anywhere in the compared range.", PRESPECIFIED, CONTINUITY),
        detail=censoring_sentence(data),
    )
    grid = span(np.array([0.0, data.time[-1]]))
    curves = (distribution_curve(data.time, problem.sample.cdf, "estimate"), Curve("hypothesis", grid, G0.cdf(grid)))
    return announce(
        BootstrapResult(
            **outcome.fields,
            parameters={"start": start, "end": end},
            warnings=(*warnings, *outcome.warnings),
            _story=story,
            _picture=Picture("time", "share failed", curves),
        )
    )


def exact_times(data: Lifetimes) -> Floats:
    """Return the uncensored times, of which a test needs some that differ."""
    exact = data.time[data.status == EXACT]
    if len(exact) == 0 or exact[0] == exact[-1]:
        raise InputError(
            f"The test needs at least two different exact times; got {min(len(exact), 1)}. Without them the estimate "
            "converges too slowly for this bootstrap, though censored_npmle still gives it."
        )
    return exact


def check_converged(cdf: Floats) -> None:
    """Refuse to test with an estimate that is not the maximum."""
    if np.isnan(cdf).any():
        raise InputError("The maximum likelihood estimate did not converge on these data, so no test was made.")


def censoring_sentence(data: Lifetimes) -> str:
    """Say how many times have each status."""
    return (
        f"Of {len(data.time):,} times, {data.count(EXACT):,} are exact, {data.count(RIGHT):,} right-censored and "
        f"{data.count(LEFT):,} left-censored."
    )
