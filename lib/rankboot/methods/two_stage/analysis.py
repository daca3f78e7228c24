"""The test that ends a two-stage study."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from rankboot.core.decimals import decimal_difference
from rankboot.core.monte_carlo import significant
from rankboot.core.types import Floats
from rankboot.methods.checks import check_choice, check_number, check_probability
from rankboot.methods.errors import InputError, bad_option, counted
from rankboot.methods.layout import Table
from rankboot.methods.result import announce, percent
from rankboot.methods.shape import CLEAR, MODERATE, VERY_SMALL, Shape
from rankboot.methods.spelling import function, setting
from rankboot.methods.two_stage.outcome import TwoStageResult
from rankboot.methods.two_stage.plan import TwoStagePlan
from rankboot.methods.two_stage.rank_evidence import METHODS, Evidence, signed_rank_evidence
from rankboot.methods.two_stage.samples import read_stage, sample_digest


def two_stage_test(
    first: ArrayLike | Table,
    second: ArrayLike | Table | None,
    plan: TwoStagePlan,
    *,
    method: str = "auto",
    confidence: float | None = None,
    alpha: float | None = None,
) -> TwoStageResult:
    """Test both stages of a study as its plan lays down, and estimate the centre.

    The statistic is T1 + T2 of (2.2) in Albers, "A two-stage rank test using density estimation", the
    full signed-rank statistic, or Stein's t. Tied absolute values share their mean rank. Values equal to
    the null value are ranked, and count for neither sign (Pratt's rule).

    Parameters
    ----------
    first : array_like or table
        The sample from which the plan was made, in any order. Any other is refused.
    second : array_like, table or None
        The new observations alone; None or empty if there are none. An unplanned size gets a warning.
    plan : TwoStagePlan
        From `two_stage_plan` or `TwoStagePlan.load`. It fixes the procedure, hypotheses and level.
    method : {"auto", "exact", "second-order"}
        The null distribution of a rank statistic: exact given the absolute values, or the paper's expansion
        (2.11). ``"auto"`` is exact up to about 1,000 observations in a stage.
    confidence : float, optional
        Of the two-sided interval. By default ``1 - alpha`` for a two-sided plan and ``1 - 2 * alpha`` for
        a one-sided plan, so that on untied data the interval agrees with the test.
    alpha : float, optional
        By default the plan's level. Another leaves the p-value as it is, and gets a warning: the study was
        not sized for it, and it holds only if it was chosen without seeing the results.

    Returns
    -------
    TwoStageResult
        With `statistic`, `pvalue`, `reject`, `critical_values`, `estimate`, `low` and `high`.

    See Also
    --------
    two_stage_plan : Makes the plan from the first stage.
    location_test : Tests a mean or a median of one sample, without assuming symmetry.

    References
    ----------
    Albers, "A two-stage rank test using density estimation", Sections 2 and 5.

    Examples
    --------
    >>> from rankboot import two_stage_plan
    >>> first = [0.9, -0.3, 1.6, 0.2, -1.1, 0.7, 2.3, 0.45, -0.6, 1.25]
    >>> plan = two_stage_plan(first, shift=0.9)
    >>> result = two_stage_test(first, [1.4, -0.2, 0.8], plan)
    >>> round(result.pvalue, 4), result.reject
    (0.0356, True)
    """
    if not isinstance(plan, TwoStagePlan):
        raise bad_option(
            "plan", f"must come from {function('two_stage_plan')} or TwoStagePlan.load; got a {type(plan).__name__}."
        )
    check_choice("method", method, METHODS)
    if plan.procedure == "stein" and method == "second-order":
        raise InputError(
            f"{setting('method', 'second-order')} belongs to the rank procedures; Stein's test uses Student's t."
        )
    alpha = plan.alpha if alpha is None else check_number("alpha", alpha, above=1e-12, below=0.5)
    tail_alpha = alpha / 2 if plan.alternative == "two-sided" else alpha
    confidence = 1 - 2 * tail_alpha if confidence is None else check_probability("confidence", confidence)
    x, y, warnings = _read_stages(first, second, plan)
    if alpha != plan.alpha:
        warnings.append(
            f"The plan fixed the level at {percent(plan.alpha)}. With {setting('alpha', alpha)} the power is "
            f"{'lower' if alpha < plan.alpha else 'higher'} than planned, and the level holds only if it was chosen "
            "without seeing the results."
        )

    tail, split = (1 - confidence) / 2, plan.procedure == "split"
    if plan.procedure == "stein":
        found = _stein_test(x, y, plan, tail_alpha, tail)
    else:
        stages = [x, y] if split and len(y) else [np.sort(np.concatenate([x, y]))]
        found = signed_rank_evidence(
            stages, plan.null_value, split=split, tail_alpha=tail_alpha, tail=tail, method=method
        )
    lower, upper = found.tails
    pvalue = {"less": lower, "greater": upper, "two-sided": min(1.0, 2 * min(lower, upper))}[plan.alternative]
    critical_values = (
        -math.inf if plan.alternative == "greater" else found.critical[0],
        math.inf if plan.alternative == "less" else found.critical[1],
    )
    result = TwoStageResult(
        statistic=found.statistic,
        pvalue=pvalue,
        alpha=alpha,
        reject=bool(significant(pvalue, alpha)),
        critical_values=critical_values,
        method=found.method,
        estimate=found.estimate,
        low=found.interval[0],
        high=found.interval[1],
        confidence=confidence,
        n_total=len(x) + len(y),
        plan=plan,
        warnings=(*warnings, *found.warnings),
        _first=x,
        _second=y,
        _above=upper < lower,
    )
    return announce(result)


def _read_stages(first: Any, second: Any, plan: TwoStagePlan) -> tuple[Floats, Floats, list[str]]:
    """Return both samples sorted, having checked them against the plan."""
    x, warnings = read_stage(first, "first", plan.paired, least=0)
    y, about_second = read_stage([] if second is None else second, "second", plan.paired, least=0)
    warnings += about_second
    if sample_digest(x) != plan._first_sha256:
        if len(y) == plan.n_first and sample_digest(y) == plan._first_sha256:
            reason = "The plan was made from second; pass the two the other way round."
        elif len(x) != plan.n_first:
            reason = f"It has {counted(len(x), 'observation')}, and the plan's had {plan.n_first:,}."
        else:
            reason = "It has the same size, but other values or another unit."
        raise InputError(
            f"first is not the sample from which the plan was made. {reason} If the first stage's data have been "
            "corrected, make the plan again with the same options and report both."
        )
    if np.array_equal(y[: len(x)], x) and len(np.unique(x)) > 3:
        warnings.append(
            "second starts with a copy of first. If those are the same observations they count twice, and the test "
            "is invalid: pass only the new ones."
        )
    if len(y) != plan.n_second:
        warnings.append(
            f"second has {counted(len(y), 'observation')}, but the plan asks for {plan.n_second:,}, so the power is "
            f"{'lower' if len(y) < plan.n_second else 'higher'} than planned. The level holds only if the change had "
            "nothing to do with the results."
        )
    return np.sort(x), np.sort(y), warnings


def _stein_test(x: Floats, y: Floats, plan: TwoStagePlan, tail_alpha: float, tail: float) -> Evidence:
    df, both = len(x) - 1, np.concatenate([x, y])
    se = plan.estimates["sd"] / math.sqrt(len(both))
    shift = float(decimal_difference(both, plan.null_value).mean())
    t, mean = shift / se, plan.null_value + shift
    critical, margin = -float(stdtrit(df, tail_alpha)), -float(stdtrit(df, tail)) * se
    tails = float(stdtr(df, t)), float(stdtr(df, -t))
    return Evidence(t, tails, (-critical, critical), mean, (mean - margin, mean + margin), "exact", _doubts(both))


def _doubts(values: Floats) -> list[str]:
    """Warn of skewness, which Stein's t does not allow for. The chapter `levels` measures this rule."""
    shape = Shape.of(values)
    if abs(shape.skewness_score) > CLEAR or (shape.crowded and shape.n < MODERATE):
        sign = f"these are skewed ({shape.skewness:.2g})"
    elif shape.n < VERY_SMALL:
        sign = f"{shape.n} observations cannot show that"
    else:
        return []
    return [
        f"Stein's test needs normal data, and {sign}. With skewed data it rejects too often, and its interval is too "
        f"short. Analyse logarithms, or check the result with {function('location_test')}."
    ]
