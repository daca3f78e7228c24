"""Warnings from the shape of a sample, where it bears on a test's level. The chapter `levels` measures them.

A bootstrap errs when the sample lacks the rare values of a long tail. Such a sample puts the parameter too far towards
the short side, and is too sure of it. So the finding to doubt is one that the parameter lies on that side.
"""

import math

from scipy.special import ndtri, stdtr

from rankboot.methods.shape import CLEAR, COCHRAN, HINT, LARGE, MODERATE, SMALL, VERY_SMALL, Shape
from rankboot.methods.spelling import keyword, setting

# These limits were set by simulation.
BEYOND_DOUBT = 30  # standard errors of a mean; a missed tail seldom moves it so far
HIDDEN_VARIANCE = 200  # a tail that n values miss can raise their variance by this over n, as a share of it
OVERSTATED = {0.001: 0.004}  # a p-value this small, and the most that allowing for the sample's size may make of it
TOLERATED = 1.25  # the same for alpha, as a multiple


def mean_warnings(shape: Shape, t: float, rejected: bool) -> list[str]:
    """Warn where skewness may have made a finding about a mean, or its interval too short."""
    seen = shape.leans_against(t) and (shape.too_skewed or shape.n < SMALL)
    implied = shape.crowded and shape.skewness * t < 0 and shape.n < MODERATE
    finding = rejected and abs(t) < BEYOND_DOUBT and (seen or implied)
    interval = shape.n < SMALL and abs(shape.skewness_score) > (1.5 if shape.n < VERY_SMALL else CLEAR)
    if not (finding or interval):
        return []
    side, end = ("high", "upper") if shape.skewness > 0 else ("low", "lower")
    return [
        f"The sample is skewed ({shape.skewness:.2g}), and {shape.n:,} observations can miss the rare {side} values "
        f"that weigh on a mean. The {end} limit may fall short{', and the p-value be too small' if finding else ''}. "
        f"Collect more, or test the median with {setting('location', 'median')}, which needs no such assumption."
    ]


def large_sample_warnings(influence: Shape) -> list[str]:
    """Warn where skewness leaves Student's t inexact, since it has none of the bootstrap's correction."""
    if influence.n >= 4 * COCHRAN * influence.skewness**2:
        return []
    return [
        f"The estimate rests on a few extreme values (skewness {influence.skewness:.3g}), so Student's t may be "
        f"inexact. Use {setting('scheme', 'studentised')}, with fewer resamples if the sample is large."
    ]


def kernel_warnings(influence: Shape, statistic: float, rejected: bool) -> list[str]:
    """Warn where a finding about a user's kernel may come from the skewness of its values."""
    if not (rejected and influence.leans_against(statistic) and influence.too_skewed):
        return []
    return [
        f"The kernel's values are skewed ({influence.skewness:.2g}), and {influence.n:,} observations can miss the "
        "rare ones that weigh on their mean, so the p-value may be too small. Collect more, or use a bounded kernel."
    ]


def spread_warnings(shape: Shape, influence: Shape, ratio: float, rejected: bool, *, squared: bool) -> list[str]:
    """Warn where a long tail, seen or not, may hide a larger spread. `ratio` is the hypothesis over the estimate.

    A spread of `squared` distances depends on the tails far more than one of plain distances.
    """
    remedy = "Collect more, or test the spread of the logarithms or the interquartile range."
    sign = max(abs(shape.skewness_score), shape.kurtosis_score)
    seen = sign > CLEAR or (shape.crowded and abs(shape.skewness_score) > HINT / 2)
    if seen and influence.too_skewed and (squared or shape.n < LARGE):
        return [
            f"The sample has a long tail (skewness {shape.skewness:.2g}, excess kurtosis {shape.kurtosis - 3:.2g}), "
            f"so its spread rests on a few values. With {shape.n:,} observations the upper limit may fall far short, "
            f"and a finding of a smaller spread be false. {remedy}"
        ]
    may_hide = ratio < 1 + HIDDEN_VARIANCE / shape.n if squared else sign > HINT and influence.too_skewed
    if rejected and ratio > 1 and may_hide and shape.kurtosis_score > -CLEAR:
        return [
            f"This finding of a smaller spread holds only if the tails are short. {shape.n:,} observations from a "
            f"long-tailed distribution often look as tight as these, and cannot show which it is. {remedy}"
        ]
    return []


def recipe_warnings(
    n: int, replicates: Shape, statistic: float, pvalue: float, alpha: float, *, sides: int
) -> list[str]:
    """Warn where a finding of the plain bootstrap would not survive an allowance for a small or a skewed sample."""
    if pvalue >= sides / 2:
        return []
    remedy = f"A ready-made test of this parameter is safer, and so is {keyword('null')} if you can give one."
    allowed = sides * float(stdtr(n - 1, ndtri(pvalue / sides) * math.sqrt(1 - 1 / n)))
    if any(pvalue <= level and allowed > most for level, most in {**OVERSTATED, alpha: TOLERATED * alpha}.items()):
        return [
            f"Resamples of {n:,} observations vary too little. Allowing for that as Student's t does, the p-value "
            f"would be about {allowed:.2g}. {remedy}"
        ]
    if Shape(n, replicates.skewness * math.sqrt(n)).leans_against(statistic) and abs(replicates.skewness) > 0.15:
        return [
            f"The resampled statistic is skewed ({replicates.skewness:.2g}) towards the hypothesis, and the plain "
            f"bootstrap then rejects too often. {remedy}"
        ]
    return []
