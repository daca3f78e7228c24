"""The general bootstrap test of T(F) = 0, for a user's function T."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.bootstrap.functional import Functional
from rankboot.core.types import Floats, Seed
from rankboot.methods.bootstrap.distributions import read_null
from rankboot.methods.bootstrap.inputs import LEAST_OBSERVATIONS, size_warnings
from rankboot.methods.bootstrap.pictures import Picture, distribution_curve, sample_picture, thinned
from rankboot.methods.bootstrap.resampling import (
    FULL,
    NONPARAMETRIC,
    NULL,
    Outcome,
    Size,
    check_plan,
    check_tail,
    resample,
)
from rankboot.methods.bootstrap.result import BootstrapResult, Wording
from rankboot.methods.bootstrap.shape import recipe_warnings
from rankboot.methods.checks import check_choice, check_number, check_switch
from rankboot.methods.columns import complete_rows, read_numbers, read_sample
from rankboot.methods.errors import InputError, bad_option
from rankboot.methods.frames import as_frame, check_rows, is_table
from rankboot.methods.result import announce, later
from rankboot.methods.shape import Shape
from rankboot.methods.spelling import setting

LEAST_FOR_RECIPE = 15
RESTS_ON = {
    FULL: ", and that T is smooth and does not rest on a few extreme values",
    NULL: ", and that the null distribution given is close to theirs if the hypothesis is true",
}
NORMS: dict[str, Callable[[Floats], Floats]] = {
    "max": lambda rows: np.abs(rows).max(axis=1),
    "euclidean": lambda rows: np.hypot.reduce(rows, axis=1, initial=0.0),
}


def bootstrap_test(
    sample: Any,
    functional: Callable[[Floats], Any],
    m: Size = None,
    *,
    scheme: str | None = None,
    replace: bool = True,
    rate: float | Callable[[int], float] = 0.5,
    norm: str | Callable[[Floats], float] = "max",
    alternative: str = "two-sided",
    null: Any = None,
    vectorized: bool = False,
    n_resamples: int = 9999,
    alpha: float = 0.05,
    rng: Seed = None,
) -> BootstrapResult:
    """Test the hypothesis T(F) = 0 of (2.3) with the statistic tau(rate(n) T(F_n)).

    Parameters
    ----------
    sample : array_like
        Independent observations: numbers, or the rows of a table. Rows with missing values are left out.
    functional : callable
        T. It takes an array like `sample` and returns a number, a vector, or a curve on a fixed grid. It must not
        depend on the order of the observations: they come sorted.
    m : int or "auto", optional
        The size of a resample in the m-out-of-n schemes; by default the square root of n. ``"auto"`` chooses it by
        Bickel and Sakov's rule.
    scheme : str, optional
        ``"n-out-of-n"`` resamples tau(rate(n) (T(F*) - T(F_n))) (Corollary 2.1). ``"m-out-of-n"`` resamples
        tau(rate(m) T(F*)) (Theorem 3.1). ``"centred-m-out-of-n"`` resamples tau(rate(m) (T(F*) - T(F_n))).
        ``"null"`` draws samples from `null`. The default is ``"null"`` if `null` is given, ``"m-out-of-n"`` if `m`
        is given or `replace` is False, and otherwise ``"n-out-of-n"``.
    replace : bool
        Whether the m-out-of-n schemes draw with replacement.
    rate : float or callable
        The exponent of the rate at which T(F_n) converges, or the rate as a function of the sample size.
    norm : {"max", "euclidean"} or callable
        tau, for a vector or a curve. A callable takes one scaled value of T and returns a number.
    alternative : {"two-sided", "greater", "less"}
        The sign of T(F) under the alternative, if T is one number.
    null : distribution or callable, optional
        A distribution that obeys the hypothesis, as a rule fitted to the sample: one from scipy.stats, or a function
        ``null(rng, n)`` that returns a sample.
    vectorized : bool
        Whether `functional` takes many samples at once, stacked along a first axis, and returns their values so.
    n_resamples : int
        The number of resamples.
    alpha : float
        The level of the decision, which is `reject`.
    rng : int or numpy.random.Generator, optional
        The seed or source of the resamples.

    Returns
    -------
    BootstrapResult

    See Also
    --------
    location_test, u_statistic_test, endpoint_test : Ready-made tests of one number, which hold their level better.
    gof_test, composite_gof_test, density_test : Ready-made tests of a distribution.

    References
    ----------
    Bickel and Ren, "The bootstrap in hypothesis testing", State of the Art in Probability and Statistics, IMS Lecture
    Notes-Monograph Series, Sections 2 and 3.

    Bickel and Sakov, "On the choice of m in the m out of n bootstrap and confidence bounds for extrema", Statistica
    Sinica 18 (2008), 967-985.

    Examples
    --------
    >>> x = np.random.default_rng(1).exponential(size=200)
    >>> bootstrap_test(x, lambda s: s.mean() - np.median(s), n_resamples=999, rng=1).pvalue < 0.01
    True
    """
    x, warnings = _read_rows(sample)
    if not callable(functional):
        raise bad_option("functional", f"must be a function of a sample; got {functional!r}.")
    if scheme == NULL and null is None:
        raise InputError(f"{setting('scheme', 'null')} needs null, a distribution that obeys the hypothesis.")
    offered = NONPARAMETRIC if null is None else (NULL, *NONPARAMETRIC)
    plan = check_plan(len(x), offered, scheme, m, replace, n_resamples, alpha, rng)
    if null is not None and plan.name != NULL:
        raise bad_option(
            "null", f"belongs to {setting('scheme', 'null')}, which takes no m; got {setting('scheme', plan.name)}."
        )
    tail, vectorized = check_tail(alternative), check_switch("vectorized", vectorized)
    observed = _evaluator(functional, vectorized, None)(x[None].copy())[0]
    if observed.size == 0 or not np.isfinite(observed).all():
        raise bad_option("functional", f"must return finite numbers, but on the sample it gives {observed}.")
    signed = observed.size == 1 and not callable(norm)
    if not signed and alternative != "two-sided":
        raise InputError(
            f"{setting('alternative', alternative)} needs a functional that returns one number, and no norm."
        )
    tau = _tau(norm, signed)
    evaluate, draw = _evaluator(functional, vectorized, observed.shape), None if null is None else _sampler(null, x)
    outcome = resample(Functional(x, observed, evaluate, tau, _rate(rate), draw, tail if signed else "upper"), plan)
    if plan.name == FULL and signed:
        warnings += size_warnings(len(x), least=LEAST_FOR_RECIPE) or _doubts(outcome, alternative)
    elif plan.name != NULL:
        warnings += size_warnings(len(x))
    wording = Wording(
        "Bootstrap test of T(F) = 0",
        "T(F) is 0",
        f"{'' if signed else 'a norm of '}T of the sample, multiplied by its rate of convergence",
        "Sections 2 and 3",
        RESTS_ON.get(plan.name, ", and that T converges at the stated rate"),
        ("T converges at the stated rate; the n-out-of-n bootstrap also needs it to be a smooth function of F.",),
        sides=("T(F) is negative.", "T(F) is positive.") if signed else None,
    )
    return announce(
        BootstrapResult(
            **outcome.fields,
            alternative=alternative,
            warnings=(*warnings, *outcome.warnings),
            _wording=wording,
            _picture=later(_picture, x, observed.ravel()),
        )
    )


def _doubts(outcome: Outcome, alternative: str) -> list[str]:
    n, statistic, pvalue, alpha = (outcome.fields[name] for name in ("n", "statistic", "pvalue", "alpha"))
    if not outcome.fields["reject"]:
        return []
    shape = Shape.of(outcome.replicates[np.isfinite(outcome.replicates)])
    return recipe_warnings(n, shape, statistic, pvalue, alpha, sides=2 if alternative == "two-sided" else 1)


def _read_rows(sample: Any) -> tuple[Floats, list[str]]:
    if is_table(sample):
        sample = as_frame(sample)
    nested = isinstance(sample, list | tuple) and len(sample) > 0 and pd.api.types.is_list_like(sample[0])
    if not nested and getattr(sample, "ndim", 1) != 2:
        x, warnings = read_sample(sample, least=LEAST_OBSERVATIONS)
        return np.sort(x), warnings
    check_rows(len(sample))
    table = pd.DataFrame(sample)
    if table.shape[1] == 0:
        raise InputError("sample has no columns.")
    names = [f"column {name!r}" for name in (table.columns if table.columns.is_unique else range(table.shape[1]))]
    x = np.column_stack([read_numbers(table.iloc[:, j], name) for j, name in enumerate(names)])
    missing = {name: np.isnan(column) for name, column in zip(names, x.T, strict=True)}
    keep, warnings = complete_rows(missing, table.index)
    if keep.sum() < LEAST_OBSERVATIONS:
        raise InputError(f"sample needs at least {LEAST_OBSERVATIONS} rows; got {keep.sum()}.")
    return x[keep][np.lexsort(x[keep].T[::-1])], warnings


def _evaluator(
    functional: Callable[[Floats], Any], vectorized: bool, shape: tuple[int, ...] | None
) -> Callable[[Floats], Floats]:
    def on_one(sample: Floats) -> Any:
        try:
            return functional(sample)
        except (ArithmeticError, ValueError):  # such as a singular matrix
            if shape is None:  # the sample itself; only a resample may be counted as failed
                raise
            return np.full(shape, np.nan)

    def evaluate(samples: Floats) -> Floats:
        try:
            returned = functional(samples) if vectorized else [on_one(sample) for sample in samples]
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            given = samples.shape if vectorized else samples.shape[1:]
            raise InputError(f"functional is given a NumPy array of shape {given}, and raised {error!r}.") from error
        try:
            values = np.asarray(returned).astype(float, casting="same_kind")
        except (TypeError, ValueError):
            raise bad_option("functional", "must return real numbers, and equally many for every sample.") from None
        if values.shape[:1] != samples.shape[:1]:
            raise InputError(
                f"With vectorized=True, functional must return a value for each of the {len(samples)} stacked "
                f"samples; got shape {values.shape}."
            )
        if shape is not None and values.shape[1:] != shape:
            raise InputError(
                f"functional returns shape {shape} on the sample, but {values.shape[1:]} on a resample. "
                "Evaluate a curve on a fixed grid."
            )
        return values

    return evaluate


def _tau(norm: str | Callable[[Floats], float], signed: bool) -> Callable[[Floats], Floats]:
    if not callable(norm):
        named = NORMS[check_choice("norm", norm, NORMS)]
        return np.ravel if signed else lambda values: named(values.reshape(len(values), -1))

    def tau(values: Floats) -> Floats:
        sizes = [norm(value) for value in values]
        if any(np.ndim(size) != 0 or size is None for size in sizes):
            raise InputError("norm must return one number.")
        return np.array(sizes, dtype=float)

    return tau


def _rate(rate: float | Callable[[int], float]) -> Callable[[int], float]:
    if callable(rate):
        return lambda size: check_number(f"rate({size})", rate(size), above=0)
    exponent = check_number("rate, as an exponent of n,", rate, above=0, below=10)
    return lambda size: math.pow(size, exponent)


def _sampler(null: Any, x: Floats) -> Callable[[np.random.Generator, int], Floats]:
    distribution = None if callable(null) and not hasattr(null, "cdf") else read_null(null)
    if distribution is not None and x.ndim != 1:
        raise InputError("For a table, null must be a function null(rng, n) that returns n rows.")

    def draw(rng: np.random.Generator, count: int) -> Floats:
        if distribution is not None:
            return np.sort(distribution.draw(rng, (count, len(x))), axis=1)
        try:
            samples = [np.asarray(null(rng, len(x)), dtype=float) for _ in range(count)]
        except (TypeError, ValueError) as error:
            raise bad_option(
                "null", f"must be a distribution or a function null(rng, n); it raised {error!r}."
            ) from error
        if wrong := [one.shape for one in samples if one.shape != x.shape]:
            raise InputError(f"null(rng, n) must return the sample's shape {x.shape}; got {wrong[0]}.")
        return np.array([np.sort(one) if x.ndim == 1 else one[np.lexsort(one.T[::-1])] for one in samples])

    return draw


def _picture(x: Floats, observed: Floats) -> Picture:
    if len(observed) > 2:
        return Picture("component", "T", (thinned("T of the sample", np.arange(1.0, len(observed) + 1), observed),))
    if x.ndim == 1:
        return sample_picture(x)
    curves = (distribution_curve(np.sort(column), label=f"column {j}") for j, column in enumerate(x.T[:4], 1))
    return Picture("value", "share at or below", tuple(curves))
