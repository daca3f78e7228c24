"""Read a one-way layout as sorted groups, and name its pairs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.monte_carlo import significant
from rankboot.core.types import Bools, Floats, Ints
from rankboot.methods.errors import InputError, listing, too_few
from rankboot.methods.layout import Layout, Table, read_layout
from rankboot.methods.letters import compact_letters
from rankboot.methods.limits import MAX_GROUPS
from rankboot.methods.order import Order
from rankboot.methods.tables import index_of, table_of

PLOTTED_POINTS = 150
DWARFED_UNDER = 8
ROUNDING = 4 * np.finfo(float).eps
WIDEST_RATIO = 1e100  # between the groups' ranges; their squares must fit in a float


@dataclass(frozen=True)
class GroupSummary:
    """What a result keeps of its data, for its text and its plot."""

    response: str
    factor: str
    levels: tuple[Any, ...]
    points: tuple[Floats, ...]  # evenly spaced order statistics of each group
    categories: tuple[Any, ...] | None


@dataclass(frozen=True)
class Groups:
    """The sorted observations at each level of a factor."""

    summary: GroupSummary
    ordered: list[Floats]
    warnings: tuple[str, ...]
    alphabetical: bool  # whether nothing but their spelling put the levels in order

    @cached_property
    def sizes(self) -> Ints:
        """The number of observations in each group."""
        return np.array([len(group) for group in self.ordered])

    @property
    def constant(self) -> Bools:
        """Whether each group has one value only."""
        return np.array([group[0] == group[-1] for group in self.ordered])

    @property
    def dwarfed(self) -> Bools:
        """Whether each group is small, and another so much larger that its own poor variance decides their pair."""
        return (self.sizes < DWARFED_UNDER) & (10 * self.sizes <= self.sizes.max())

    def named(self, chosen: Bools) -> str:
        """Name some groups for a message, as in "groups 'a' and 'b' of 'dose'"."""
        names = [repr(self.summary.levels[i]) for i in np.flatnonzero(chosen)]
        return f"group{'s' if len(names) > 1 else ''} {listing(names)} of {self.summary.factor!r}"

    def require_size(self, least: int, purpose: str) -> None:
        """Refuse groups with fewer than `least` observations."""
        small = self.sizes < least
        if small.any():
            raise too_few(
                f"Too few observations in {self.named(small)} ({listing(self.sizes[small])}): {purpose} needs at "
                f"least {least:,} in each.",
                self.warnings,
            )

    def rescaled(self) -> tuple[list[Floats], float]:
        """Return the groups in a unit in which squares neither overflow nor vanish, and that unit.

        It is a power of two, so that no digit changes. At least one group must vary.
        """
        half_ranges = np.array([group[-1] / 2 - group[0] / 2 for group in self.ordered])
        narrowest = float(half_ranges[half_ranges > 0].min(initial=np.finfo(float).max))
        if (huge := half_ranges / WIDEST_RATIO > narrowest).any():
            raise InputError(
                f"The range of {self.named(huge)} is over {WIDEST_RATIO:g} times another group's. Is one of its "
                "values a code for a missing one?"
            )
        unit = math.ldexp(0.5, math.frexp(narrowest)[1])
        return [group / unit for group in self.ordered], unit

    def pair_table(self, **columns: Floats) -> pd.DataFrame:
        """Tabulate values that are in the order of ``np.triu_indices``."""
        levels = index_of(self.summary.levels)
        first, second = np.triu_indices(len(levels), 1)
        return table_of({"group1": levels[first], "group2": levels[second], **columns})

    def group_table(self, **columns: Iterable[Any]) -> pd.DataFrame:
        """Tabulate one value for each group, after its size."""
        return pd.DataFrame({"n": self.sizes, **columns}, index=index_of(self.summary.levels, "group"))

    def lettered_table(self, pvalues: Floats, alpha: float, rising: Floats, **columns: Iterable[Any]) -> pd.DataFrame:
        """Add letters to `group_table`, from each pair's p-value and in the order of `rising`."""
        return self.group_table(**columns, letters=compact_letters(significant(pvalues, alpha), rising))


def without_noise(values: Floats, magnitudes: Floats) -> Floats:
    """Set to 0 what is only the rounding error left by adding numbers of these magnitudes.

    Examples
    --------
    >>> without_noise(np.array([0.1 + 0.2 - 0.3, 1e-9]), np.array([0.6, 0.6])).tolist()
    [0.0, 1e-09]
    """
    return np.where(np.abs(values) <= ROUNDING * magnitudes, 0.0, values)


def read_groups(formula: str, data: Table, *, ordinal: bool = False, order: Order = None) -> Groups:
    """Read ``y ~ group``. Sorting each group makes every result independent of the order of the rows."""
    layout = read_layout(formula, data, most_levels=MAX_GROUPS, one_factor=True, ordinal=ordinal, order=order)
    factor = layout.factors[0]
    ordered = [np.sort(group) for group in layout.groups()]
    summary = summarise_groups(layout, factor.name, factor.levels, ordered)
    return Groups(summary, ordered, layout.warnings, factor.alphabetical)


def summarise_groups(layout: Layout, factor: str, levels: tuple[Any, ...], ordered: Iterable[Floats]) -> GroupSummary:
    """Keep of each sorted group as many values as a plot can show."""
    points = tuple(
        x if len(x) <= PLOTTED_POINTS else x[np.linspace(0, len(x) - 1, PLOTTED_POINTS).round().astype(int)]
        for x in ordered
    )
    return GroupSummary(layout.formula.response, factor, levels, points, layout.categories)
