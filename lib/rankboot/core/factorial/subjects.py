"""Repeated measures: who gave each observation, and the tests that allow for it.

The statistics are those of Noguchi, Gel, Brunner and Konietschke, "nparLD: an R software package for the nonparametric
analysis of longitudinal data in factorial experiments". A *group* is a combination of the factors between subjects,
and a *visit* one of those within subjects. Observations come cell after cell.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any

import numpy as np
from scipy import special

from rankboot.core.factorial.statistics import NEGLIGIBLE, Moments, Tests, satterthwaite
from rankboot.core.types import Floats, Ints


@dataclass(frozen=True)
class Subjects:
    """The subjects, numbered group after group. Each has at most one observation at each visit."""

    of_value: Ints  # each observation's subject
    group_sizes: Ints
    cells: Ints  # the cell of each group (row) at each visit (column)

    @classmethod
    def independent(cls, sizes: Ints) -> "Subjects":
        """Make each observation a subject, and each cell a group with one visit."""
        return cls(np.arange(sizes.sum()), sizes, np.arange(len(sizes))[:, None])

    @property
    def count(self) -> int:
        """The number of subjects."""
        return int(self.group_sizes.sum())

    @property
    def visit_of_cell(self) -> Ints:
        """Each cell's visit."""
        return np.argsort(self.cells.ravel()) % self.cells.shape[1]

    @property
    def group_of_cell(self) -> Ints:
        """Each cell's group."""
        return np.argsort(self.cells.ravel()) // self.cells.shape[1]

    @cached_property
    def group_rows(self) -> list[slice]:
        """Each group's subjects."""
        return list(starmap(slice, pairwise([0, *self.group_sizes.cumsum().tolist()])))

    def table(self, values: Any, sizes: Ints, missing: float) -> Any:
        """Lay values out with a row for each subject and a column for each visit."""
        table = np.full((self.count, self.cells.shape[1]), missing, dtype=values.dtype)
        table[self.of_value, np.repeat(self.visit_of_cell, sizes)] = values
        return table

    def by_group(self, rows: Any) -> list[Any]:
        """Split an array with a row for each subject."""
        return [rows[part] for part in self.group_rows]

    def compares_visits(self, basis: Floats) -> bool:
        """Say whether a hypothesis weights some group's visits differently."""
        return bool(np.ptp(basis[:, self.cells], axis=2).max() > 1e-9)


def null_covariance(scores: Floats, moments: Moments, subjects: Subjects) -> Floats:
    """Return the covariance of the cells' score means, as it is when CF = 0.

    Each entry uses all subjects who have both visits, so with missing visits it may have negative eigenvalues.
    """
    sizes = moments.sizes
    residuals = subjects.table(scores - np.repeat(moments.means, sizes), sizes, 0)
    seen = subjects.table(np.ones(len(scores)), sizes, 0)
    covariance = np.zeros((len(sizes), len(sizes)))
    for cells, part, there in zip(subjects.cells, subjects.by_group(residuals), subjects.by_group(seen), strict=True):
        divisor = np.outer(sizes[cells] - 1, sizes[cells] - 1) + there.T @ there - 1
        covariance[np.ix_(cells, cells)] = part.T @ part / np.maximum(divisor, 1)
    return covariance


def repeated_tests(
    effects: Floats, covariance: Floats, stand_in: Floats, basis: Floats, subjects: Subjects, parts: Floats
) -> Tests:
    """Test one hypothesis, with Box's denominator degrees of freedom if it is between subjects, and else infinite ones.

    `parts` are the groups' shares in the variance of the contrasts. The variances `stand_in` are used if it has none.
    """
    contrasts, spread = basis @ effects, basis @ covariance @ basis.T
    vanishes = np.trace(spread) <= NEGLIGIBLE * np.trace(covariance) + NEGLIGIBLE * stand_in.sum()
    if vanishes:
        spread = (basis * stand_in) @ basis.T

    def wald() -> Floats:
        return np.maximum(contrasts @ np.linalg.pinv(spread, rcond=1e-10, hermitian=True) @ contrasts, 0)

    trace = np.trace(spread)
    statistic, df1 = contrasts @ contrasts / trace, np.maximum(trace**2 / (spread**2).sum(), 1)
    if subjects.compares_visits(basis):
        df2, pvalue = np.array(np.inf), special.chdtrc(df1, df1 * statistic)
    else:
        df2 = satterthwaite(np.zeros_like(parts) if vanishes else parts, subjects.group_sizes - 1)
        pvalue = special.fdtrc(df1, df2, statistic)
    return Tests(statistic, df1, df2, pvalue, vanishes, len(basis), wald)


def group_parts(covariance: Floats, basis: Floats, subjects: Subjects) -> Floats:
    """Split the total variance of some contrasts between the groups, for a covariance with a block for each."""
    return ((basis @ covariance) * basis).sum(axis=0)[subjects.cells].sum(axis=1)


def least_variances(scores: Floats, sizes: Ints) -> Floats:
    """Return each mean's variance had its cell been constant, but for one value the least step away."""
    steps = np.diff(np.unique(scores))
    return (steps[steps > NEGLIGIBLE * np.abs(scores).max()].min() / sizes) ** 2
