"""Tests of a mean, a trimmed mean and a median (Example 3)."""

from typing import Any

from rankboot.core.bootstrap.scalar import Median, SignBalance, TrimmedMean
from rankboot.core.types import Seed
from rankboot.methods.bootstrap.inputs import SMALL_SAMPLE, of_pairs, size_warnings, sorted_sample, tie_warnings
from rankboot.methods.bootstrap.parameter import Inference, infer, parameter_result, sized_for
from rankboot.methods.bootstrap.resampling import (
    ASYMPTOTIC,
    NONPARAMETRIC,
    NULL,
    STUDENTISED,
    Size,
    check_plan,
    check_tail,
    resample,
)
from rankboot.methods.bootstrap.result import ParameterResult, Wording, higher_or_lower
from rankboot.methods.bootstrap.shape import large_sample_warnings, mean_warnings
from rankboot.methods.checks import check_choice, check_number, check_probability
from rankboot.methods.errors import bad_option, counted
from rankboot.methods.result import announce, percent
from rankboot.methods.shape import Shape
from rankboot.methods.spelling import setting

ASSUMPTIONS = {
    "mean": "The distribution has a finite variance.",
    "trimmed": "The distribution has no gap at the trimming points.",
    "median": "The distribution has a positive density at its median.",
}
SIGNS = "the share of observations above that value, less one half, times √n (the sign test)"
DEFAULT_TRIM = 0.2
LEAST_STUDENTISED = 10


def location_test(
    sample: Any,
    value: float = 0.0,
    *,
    location: str = "mean",
    trim: float | None = None,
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
    """Test whether a location parameter (2.5) equals a value, with the statistic sqrt(n) (estimate - value).

    Parameters
    ----------
    sample : array_like
        Independent observations, such as paired differences.
    value : float
        The location under the hypothesis.
    location : {"mean", "trimmed", "median"}
        The parameter.
    trim : float, optional
        The share that a trimmed mean drops at each end; 0.2 by default. It is rounded down to whole observations,
        as in SciPy. `robust_anova` trims fractions of an observation, so the two can differ on one group.
    alternative : {"two-sided", "greater", "less"}
        Where the location lies under the alternative.
    confidence : float
        The level of the interval.
    scheme : str, optional
        The paper's ``"n-out-of-n"`` rejects too often, so the default for the means is ``"studentised"``. Above
        10,000 observations, where that is slow, it is ``"asymptotic"``: Student's t, without resamples. For the
        median it is ``"null"``: the sign test, with the statistic sqrt(n) (share above value - 1/2).
        ``"m-out-of-n"`` and ``"centred-m-out-of-n"`` serve all three.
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
    u_statistic_test : Tests a variance or another mean over pairs.
    two_stage_plan : Finds how many more observations a test of the centre needs.
    robust_anova : Compares the trimmed means or medians of several groups.

    References
    ----------
    Bickel and Ren, "The bootstrap in hypothesis testing", State of the Art in Probability and Statistics, IMS Lecture
    Notes-Monograph Series, Example 3.

    Examples
    --------
    >>> result = location_test(range(1, 26), 6, location="median", rng=1)
    >>> result.estimate, result.low, result.high, result.pvalue < 0.05
    (13.0, 8.0, 18.0, True)
    """
    x, warnings = sorted_sample(sample, paired)
    value, tail = check_number("value", value), check_tail(alternative)
    miss = 1 - check_probability("confidence", confidence)
    median = check_choice("location", location, ASSUMPTIONS) == "median"
    if trim is not None and location != "trimmed":
        raise bad_option("trim", f"belongs to {setting('location', 'trimmed')}; got {setting('location', location)}.")
    share = check_number("trim", DEFAULT_TRIM if trim is None else trim, above=0, below=0.5)
    offered = (NULL, *NONPARAMETRIC) if median else (STUDENTISED, ASYMPTOTIC, *NONPARAMETRIC)
    plan = sized_for(len(x), check_plan(len(x), offered, scheme, m, replace, n_resamples, alpha, rng), scheme)
    problem = Median(x, value, tail) if median else TrimmedMean(x, value, tail, share if location == "trimmed" else 0)
    if signs_alone := plan.name == NULL:
        signs = SignBalance(x, value, tail)
        outcome = resample(signs, plan)
        found = Inference(outcome.fields, *signs.interval(miss), outcome.warnings)
    else:
        found = infer(problem, plan, miss, "capped")
        warnings += _doubts(problem, plan.name, found.fields["reject"])
    name = f"{percent(share)} trimmed mean" if location == "trimmed" else location
    wording = Wording(
        f"Test of the {name}",
        f"the {name}{of_pairs(paired)} is {value:.10g}",
        SIGNS if signs_alone else f"the sample's {name}, less that value, times √n",
        "Example 3",
        ", and nothing about their shape" if signs_alone else _rests_on(problem),
        () if signs_alone else (ASSUMPTIONS[location],),
        exact=signs_alone,
        sides=higher_or_lower(name),
    )
    return announce(
        parameter_result(
            problem, found, wording, warnings, alternative=alternative, confidence=confidence, marked_as=name
        )
    )


def _rests_on(problem: Median | TrimmedMean) -> str:
    if isinstance(problem, Median):
        return ", and seldom tied near their median"
    if problem.trim:
        dropped = counted(problem.cut(problem.n), "whole observation")
        return f". The estimate drops {dropped} at each end, and on skewed data it is neither the mean nor the median"
    return ", and that the sample has not missed a tail of rare, extreme values"


def _doubts(problem: Median | TrimmedMean, scheme: str, rejected: bool) -> list[str]:
    x = problem.x
    small = size_warnings(len(x), least=LEAST_STUDENTISED if scheme == STUDENTISED else SMALL_SAMPLE)
    if isinstance(problem, Median):
        consequence = f"The bootstrap of a median fails with many ties; {setting('scheme', 'null')} does not."
        return small + (tie_warnings(x, consequence) if (x == problem.estimate).sum() > 2 else [])
    cut = problem.cut(len(x))
    shape = Shape.of(x.clip(x[cut], x[-1 - cut]))
    if scheme == ASYMPTOTIC:
        return small or large_sample_warnings(shape)
    if small or cut:  # trimming leaves little for a tail to do
        return small
    return mean_warnings(shape, problem.statistic / problem.deviation, rejected)
