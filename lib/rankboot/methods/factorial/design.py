"""Arrange a layout into cells, and score its observations."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.factorial import statistics as factorial
from rankboot.core.factorial.permuted import Scoring
from rankboot.core.factorial.relative_effects import Influences
from rankboot.core.factorial.scores import SCORES, Score, has_steps
from rankboot.core.factorial.soundness import Shape, shape_of
from rankboot.core.factorial.subjects import Subjects
from rankboot.core.ranks import rising_groups
from rankboot.core.types import Floats, Ints
from rankboot.methods.checks import check_choice
from rankboot.methods.errors import InputError, bad_option, counted, listing, too_few
from rankboot.methods.factorial.subjects import named_cells, read_subjects
from rankboot.methods.layout import Layout
from rankboot.methods.limits import MAX_CELLS
from rankboot.methods.spelling import keyword
from rankboot.methods.tables import index_of

LEAST_RATIO = 1.05  # of the largest cell to the smallest; below it, sizes move only p-values that are on the edge


@dataclass(frozen=True)
class Design:
    """The cells in lexicographic order, and the scored observations cell after cell."""

    layout: Layout
    cells: Ints  # a row for each cell, with the number of its level of each factor
    sizes: Ints
    score: Score
    score_name: str
    pseudo: bool
    ties: Ints  # each observation's number among the distinct values, from the lowest
    distinct: Floats
    warnings: tuple[str, ...]
    subjects: Subjects | None = None  # None if every observation is independent
    within: tuple[int, ...] = ()  # the numbers of the factors that vary within subjects

    @cached_property
    def _distinct_positions(self) -> Floats:
        return factorial.tie_positions(self.ties, self.sizes, pseudo=self.pseudo and self.unequal)

    @cached_property
    def scored(self) -> Scoring:
        """The distinct values' scores, and the rule that gives them."""
        positions = self._distinct_positions
        scores = self.score(positions) if self.score_name in SCORES else apply_score(self.score, positions)
        return Scoring(self.score, scores, self.pseudo and self.unequal)

    @cached_property
    def positions(self) -> Floats:
        """Each observation's (R - 1/2)/N."""
        return self._distinct_positions[self.ties]

    @cached_property
    def scores(self) -> Floats:
        """Each observation's score."""
        return self.scored.scores[self.ties]

    @cached_property
    def moments(self) -> factorial.Moments:
        """The cells' effects, and their sums of squares."""
        return factorial.cell_moments(self.scores, self.sizes)

    @cached_property
    def influences(self) -> Influences:
        """The source of the effects' variances, whether or not a hypothesis holds."""
        return Influences(self.ties, self.positions, self.sizes, self.shares, self.score, self.subjects)

    @cached_property
    def modal_share(self) -> float:
        """The share of the observations that have the commonest value."""
        return float(np.bincount(self.ties).max() / len(self.ties))

    @property
    def constant_scores(self) -> bool:
        """Whether all values have one score. Wilcoxon's scores rise with the values, which are not all equal."""
        return self.score_name != "wilcoxon" and self.scored.constant

    @property
    def _size_ratio(self) -> float:
        sizes: list[int] = self.sizes.tolist()
        return max(sizes) / min(sizes)

    @cached_property
    def unequal(self) -> bool:
        """Whether the cells differ in size."""
        return self._size_ratio > 1

    @cached_property
    def unbalanced(self) -> bool:
        """Whether the cells differ enough in size to matter."""
        return self._size_ratio > LEAST_RATIO

    @property
    def all_overlap(self) -> bool:
        """Whether each cell has a value below one of every other cell."""
        ends = self.sizes.cumsum()
        return bool(self.ties[ends - self.sizes].max() < self.ties[ends - 1].min())

    @cached_property
    def shape(self) -> Shape:
        """How tied and how skewed the scores are."""
        return shape_of(self.scores, self.modal_share)

    @property
    def within_names(self) -> tuple[str, ...]:
        """The factors that vary within subjects."""
        return tuple(self.layout.factors[i].name for i in self.within)

    @property
    def between_names(self) -> tuple[str, ...]:
        """The other factors."""
        return tuple(factor.name for i, factor in enumerate(self.layout.factors) if i not in self.within)

    @cached_property
    def units(self) -> Subjects:
        """The subjects, or else the observations as subjects with one visit."""
        return self.subjects or Subjects.independent(self.sizes)

    def with_pseudo_ranks(self) -> "Design":
        """Return the same data, with every cell weighted equally."""
        return replace(self, pseudo=True)

    @property
    def shares(self) -> Floats:
        """Each cell's share of the reference distribution."""
        return factorial.cell_weights(self.sizes, pseudo=self.pseudo)

    @property
    def index(self) -> pd.Index:
        """The cells' levels."""
        factors = self.layout.factors
        if len(factors) == 1:
            return index_of(factors[0].levels, factors[0].name)
        levels = [index_of(f.levels, f.name)[codes] for f, codes in zip(factors, self.cells.T, strict=True)]
        return pd.MultiIndex.from_arrays(levels)

    @property
    def scoring(self) -> str:
        """The scores and ranks, in words."""
        return scoring_name(self.score_name, pseudo=self.pseudo)

    def named(self, chosen: Any) -> str:
        """Name some cells in a message."""
        return named_cells(self.layout.factors, self.cells[chosen])


