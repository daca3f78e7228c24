"""The covariance of estimated relative effects when the distributions may differ.

With G the reference distribution, in which cell r has the share w_r, an observation x of cell r moves the
estimate of p_i by J(G(x)) if i = r, less w_r times the integral of J'(G) dF_i up to x. The covariance is the
sum over cells of the covariance of these influences, divided by the cell's size. For Wilcoxon scores this is
the estimator of Brunner, Konietschke, Pauly and Puri, "Rank-based procedures in factorial designs: hypotheses
about non-parametric treatment effects". With repeated measures, the influences of a
subject's observations are added up first. Observations come cell after cell.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rankboot.core.factorial.scores import Score, slope, wilcoxon
from rankboot.core.factorial.statistics import NEGLIGIBLE, Spread, Tests, quadratic_tests, satterthwaite
from rankboot.core.factorial.subjects import Subjects
from rankboot.core.ranks import midranks, tie_groups
from rankboot.core.types import Floats, Ints

BATCH_ELEMENTS = 2_000_000


@dataclass(frozen=True)
class Influences:
    """How each subject moves weighted means of the cells' effects. Each row of `means` weights the cells."""

    ties: Ints  # each observation's number among the distinct values, from the lowest
    positions: Floats
    sizes: Ints
    shares: Floats
    score: Score
    subjects: Subjects | None

    def of(self, means: Floats) -> Floats:
        """Return a matrix with a column for each subject, whose product with its transpose is the covariance."""
        return np.concatenate(list(self._batches(means)))

    def variance_parts(self, means: Floats) -> Floats:
        """Return each group's part of the variance of each mean, in time and memory that grow with the data."""
        groups = self.sizes if self.subjects is None else self.subjects.group_sizes
        starts = groups.cumsum() - groups
        return np.concatenate([np.add.reduceat(batch**2, starts, axis=1) for batch in self._batches(means)])

    @cached_property
    def _scores_and_slopes(self) -> tuple[Floats, Floats]:
        return self.score(self.positions), slope(self.score, self.positions) / self.sizes.repeat(self.sizes)

    def _batches(self, means: Floats) -> Iterator[Floats]:
        sizes, (scores, mass) = self.sizes, self._scores_and_slopes
        own_share, starts = self.shares.repeat(sizes), sizes.cumsum() - sizes
        scale = 1 / np.sqrt(sizes * np.maximum(sizes - 1, 1)).repeat(sizes)
        step = max(1, BATCH_ELEMENTS // (8 * len(scores)))
        for start in range(0, len(means), step):
            weight = means[start : start + step].repeat(sizes, axis=1)
            steps = _sums_by(self.ties, weight * mass)
            influence = weight * scores - own_share * (steps.cumsum(axis=1) - steps / 2).take(self.ties, axis=1)
            influence -= (np.add.reduceat(influence, starts, axis=1) / sizes).repeat(sizes, axis=1)
            influence *= scale
            yield influence if self.subjects is None else _sums_by(self.subjects.of_value, influence)


def _sums_by(labels: Ints, rows: Floats) -> Floats:
    return np.array([np.bincount(labels, row) for row in rows])


def effect_tests(effects: Floats, positions: Floats, sizes: Ints, shares: Floats, bases: list[Floats]) -> list[Tests]:
    """Test Cp = 0 for the Wilcoxon effects of one data set, with each of several hypotheses."""
    if len(sizes) * len(positions) <= BATCH_ELEMENTS:
        influence = Influences(tie_groups(positions)[0], positions, sizes, shares, wilcoxon, None).of(
            np.eye(len(sizes))
        )
        covariance = influence @ influence.T
    else:
        covariance = effect_covariance(positions, sizes, shares)
    df = effect_df(positions, sizes)
    usual = stand_ins = [Spread(basis @ covariance @ basis.T, df) for basis in bases]
    # The effects' weighted sum is fixed, so one eigenvalue is 0. If no other is near 0, every contrast has a variance.
    if np.linalg.eigvalsh(covariance)[1] <= NEGLIGIBLE * len(sizes) ** 2:
        overlapping = covariance + least_overlap(effects, sizes, shares)
        stand_ins = [Spread(basis @ overlapping @ basis.T, df) for basis in bases]
    return [quadratic_tests(basis @ effects, *spreads) for basis, *spreads in zip(bases, usual, stand_ins, strict=True)]


def effect_covariance(positions: Floats, sizes: Ints, shares: Floats) -> Floats:
    """Return the covariance matrix of the Wilcoxon effects, working in batches of rows."""
    cells = [np.sort(cell) for cell in np.split(positions, np.cumsum(sizes)[:-1])]
    ordered, owner = np.concatenate(cells), np.repeat(np.arange(len(sizes)), sizes)
    step = max(1, BATCH_ELEMENTS // len(sizes))

    def influences(start: int) -> tuple[Floats, Ints]:
        x, cell = ordered[start : start + step], owner[start : start + step]
        placed = np.array(
            [(np.searchsorted(c, x, "left") + np.searchsorted(c, x, "right")) / (2 * len(c)) for c in cells]
        )
        influence = -placed.T * shares[cell, None]
        influence[np.arange(len(x)), cell] += x
        return influence, cell

    centres = np.zeros((len(sizes), len(sizes)))
    for influence, cell in map(influences, range(0, len(ordered), step)):
        present, first = np.unique(cell, return_index=True)
        centres[present] += np.add.reduceat(influence, first) / sizes[present, None]
    covariance = np.zeros_like(centres)
    for influence, cell in map(influences, range(0, len(ordered), step)):
        scaled = (influence - centres[cell]) / np.sqrt(sizes * (sizes - 1))[cell, None]
        covariance += scaled.T @ scaled
    return covariance


def least_overlap(effects: Floats, sizes: Ints, shares: Floats) -> Floats:
    """Return the covariance had each cell overlapped its neighbour in the order of effects by a single pair.

    It stands in where cells do not overlap at all, and the usual estimate is singular. Cells with equal
    effects are all neighbours, so that their order does not matter.
    """
    tier, _ = tie_groups(effects.round(12))
    pair = (np.abs(tier[:, None] - tier) <= 1) * 2 / np.outer(sizes, sizes).astype(float) ** 2
    np.fill_diagonal(pair, 0)
    return np.diag(pair @ shares**2) - pair * np.outer(shares, shares)


def effect_df(positions: Floats, sizes: Ints) -> Floats:
    """Return the denominator's degrees of freedom, from the variances of overall less within-cell ranks."""
    total = sizes.sum()
    cell = np.arange(len(sizes)).repeat(sizes)
    placements = total * positions - midranks(positions + cell)  # positions are below 1, so this ranks cell by cell
    variances = np.bincount(cell, (placements - (np.bincount(cell, placements) / sizes)[cell]) ** 2) / (sizes - 1)
    return satterthwaite(np.where(variances > (NEGLIGIBLE * total) ** 2, variances, 0) / (total - sizes), sizes - 1)
