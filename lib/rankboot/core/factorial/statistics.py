"""The statistics of Brunner and Puri, "A class of rank-score tests in factorial designs".

Observations lie along the last axis, cell after cell; any axes before it index separate data sets. Covariances
are those of the estimates themselves, that is, the paper's V_N divided by N.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from rankboot.core.ranks import mid_distribution
from rankboot.core.types import Bools, Floats, Ints

NEGLIGIBLE = 1e-13  # relative to the largest of its kind, a difference or variance this small is rounding error


def cell_weights(sizes: Ints, *, pseudo: bool) -> Floats:
    """Return each cell's share of the reference distribution: by size for ranks, equal for pseudo-ranks."""
    return np.full(len(sizes), 1 / len(sizes)) if pseudo else sizes / sizes.sum()


def positions(values: Floats, sizes: Ints, *, pseudo: bool = False) -> Floats:
    """Return (R - 1/2)/N, the argument of the score function in (2.6)."""
    unequal = pseudo and np.ptp(sizes) > 0
    return mid_distribution(values, np.repeat(1 / sizes, sizes) if unequal else np.ones(sizes.sum()))


def tie_positions(ties: Ints, sizes: Ints, *, pseudo: bool) -> Floats:
    """Return (R - 1/2)/N for each distinct value of one data set, given each observation's number among them."""
    mass = np.bincount(ties, (1 / sizes).repeat(sizes) if pseudo else None)
    through = mass.cumsum()
    return (through - mass / 2) / through[-1]


@dataclass(frozen=True)
class Moments:
    """The cells' score means (2.6) and sums of squares (3.9).

    `least_squares` stands in where constant cells leave a statistic undefined: in such a cell it is the sum
    of squares had one observation taken the nearest different score.
    """

    sizes: Ints
    means: Floats
    squares: Floats
    least_squares: Floats

    @cached_property
    def between_squares(self) -> Floats:
        """The sum of squares between the groups of a one-way layout."""
        grand = self.means @ self.sizes / self.sizes.sum()
        return (self.means - grand[..., None]) ** 2 @ self.sizes


def cell_moments(scores: Floats, sizes: Ints) -> Moments:
    """Summarise the scores in each cell."""
    starts = sizes.cumsum() - sizes
    means = np.add.reduceat(scores, starts, axis=-1) / sizes
    squares = np.add.reduceat((scores - means.repeat(sizes, axis=-1)) ** 2, starts, axis=-1)
    if squares.min(initial=np.inf) > NEGLIGIBLE * scores.shape[-1] * np.vdot(scores, scores):  # so none is constant
        return Moments(sizes, means, squares, squares)
    noise = NEGLIGIBLE * np.abs(scores).max(axis=-1, keepdims=True)
    lowest, highest = (extreme.reduceat(scores, starts, axis=-1) for extreme in (np.minimum, np.maximum))
    constant = highest - lowest <= noise
    squares[constant] = 0
    least = squares.copy()
    for cell in np.flatnonzero(constant.reshape(-1, len(sizes)).any(axis=0)) if constant.any() else ():
        gaps = np.abs(scores - lowest[..., cell, None])
        nearest = np.where(gaps > noise, gaps, gaps.max(axis=-1, keepdims=True)).min(axis=-1)
        least[..., cell] += constant[..., cell] * nearest**2 * (1 - 1 / sizes[cell])
    return Moments(sizes, means, squares, least)


@dataclass(frozen=True)
class Tests:
    """The ANOVA-type and Wald-type tests of one hypothesis, and whether either used the stand-in variances."""

    statistic: Floats
    df1: Floats
    df2: Floats
    pvalue: Floats
    degenerate: Bools
    wald_df: int
    find_wald: Callable[[], Floats]

    @cached_property
    def wald(self) -> Floats:
        """The Wald-type statistic. It inverts a matrix, and is seldom read."""
        return self.find_wald()

    @property
    def wald_pvalue(self) -> Floats:
        """Its p-value."""
        return special.chdtrc(self.wald_df, self.wald)


