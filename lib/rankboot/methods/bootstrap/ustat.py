"""Tests of a kernel's expectation by its U statistic (Example 5)."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rankboot.core.bootstrap.ustat import NAMED_KERNELS, Projection, UStatistic, matrix_projection, subset_projection
from rankboot.core.types import Floats, Seed
from rankboot.methods.bootstrap.inputs import SMALL_SAMPLE, size_warnings, sorted_sample, subject
from rankboot.methods.bootstrap.parameter import infer, parameter_result, sized_for
from rankboot.methods.bootstrap.resampling import ASYMPTOTIC, NONPARAMETRIC, STUDENTISED, Size, check_plan, check_tail
from rankboot.methods.bootstrap.result import ParameterResult, Wording, higher_or_lower
from rankboot.methods.bootstrap.shape import kernel_warnings, large_sample_warnings, spread_warnings
from rankboot.methods.checks import check_choice, check_count, check_number, check_probability
from rankboot.methods.errors import InputError, bad_option
from rankboot.methods.result import announce
from rankboot.methods.shape import Shape
from rankboot.methods.spelling import keyword

PARAMETERS = {
    "variance": "variance",
    "gini": "mean absolute difference between two observations",
    "wilcoxon": "chance that two observations have a positive sum",
}
SPREADS = ("variance", "gini")
SHORT_TAILS = ", and that the tails are short: a long one makes the upper limit too low, even if the sample hides it"
LEAST_STUDENTISED = 15
MAX_SUBSETS = 3_000_000
MAX_DEGREE = 6
PAIRS_PER_VALUE = 200  # a matrix product handles this many pairs in the time that other tests spend on one value
SYMMETRY_CHECKS = 200


def u_statistic_test(
    sample: Any,
    kernel: str | Callable[..., Any],
    value: float | None = None,
    *,
    degree: int = 2,
    alternative: str = "two-sided",
    confidence: float = 0.95,
    scheme: str | None = None,
    m: Size = None,
    replace: bool = True,
    n_resamples: int = 9999,
    alpha: float = 0.05,
    rng: Seed = None,
    paired: tuple[str, str] | None = None,
) -> ParameterResult:
    """Test whether E psi(X_1, ..., X_k) equals a value, with the statistic sqrt(n) (U_n - value) of (2.15).

    The kernel must not be degenerate. For one that is, use `bootstrap_test` with ``rate=1`` and an `m`.

    Parameters
    ----------
    sample : array_like
        Independent observations.
    kernel : {"variance", "gini", "wilcoxon"} or callable
        psi: (x - y)² / 2, abs(x - y), or whether x + y > 0 (a tie counts half). A callable takes `degree` arrays, works
        element by element, and is symmetric in its arguments.
    value : float, optional
        The expectation under the hypothesis. It is 1/2 by default for ``"wilcoxon"`` and 0 for a callable.
    degree : int
        k, the number of a callable's arguments.
    alternative : {"two-sided", "greater", "less"}
        Where the expectation lies under the alternative.
    confidence : float
        The level of the interval.
    scheme : {"studentised", "asymptotic", "n-out-of-n", "m-out-of-n", "centred-m-out-of-n"}, optional
        The paper's ``"n-out-of-n"`` rejects too often, so the default studentises it by the jackknife. Above 10,000
        observations, where that is slow, the default is ``"asymptotic"``: Student's t, without resamples.
    m, replace, n_resamples, alpha, rng
        As in `bootstrap_test`.
    paired : (str, str), optional
        Two columns of a table given as `sample`, such as ``("after", "before")``. The data are the first minus the
        second.

    Returns
    -------
    ParameterResult

    See Also
    --------
    location_test : Tests a mean, a trimmed mean or a median.
    bootstrap_test : Tests any other parameter.

    References
    ----------
    Bickel and Ren, "The bootstrap in hypothesis testing", State of the Art in Probability and Statistics, IMS Lecture
    Notes-Monograph Series, Example 5.

    Examples
    --------
    >>> result = u_statistic_test(range(1, 30), "gini", 5, rng=1)
    >>> round(result.estimate, 6), result.pvalue < 0.01
    (10.0, True)
    """
    degree = check_count("degree", degree, least=2, most=MAX_DEGREE)
    x, warnings = sorted_sample(sample, paired, least=degree + 2)
    tail, miss = check_tail(alternative), 1 - check_probability("confidence", confidence)
    offered = (STUDENTISED, ASYMPTOTIC, *NONPARAMETRIC)
    plan = check_plan(len(x), offered, scheme, m, replace, n_resamples, alpha, rng, least_m=degree)
    plan = sized_for(len(x), plan, scheme)
    if callable(kernel):
        name, usual = "kernel's expectation", 0.0
        project, cost = _own_projection(x, kernel, degree)
    else:
        name, usual = PARAMETERS[check_choice("kernel", kernel, PARAMETERS)], 0.5
        if degree != 2:
            raise InputError(f"The kernel {kernel!r} has degree 2; got degree={degree}.")
        if kernel != "wilcoxon" and value is None:
            raise InputError(f"The kernel {kernel!r} needs {keyword('value')}: the {name} under the hypothesis.")
        if value is not None:
            check_number(f"value, a {name},", value, above=0, below=1 if kernel == "wilcoxon" else math.inf)
        project, cost = NAMED_KERNELS[kernel](x), len(x) if kernel == "wilcoxon" else 0
    value = check_number("value", usual if value is None else value)
    problem, named = UStatistic(x, value, tail, project, cost, degree), "" if callable(kernel) else kernel
    if named == "gini" or (not named and degree == 2):  # the variance's level is better as it is
        problem.allow_for_repeats(float(np.mean(kernel(x, x))) if callable(kernel) else 0.0)
    # A skewed statistic needs equal tails: a symmetric test spends its whole level on the side that errs.
    found = infer(problem, plan, miss, "symmetric" if named == "wilcoxon" else "equal")
    warnings += _doubts(problem, named, plan.name, found.fields["reject"])
    wording = Wording(
        "Test by a U statistic",
        f"the {name}{f' (in {subject(paired)})' if paired else ''} is {value:.10g}",
        "the unbiased estimate (the U statistic), less that value, times √n",
        "Example 5",
        SHORT_TAILS if named in SPREADS else "" if named else ", and that the kernel has no rare, extreme values",
        ("The kernel has a finite variance, and is not degenerate: its mean given one observation is not constant.",),
        sides=higher_or_lower(name),
    )
    possible = (0.0, 1.0 if named == "wilcoxon" else math.inf) if named else (-math.inf, math.inf)
    return announce(
        parameter_result(
            problem, found, wording, warnings, alternative=alternative, confidence=confidence, possible=possible
        )
    )


def _doubts(problem: UStatistic, named: str, scheme: str, rejected: bool) -> list[str]:
    if small := size_warnings(problem.n, least=LEAST_STUDENTISED if scheme == STUDENTISED else SMALL_SAMPLE):
        return small
    influence = Shape.of(problem.influence())
    doubts = []
    if named in SPREADS:
        ratio = problem.value / problem.estimate
        doubts = spread_warnings(Shape.of(problem.x), influence, ratio, rejected, squared=named == "variance")
    elif not named:
        doubts = kernel_warnings(influence, problem.statistic, rejected)
    return doubts or (large_sample_warnings(influence) if scheme == ASYMPTOTIC else [])


def _own_projection(x: Floats, kernel: Callable[..., Any], degree: int) -> tuple[Projection, int]:
    """Check a user's kernel; return its projection, and the work of one resample."""
    n, subsets = len(x), math.comb(len(x), degree)
    if subsets > MAX_SUBSETS:
        raise InputError(
            f"{n:,} observations have {subsets:,} subsets of {degree}, and the limit for a callable kernel is "
            f"{MAX_SUBSETS:,}. Use a named kernel, or test a random part of the data."
        )

    def checked(*arguments: Floats) -> Floats:
        try:
            values = np.asarray(kernel(*arguments), dtype=float)
        except (TypeError, ValueError) as error:
            raise bad_option("kernel", f"must take {degree} arrays and work element by element: {error}") from error
        if values.shape != arguments[0].shape or not np.isfinite(values).all():
            raise bad_option("kernel", "must return a finite number for each element of its arguments, equal ones too.")
        return values

    a, b, *rest = x[np.random.default_rng(0).integers(n, size=(degree, SYMMETRY_CHECKS))]
    values = checked(a, b, *rest)
    if any(
        np.abs(other - values).max() > 1e-9 * np.abs(values).max()
        for other in (checked(b, a, *rest), checked(b, *rest, a))
    ):
        raise bad_option("kernel", "must be symmetric in its arguments. Average it over their orders.")
    if degree == 2:
        return matrix_projection(checked(*np.meshgrid(x, x))), max(n, n * n // PAIRS_PER_VALUE)
    return subset_projection(x, checked, degree), subsets * degree