def read_design(layout: Layout, scores: str | Score, ranks: str, *, least: int, between: Any = None) -> Design:
    """Form the cells, each of at least `least` observations, and score the response.

    A layout that was read with ``further={"subject": ...}`` gives repeated measures; see `read_subjects` for `between`.
    """
    score, score_name = read_score(scores)
    pseudo = check_choice("ranks", ranks, ("mid", "pseudo")) == "pseudo"
    cells, cell_of_row = _nested_cells(layout) if layout.formula.nested else _crossed_cells(layout)
    sizes = np.bincount(cell_of_row, minlength=len(cells))
    subjects, within, about_subjects = read_subjects(layout, cells, cell_of_row, between)
    _check_sizes(layout, cells, sizes, least if subjects is None else 2, repeated=subjects is not None)
    rows, ties, distinct = _ranked(layout.response, cell_of_row)
    if len(distinct) == 1:
        raise InputError(f"All values of column {layout.formula.response!r} are equal, so there is nothing to rank.")
    warnings = (*layout.warnings, *about_subjects)
    if score_name == "normal" and len(distinct) < len(ties):
        warnings += (
            f"Column {layout.formula.response!r} has ties. The theory for normal scores covers continuous data only; "
            "that for Wilcoxon scores allows ties.",
        )
    subjects = subjects and replace(subjects, of_value=subjects.of_value[rows])
    design = Design(layout, cells, sizes, score, score_name, pseudo, ties, distinct, warnings, subjects, within)
    if design.constant_scores:
        raise InputError(f"All values of column {layout.formula.response!r} have the same {score_name} score.")
    if callable(scores) and has_steps(score):
        step = "The score function has a step, and the theory needs a smooth one. Ignore the effects' limits."
        return replace(design, warnings=(*warnings, step))
    return design


def _ranked(response: Floats, cell_of_row: Ints) -> tuple[Ints, Ints, Floats]:
    """Sort the rows by cell and then by value; return them, their numbers among the distinct values, and those."""
    order, ties = rising_groups(response)
    distinct = np.empty(ties[-1] + 1)
    distinct[ties] = response[order]
    by_cell = cell_of_row.astype(np.int16)[order].argsort(kind="stable")
    return order[by_cell], ties[by_cell], distinct


def scoring_name(score_name: str, *, pseudo: bool) -> str:
    """Put scores and ranks into words."""
    name = {"wilcoxon": "Wilcoxon", "mood": "Mood"}.get(score_name, score_name)
    return f"{name} scores of {'pseudo' if pseudo else 'mid'}-ranks"


def read_score(scores: str | Score) -> tuple[Score, str]:
    """Return a score function and its name."""
    if callable(scores):
        return lambda u: np.asarray(scores(u), dtype=float), "user-defined"
    return SCORES[check_choice("scores", scores, SCORES)], scores


def apply_score(score: Score, positions: Floats) -> Floats:
    """Apply a score function that a user may have written."""
    try:
        with np.errstate(all="ignore"):
            scores = score(positions.copy())
    except (TypeError, ValueError) as error:
        raise bad_option("scores", f"must take an array of numbers in (0, 1), but raised: {error}") from error
    if scores.shape != positions.shape or not np.isfinite(scores).all():
        raise bad_option("scores", "must return one finite number for each element of an array of numbers in (0, 1).")
    return scores


def _crossed_cells(layout: Layout) -> tuple[Ints, Ints]:
    shape = [len(factor.levels) for factor in layout.factors]
    _check_count(layout, math.prod(shape))
    cell_of_row = np.ravel_multi_index([factor.codes for factor in layout.factors], shape)
    return np.indices(shape).reshape(len(shape), -1).T, cell_of_row


def _nested_cells(layout: Layout) -> tuple[Ints, Ints]:
    cell_of_row = np.zeros(len(layout.response), dtype=np.int64)
    for factor in layout.factors:
        _, first, cell_of_row = np.unique(
            cell_of_row * len(factor.levels) + factor.codes, return_index=True, return_inverse=True
        )
    _check_count(layout, len(first))
    return np.column_stack([factor.codes[first] for factor in layout.factors]), cell_of_row


def _check_count(layout: Layout, count: int) -> None:
    if count > MAX_CELLS:
        sizes = listing((f"{factor.name!r} ({len(factor.levels):,} levels)" for factor in layout.factors), 9)
        raise InputError(f"{sizes} make {count:,} cells, and the limit is {MAX_CELLS:,}. Is one an identifier?")


def _check_sizes(layout: Layout, cells: Ints, sizes: Ints, least: int, *, repeated: bool) -> None:
    if sizes.min() >= least:
        return
    if repeated:
        count, short = ("No subject", sizes == 0) if sizes.min() == 0 else ("Only one subject", sizes == 1)
        raise too_few(
            f"{count} has a value in {named_cells(layout.factors, cells[short])}. Each group needs two subjects at "
            "every visit; leave out or merge that visit or group.",
            layout.warnings,
        )
    if empty := int((sizes == 0).sum()):
        raise too_few(
            f"The design has {counted(empty, 'empty cell')}: {named_cells(layout.factors, cells[sizes == 0])}. Crossed "
            "factors need every combination of levels; if one factor lies within another, write 'y ~ a / b'.",
            layout.warnings,
        )
    raise too_few(
        f"There is only one observation in {named_cells(layout.factors, cells[sizes < least])}. Each cell needs two to "
        f"estimate its variance. If a factor names the subjects, take it out of the formula and give it as "
        f"{keyword('subject')}. For one observation a cell in blocks, use the Mack-Skillings test.",
        layout.warnings,
    )