def distribution_tests(moments: Moments, basis: Floats, pools: Ints | None = None) -> Tests:
    """Test CF = 0 by Theorem 3.4 and by (4.12)-(4.14).

    Cells with the same number in `pools` have equal variances under the hypothesis, and share one estimate as in
    (5.7) and (5.8). Each cell's variance is weighted by its diagonal element of M, which need not be constant.
    """
    member = None if pools is None else 1.0 * (pools[:, None] == np.unique(pools))

    def by_pool(values: Floats) -> Floats:
        return values if member is None else values @ member

    df, load = by_pool(moments.sizes.astype(float) - 1), by_pool((basis**2).sum(axis=0) / moments.sizes)

    def estimate(squares: Floats) -> Spread:
        pooled = by_pool(squares) / df
        variances = (pooled if member is None else pooled @ member.T) / moments.sizes
        return Spread((basis * variances[..., None, :]) @ basis.T, satterthwaite(pooled * load, df))

    usual = estimate(moments.squares)
    stand_in = usual if moments.squares.all() else estimate(moments.least_squares)
    return quadratic_tests(moments.means @ basis.T, usual, stand_in)


class Spread(NamedTuple):
    """The estimated covariance of some contrasts, and its degrees of freedom."""

    covariance: Floats
    df: Floats


def quadratic_tests(contrasts: Floats, usual: Spread, stand_in: Spread) -> Tests:
    """Test that orthonormal contrasts are zero. A statistic takes the stand-in only if it is undefined without."""
    rank = contrasts.shape[-1]
    singular = np.zeros(contrasts.shape[:-1], dtype=bool)
    for_wald, (covariance, df2) = usual.covariance, usual
    if stand_in is not usual:
        noise = NEGLIGIBLE * stand_in.covariance.trace(axis1=-2, axis2=-1)
        eigenvalues = np.linalg.eigvalsh(usual.covariance)
        singular, vanishes = eigenvalues[..., 0] <= noise, eigenvalues[..., -1] <= noise
        if singular.any():
            for_wald = np.where(singular[..., None, None], stand_in.covariance, usual.covariance)
            covariance = np.where(vanishes[..., None, None], stand_in.covariance, usual.covariance)
            df2 = np.where(vanishes, stand_in.df, usual.df)

    def wald() -> Floats:
        return (contrasts * np.linalg.solve(for_wald, contrasts[..., None])[..., 0]).sum(axis=-1)

    trace = covariance.trace(axis1=-2, axis2=-1)
    statistic, df1 = (contrasts**2).sum(axis=-1) / trace, trace**2 / (covariance**2).sum(axis=(-2, -1))
    return Tests(statistic, df1, df2, special.fdtrc(df1, df2, statistic), singular, rank, wald)


def satterthwaite(parts: Floats, df: Floats | Ints) -> Floats:
    """Return the degrees of freedom of a sum of variance estimates, as in (4.14); the fewest if all are zero."""
    spread = (parts**2 / df).sum(axis=-1)
    if spread.all():
        return parts.sum(axis=-1) ** 2 / spread
    return np.where(spread > 0, parts.sum(axis=-1) ** 2 / np.where(spread > 0, spread, 1), df.min())


def pooled_variance(moments: Moments) -> Floats:
    """Return (5.1), from the stand-in sums of squares if every group is constant."""
    within = moments.squares.sum(axis=-1)
    return np.where(within > 0, within, moments.least_squares.sum(axis=-1)) / (moments.sizes - 1).sum()


def pooled_statistic(moments: Moments) -> Floats:
    """Return Q_N of (5.2)."""
    return moments.between_squares / pooled_variance(moments)


def kruskal_wallis_statistic(moments: Moments) -> Floats:
    """Return Q_N with the total variance (5.3) in place of the pooled one."""
    between = moments.between_squares
    return (moments.sizes.sum() - 1) * between / (between + moments.squares.sum(axis=-1))


def trend_statistic(moments: Moments, weights: Floats) -> Floats:
    """Return L_N of (5.4) divided by its standard error."""
    centred = (weights - weights.mean()) / np.ptp(weights)
    return moments.means @ centred / np.sqrt(pooled_variance(moments) * (centred**2 / moments.sizes).sum())
