"""The statistics of many rearrangements of one data set at once.

An arrangement gives each slot the number of a distinct value, counted from the lowest. The last axis runs over the
arrangements. Evidence is a number that grows as the data depart from the hypothesis.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rankboot.core.factorial.scores import Score
from rankboot.core.factorial.statistics import NEGLIGIBLE, Moments, kruskal_wallis_statistic, trend_statistic
from rankboot.core.factorial.subjects import Subjects
from rankboot.core.types import Floats, Ints

NO_VARIANCE = 1e-11  # beside the scores' own variance; it keeps a ratio finite, and larger than any other


@dataclass(frozen=True)
class Scoring:
    """How the distinct values are scored. Pseudo-ranks of unequal cells change with each arrangement."""

    score: Score
    scores: Floats  # of the distinct values, in the data as they are
    pseudo: bool

    @property
    def constant(self) -> bool:
        """Whether all values have one score."""
        return bool(np.ptp(self.scores) <= NEGLIGIBLE * np.abs(self.scores).max())

    @cached_property
    def floor(self) -> float:
        """The variance that counts as none."""
        return NO_VARIANCE * float(self.scores.var())

    def of(self, ties: Ints, weights: Floats) -> Floats:
        """Score the slots, centred to keep rounding small. `weights` are their masses in the reference distribution."""
        if not self.pseudo:
            return (self.scores - self.scores.mean()).take(ties)
        place = ties * ties.shape[-1] + np.arange(ties.shape[-1])
        positions = _mid_sums(place, weights, len(self.scores))
        return (self.score(positions.ravel()) - self.scores.mean()).take(place)


def _mid_sums(place: Ints, weights: Floats, distinct: int) -> Floats:
    """For each distinct value and arrangement, add up the weights below it and half of those at it."""
    count = place.shape[-1]
    mass = np.bincount(place.ravel(), np.broadcast_to(weights, place.shape).ravel(), distinct * count)
    return mass.reshape(distinct, count).cumsum(axis=0) - mass.reshape(distinct, count) / 2


def moments(ties: Ints, sizes: Ints, scoring: Scoring) -> Moments:
    """Summarise independent observations, which come cell after cell."""
    scores = scoring.of(ties, np.repeat(1 / (sizes * len(sizes)), sizes)[:, None])
    cells = np.split(scores, np.cumsum(sizes)[:-1])
    sums = np.array([cell.sum(axis=0) for cell in cells]).T
    squares = np.array([np.einsum("ij,ij->j", cell, cell) for cell in cells]).T - sums**2 / sizes
    squares = np.maximum(squares, scoring.floor * np.maximum(sizes - 1, 1))
    return Moments(sizes, sums / sizes, squares, squares)


def kruskal_wallis_evidence(ties: Ints, sizes: Ints, scoring: Scoring) -> Floats:
    """Return the Kruskal-Wallis statistic. The pooled one is a rising function of it."""
    return kruskal_wallis_statistic(moments(ties, sizes, scoring))


def trend_evidence(ties: Ints, sizes: Ints, scoring: Scoring, weights: Floats) -> Floats:
    """Return the standardised trend statistic, on a scale that keeps rounding small when no group varies."""
    return np.arctan(trend_statistic(moments(ties, sizes, scoring), weights))


class Form(NamedTuple):
    """Contrasts, and the traces of their covariance V that (4.12)-(4.14) need."""

    contrasts: Floats
    trace: Floats
    squares: Floats  # the trace of V squared
    uncertainty: Floats  # the same for each group's part of V, over its degrees of freedom, summed

    def evidence(self) -> Floats:
        """Return the ANOVA-type statistic as a normal deviate, by Paulson's cube-root approximation to F.

        The statistic's own distribution depends on the cells' variances, which a permutation evens out. The deviate's
        hardly does, so its permutation test stays sound where the observations are not exchangeable.
        """
        root = np.cbrt(((self.contrasts**2).sum(axis=0) / self.trace).round(15))
        above, below = 2 / 9 * self.squares / self.trace**2, 2 / 9 * self.uncertainty / self.trace**2
        return ((1 - below) * root - (1 - above)) / np.sqrt(above + below * root**2)

    def signed_evidence(self) -> Floats:
        """Return a single contrast over its standard error, on the scale of `trend_evidence`."""
        return np.arctan(self.contrasts[0] / np.sqrt(self.trace))


def independent_form(ties: Ints, sizes: Ints, scoring: Scoring, basis: Floats, pools: Ints | None) -> Form:
    """Estimate the contrasts of independent observations, with their variances when CF = 0."""
    summary, projection = moments(ties, sizes, scoring), basis.T @ basis
    member = np.eye(len(sizes)) if pools is None else 1.0 * (pools[:, None] == np.unique(pools))
    df = (sizes - 1) @ member
    variances = (summary.squares @ member / df) @ member.T / sizes
    parts = (variances * np.diag(projection)) @ member
    squares = np.einsum("ij,ij->i", variances @ projection**2, variances)
    return Form(basis @ summary.means.T, parts @ np.ones(len(df)), squares, parts**2 @ (1 / df))


def subject_form(ties: Ints, subjects: Subjects, scoring: Scoring, basis: Floats, *, effects: bool) -> Form:
    """Estimate the contrasts, and their variances from each subject's influence on them.

    `ties` has a row for each subject and a column for each visit, with -1 where the visit is missing. The hypothesis is
    Cp = 0 with `effects`, and otherwise CF = 0. An arrangement that leaves a cell fewer than two values gives NaN.
    """
    seen, count = ties >= 0, ties.shape[-1]
    if (seen == seen[..., :1]).all():  # no gap moves, so one arrangement's weights serve for all
        seen = seen[..., :1]
    group = np.repeat(np.arange(len(subjects.cells)), subjects.group_sizes)
    sizes = np.array([there.sum(axis=0) for there in subjects.by_group(seen)])
    usable = sizes.min(axis=(0, 1)) >= 2
    sizes = np.maximum(sizes, 2)
    ties, own = np.maximum(ties, 0), seen * (1 / sizes)[group]
    shares = np.full(sizes.shape, 1 / subjects.cells.size) if scoring.pseudo else sizes / seen[..., 0].sum()
    scores = scoring.of(ties, own / subjects.cells.size)
    coefficients = basis[:, subjects.cells]
    if effects:  # each contrast of the cells' distribution functions, at each observation
        place = ties * count + np.arange(count)
        placed = [_mid_sums(place, row[group, :, None] * own, len(scoring.scores)).take(place) for row in coefficients]

    contrasts, covariance = np.zeros((len(basis), count)), np.zeros((len(basis), len(basis), count))
    uncertainty, identity = np.zeros(count), np.eye(len(basis))[..., None]
    for g, part in enumerate(subjects.group_rows):
        scale = seen[part] / np.sqrt(sizes[g] * (sizes[g] - 1))
        means = np.einsum("ktb,ktb->tb", scores[part], own[part])
        contrasts += coefficients[:, g] @ means
        influence = coefficients[:, g] @ ((scores[part] - means) * scale)
        for row, values in enumerate(placed if effects else ()):
            centred = values[part] - np.einsum("ktb,ktb->tb", values[part], own[part])
            influence[:, row] -= np.einsum("ktb,ktb->kb", centred * shares[g], scale)
        block = np.einsum("krb,ksb->rsb", influence, influence)
        block = np.where(np.trace(block) > scoring.floor, block, scoring.floor / len(basis) * identity)
        covariance += block
        uncertainty += (block**2).sum(axis=(0, 1)) / (subjects.group_sizes[g] - 1)
    squares = (covariance**2).sum(axis=(0, 1))
    return Form(np.where(usable, contrasts, np.nan), np.trace(covariance), squares, uncertainty)
