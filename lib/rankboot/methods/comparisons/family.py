"""The family of comparisons that is asked for: which groups there are, and which are set against which."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.types import Bools, Floats, Ints
from rankboot.methods.columns import Factor, find_column, level_name
from rankboot.methods.errors import InputError, bad_option, listing
from rankboot.methods.layout import Layout
from rankboot.methods.limits import MAX_GROUPS
from rankboot.methods.oneway.contrasts import read_contrasts
from rankboot.methods.spelling import keyword, setting
from rankboot.methods.tables import index_of


@dataclass(frozen=True)
class Family:
    """Groups in order of their level of `at`, and a row of weights on them for each comparison."""

    term: tuple[int, ...]  # the numbers of its factors
    at: Factor | None
    term_name: str
    levels: tuple[Any, ...]  # of each group
    panel: Ints  # the number of each group's level of `at`
    group_of_row: Ints
    weights: Floats
    names: tuple[str, ...] | None  # of the user's contrasts; None for pairs
    control: Any

    @property
    def all_pairs(self) -> bool:
        """Whether every group is compared with every other at its level of `at`."""
        return self.names is None and self.control is None

    @property
    def pairs(self) -> tuple[Ints, Ints]:
        """The numbers of the two groups in each comparison of a pair."""
        return self.weights.argmax(axis=1), self.weights.argmin(axis=1)

    @property
    def panel_of_comparison(self) -> Ints:
        """The number of each comparison's level of `at`."""
        return self.panel[self.weights.argmax(axis=1)]

    def index(self) -> pd.Index:
        """Label the groups."""
        own = index_of(self.levels, "group")
        return own if self.at is None else pd.MultiIndex.from_arrays([self._at_levels(self.panel), own])

    def labels(self) -> dict[str, Any]:
        """Return the columns that say what each comparison is. A contrast's groups are its two sides."""
        columns: dict[str, Any] = {} if self.at is None else {"at": self._at_levels(self.panel_of_comparison)}
        if self.names is None:
            levels = index_of(self.levels)
            return columns | {"group1": levels[self.pairs[0]], "group2": levels[self.pairs[1]]}
        first, second = ([self._joined(sign * row > 0) for row in self.weights] for sign in (1, -1))
        return columns | {"contrast": self.names, "group1": first, "group2": second}

    def named(self, chosen: Bools) -> str:
        """Name some comparisons in a message."""
        if self.names is not None:
            return listing(dict.fromkeys(repr(self.names[i]) for i in np.flatnonzero(chosen)), 3)
        pairs = zip(*(side[chosen] for side in self.pairs), strict=True)
        return listing(dict.fromkeys(f"{self.levels[a]!r} with {self.levels[b]!r}" for a, b in pairs), 3)

    def _at_levels(self, codes: Ints) -> pd.Index:
        assert self.at is not None
        return index_of(self.at.levels, "at")[codes]

    def _joined(self, chosen: Bools) -> str:
        return ", ".join(level_name(self.levels[i]) for i in np.flatnonzero(chosen))


def read_family(layout: Layout, *, term: Any, at: Any, control: Any, contrasts: Any) -> Family:
    """Form the groups of a term, at each level of another factor if one is named, and their comparisons."""
    if control is not None and contrasts is not None:
        raise InputError(f"Give {keyword('control')} or {keyword('contrasts')}, not both.")
    at_number = None if at is None else _factor_number(layout, "at", at)
    numbers = _read_term(layout, term, at_number)
    factors = [layout.factors[i] for i in ([] if at_number is None else [at_number]) + list(numbers)]
    shape = [len(factor.levels) for factor in factors]
    combination = np.ravel_multi_index([factor.codes for factor in factors], shape)
    present, group_of_row = np.unique(combination, return_inverse=True)
    term_name = ":".join(layout.factors[i].name for i in numbers)
    if len(present) > MAX_GROUPS:
        raise InputError(f"{term_name!r} makes {len(present):,} groups, and the limit is {MAX_GROUPS:,}.")
    codes = np.array(np.unravel_index(present, shape))
    panel = np.zeros(len(present), dtype=np.int64) if at_number is None else codes[0]
    own = zip(
        *([f.levels[c] for c in row] for f, row in list(zip(factors, codes, strict=True))[-len(numbers) :]), strict=True
    )
    levels = tuple(parts[0] if len(parts) == 1 else _path(parts) for parts in own)

    blocks, names = [], []
    for members in (np.flatnonzero(panel == number) for number in np.unique(panel)):
        called, rows = _comparisons(term_name, tuple(levels[i] for i in members), control, contrasts)
        blocks.append(np.zeros((len(rows), len(levels))))
        blocks[-1][:, members] = rows
        names += called
    if not len(weights := np.concatenate(blocks)):
        raise bad_option("at", f"leaves nothing to compare: no level of it has two levels of {term_name!r}.")
    return Family(
        term=numbers,
        at=None if at_number is None else factors[0],
        term_name=term_name,
        levels=levels,
        panel=panel,
        group_of_row=group_of_row,
        weights=weights,
        names=None if contrasts is None else tuple(names),
        control=None if control is None else levels[int(weights[0].argmin())],
    )


def _factor_number(layout: Layout, option: str, name: Any) -> int:
    names = layout.formula.factors
    try:
        return names.index(str(find_column(names, str(name).strip().strip("`"))))
    except InputError:
        raise bad_option(
            option, f"must name a factor of the formula ({listing(map(repr, names), 9)}); got {name!r}."
        ) from None


def _read_term(layout: Layout, term: Any, at: int | None) -> tuple[int, ...]:
    names = layout.formula.factors
    others = tuple(i for i in range(len(names)) if i != at)
    if not others:
        raise bad_option("at", "needs a second factor, in a formula like 'y ~ a * b'.")
    if term is None and len(others) > 1:
        first, second = (names[i] for i in others[:2])
        hint = "" if at is not None else f" Add {setting('at', second)} to compare them at each level of {second!r}."
        raise InputError(
            f"Say whose levels to compare, as in {setting('term', first)}. The factors are "
            f"{listing(map(repr, names), 9)}.{hint}",
            option="term",
        )
    if term is None:
        numbers = others
    else:
        parts = term if isinstance(term, list | tuple) else [term] if term in names else str(term).split(":")
        numbers = tuple(dict.fromkeys(_factor_number(layout, "term", part) for part in parts))
    if at in numbers:
        raise bad_option("at", f"must name a factor outside the term; {names[at]!r} is in it.")
    if not layout.formula.nested:
        return numbers
    if at is not None and at > min(numbers):
        raise bad_option("at", f"must name an outer factor; {names[at]!r} lies within {names[min(numbers)]!r}.")
    return tuple(i for i in range(max(numbers) + 1) if i != at)  # an inner level is known by those around it


def _comparisons(term: str, levels: tuple[Any, ...], control: Any, contrasts: Any) -> tuple[list[str], Floats]:
    if contrasts is not None:
        return read_contrasts(contrasts, levels)
    unit = np.eye(len(levels))
    if control is None:
        first, second = np.triu_indices(len(levels), 1)
        return [], unit[first] - unit[second]
    names = [level_name(level) for level in levels]
    if (wanted := _path(control) if isinstance(control, tuple) else level_name(control)) not in names:
        raise bad_option("control", f"must be a level of {term!r} ({listing(map(repr, names), 12)}); got {control!r}.")
    return [], np.delete(unit, names.index(wanted), axis=0) - unit[names.index(wanted)]


def _path(levels: Sequence[Any]) -> str:
    return "/".join(map(level_name, levels))
