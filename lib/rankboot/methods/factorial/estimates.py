"""Relative effects with their confidence limits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from rankboot.core.factorial.margins import flat_parts, logit_limits, small_sample_margins
from rankboot.core.factorial.relative_effects import least_overlap
from rankboot.core.factorial.statistics import NEGLIGIBLE
from rankboot.core.types import Bools, Floats
from rankboot.methods.factorial.design import Design
from rankboot.methods.result import percent
from rankboot.methods.tables import table_of
from rankboot.methods.testing import Testing

CLOSE_ENOUGH = 1.05  # large-sample 95% limits that are this much too narrow still cover 94%


@dataclass(frozen=True)
class Limits:
    """How confidence limits were formed."""

    confidence: float
    logit: bool
    widened: bool = False

    def __str__(self) -> str:
        return f"{percent(self.confidence)} confidence limits"

    @property
    def sentence(self) -> str:
        """The same for a methods section."""
        scale = " from the logit scale" if self.logit else ""
        widened = ", widened for small samples by Student's quantile and a floor under each variance"
        return f"Effects are given with {self}{scale}{widened if self.widened else ''}."


@dataclass(frozen=True)
class Estimates:
    """The weighted means of cell effects that the rows of `means` describe. The first rows are the cells themselves."""

    design: Design
    means: Floats
    testing: Testing
    interval: str = "logit"

    @cached_property
    def limits(self) -> Limits:
        """Only Wilcoxon effects are probabilities, so only they can take the logit scale."""
        logit = self.interval == "logit" and self.design.score_name == "wilcoxon"
        widened = self.testing.method != "asymptotic" and (self._wide > CLOSE_ENOUGH * self._plain).any()
        return Limits(self.testing.confidence, logit, bool(widened))

    def cell_table(self) -> pd.DataFrame:
        """Tabulate the cells."""
        return self.table(self.design.index)

    def table(self, index: pd.Index, first: int = 0) -> pd.DataFrame:
        """Tabulate some of the rows."""
        rows, design = slice(first, first + len(index)), self.design
        counts = (self.means[rows] > 0) @ design.sizes
        se, low, high = np.where(counts > 1, np.array([self._se, *self._bounds])[:, rows], np.nan)
        columns = {"n": counts, "effect": self.means[rows] @ design.moments.means, "se": se, "low": low, "high": high}
        return table_of(columns, index)

    def warnings(self) -> list[str]:
        """Say where the large-sample limits fail outright."""
        if self.testing.method != "asymptotic" or self.design.all_overlap or not self._separated.any():
            return []
        separated, count = self._separated, len(self.design.sizes)
        cells = self.design.named(separated[:count] if separated[:count].any() else self.means[separated].any(axis=0))
        if self.design.score_name != "wilcoxon":
            return [f"The standard error of the effect is estimated as zero for {cells}; ignore its limits."]
        return [
            f"The standard error of the effect is estimated as zero for {cells}, as happens under complete "
            "separation. The limits assume the least overlap that was possible, and are rough."
        ]

    @cached_property
    def _parts(self) -> Floats:
        return self.design.influences.variance_parts(self.means)

    @cached_property
    def _separated(self) -> Bools:
        return self._parts.sum(axis=1) <= (NEGLIGIBLE * np.abs(self.design.moments.means).max()) ** 2

    @property
    def _se(self) -> Floats:
        return np.where(self._separated, 0, np.sqrt(self._parts.sum(axis=1)))

    @cached_property
    def _plain(self) -> Floats:
        design, se = self.design, self._se
        if self._separated.any() and design.score_name == "wilcoxon":
            overlap = least_overlap(design.moments.means, design.sizes, design.shares)
            se = np.where(self._separated, np.sqrt(np.abs(((self.means @ overlap) * self.means).sum(axis=1))), se)
        return special.ndtri((1 + self.testing.confidence) / 2) * se

    @cached_property
    def _wide(self) -> Floats:
        design, units = self.design, self.design.units
        flat = flat_parts(self.means, design.sizes, design.shares, design.score, units)
        fewest = design.sizes[units.cells].min(axis=1)
        return small_sample_margins(self._parts, flat, fewest, design.modal_share, self.testing.confidence)

    @cached_property
    def _bounds(self) -> Floats:
        design, limits = self.design, self.limits
        effect = self.means @ design.moments.means
        margin = np.outer([-1, 1], self._wide if limits.widened else self._plain)
        edge = self.means @ design.shares / 2  # no effect can be nearer than this to 0 or 1
        if not limits.logit:
            bounds = effect + margin
        elif design.subjects and not limits.widened:  # as nparLD does, the logit is of the place between the edges
            inside = np.where(np.minimum(effect, 1 - effect) - edge > 1e-12, edge, 0)
            span = 1 - 2 * inside
            bounds = inside + span * logit_limits((effect - inside) / span, margin / span)
        else:
            bounds = logit_limits(effect, margin)
        if limits.widened and design.score_name == "wilcoxon":
            return np.clip(bounds, np.minimum(edge, effect), np.maximum(1 - edge, effect))
        return bounds
