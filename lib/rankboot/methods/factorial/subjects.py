"""Read who gave each observation, and which factors vary within subjects."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rankboot.core.factorial.subjects import Subjects
from rankboot.core.ranks import midranks, tie_groups
from rankboot.core.types import Bools, Floats, Ints
from rankboot.methods.columns import Factor, find_column, loosely
from rankboot.methods.errors import InputError, bad_option, listing, too_few
from rankboot.methods.layout import Layout
from rankboot.methods.spelling import either, keyword, setting

NAMES_OF_GROUPS = frozenset(
    ["group", "groups", "grp", "arm", "cohort", "sex", "gender", "genotype", "strain", "species"]
)
MOST_PLACES = 100_000_000  # subjects times visits, attended or not


def read_subjects(
    layout: Layout, cells: Ints, cell_of_row: Ints, between: Any
) -> tuple[Subjects | None, tuple[int, ...], list[str]]:
    """Return the subjects in the order of the rows, the numbers of the factors that vary within them, and warnings.

    There are no subjects if none were named, or if each has one row. `between` names factors whose levels have
    different subjects even where the identifiers repeat. If it is None, identifiers that seem to restart are queried.
    """
    label = layout.further.get("subject")
    if label is None:
        if between is not None:
            raise bad_option("between", f"needs {keyword('subject')}, the column that says whose each value is.")
        return None, (), []
    factors, subject = layout.factors, label.codes
    for factor in _declared(factors, between):
        subject = np.unique(subject * len(factor.levels) + factor.codes, return_inverse=True)[1]
    rows = np.bincount(subject)
    if rows.max() == 1:
        return None, (), []
    a_row = np.empty(len(rows), dtype=np.intp)
    a_row[subject] = np.arange(len(subject))
    varies = [np.bincount(subject, factor.codes != factor.codes[a_row][subject]) > 0 for factor in factors]
    within = tuple(i for i, moved in enumerate(varies) if moved.any())
    if between is None:
        for i in within:
            _check_one_group(label, factors[i], varies[i], rows)
    _check_once(layout, label, subject, cells, cell_of_row)

    group_of_cell = numbered_rows(np.delete(cells, within, axis=1))
    visit_of_cell = numbered_rows(cells[:, within])
    table = np.full((group_of_cell.max() + 1, visit_of_cell.max() + 1), -1)
    table[group_of_cell, visit_of_cell] = np.arange(len(cells))
    if (table < 0).any():
        raise InputError(
            "With repeated measures every group needs the same visits. Cross the factors, as in 'y ~ a * b'."
        )
    if len(rows) * table.shape[1] > MOST_PLACES:
        raise InputError(f"{len(rows):,} subjects at {table.shape[1]:,} visits are too many. Merge some visits.")
    group = group_of_cell[cell_of_row[a_row]]
    group_sizes = np.bincount(group, minlength=len(table))
    if (alone := group_sizes[group] == 1).any():
        row = a_row[alone.argmax()]
        place = ", ".join(f"{f.name} = {f.levels[f.codes[row]]}" for i, f in enumerate(factors) if i not in within)
        raise too_few(
            f"{_called(label, row)} is the only subject{f' in ({place})' if place else ''}. Each group needs two to "
            "estimate its variance.",
            layout.warnings,
        )
    warnings = []
    if between is None and len(within) > 1:
        warnings = [text for i in within if (text := _restarts(layout, label, factors[i], cell_of_row, group))]
    number = group.argsort(kind="stable").argsort()
    return Subjects(number[subject], group_sizes, table), within, warnings


def named_cells(factors: Sequence[Factor], cells: Ints) -> str:
    """Name some cells in a message."""
    return listing(
        "(" + ", ".join(f"{f.name} = {f.levels[code]}" for f, code in zip(factors, cell, strict=True)) + ")"
        for cell in cells
    )


def _declared(factors: Sequence[Factor], between: Any) -> list[Factor]:
    names = [] if between is None else [between] if isinstance(between, str) else between
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise bad_option("between", f"must be a factor's name, or a list of names; got {between!r}.")
    by_name = {factor.name: factor for factor in factors}
    try:
        return [by_name[str(find_column(by_name, name))] for name in names]
    except InputError as error:
        raise bad_option("between", f"must name factors of the formula. {error}") from None


def numbered_rows(levels: Ints) -> Ints:
    """Number the distinct rows in rising order."""
    numbers = np.zeros(len(levels), dtype=np.int64)
    for column in levels.T:
        numbers = tie_groups(numbers * (column.max() + 1) + column)[0]
    return numbers


def _called(label: Factor, row: Any) -> str:
    return f"Subject {label.levels[label.codes[row]]!r} of column {label.name!r}"


def _advice(label: Factor, factor: Factor) -> str:
    same = either(python="between=[]", command_line="--between with no name")
    return (
        f"If each level of {factor.name!r} has its own subjects and {label.name!r} starts again in each, give "
        f"{setting('between', factor.name)}. If the same subjects went through its levels, give {same}."
    )


def _check_one_group(label: Factor, factor: Factor, varies: Bools, rows: Ints) -> None:
    """Refuse a factor that is constant for most subjects who have several rows, but not for all."""
    if varies.sum() <= (rows > 1).sum() / 2:
        own = np.flatnonzero(label.codes == varies.argmax())
        levels = listing(repr(factor.levels[code]) for code in np.unique(factor.codes[own]))
        others = f", and {varies.sum() - 1:,} more are in several" if varies.sum() > 1 else ""
        raise InputError(
            f"{_called(label, own[0])} is in more than one level of {factor.name!r} ({levels}){others}, though most "
            f"subjects are in one. If that is a slip, correct it. {_advice(label, factor)}"
        )


def _check_once(layout: Layout, label: Factor, subject: Ints, cells: Ints, cell_of_row: Ints) -> None:
    place = subject * len(cells) + cell_of_row
    ordered = np.sort(place)
    if len(twice := np.unique(ordered[1:][ordered[1:] == ordered[:-1]])):
        own = np.flatnonzero(place == twice[0])
        others = f", and there are {len(twice) - 1:,} more such repeats" if len(twice) > 1 else ""
        raise InputError(
            f"{_called(label, own[0])} has {len(own)} values in "
            f"{named_cells(layout.factors, cells[cell_of_row[own[:1]]])}{others}. A subject may have one value at each "
            "visit. Put the factor that tells such rows apart into the formula, or keep one value for each."
        )


def _restarts(layout: Layout, label: Factor, factor: Factor, cell_of_row: Ints, group: Ints) -> str:
    """Query a factor that varies within subjects only because each of its levels numbers its subjects afresh.

    Such data have the shape of a crossover study. The factor's name or unequal counts are grounds to refuse them, and
    values that hang together within its levels but not across them are grounds to warn.
    """
    shape = len(label.levels), len(factor.levels)
    place = label.codes * shape[1] + factor.codes
    counts = np.bincount(place, minlength=shape[0] * shape[1]).reshape(shape)
    present = counts > 0
    only_the_last_are_absent = not present.all() and (present[1:] <= present[:-1]).all()
    if loosely(factor.name) in NAMES_OF_GROUPS or (only_the_last_are_absent and not group.any()):
        row = np.flatnonzero(label.codes == present.sum(axis=1).argmax())[0]
        raise InputError(
            f"{_called(label, row)} is in more than one level of {factor.name!r}. {_advice(label, factor)}"
        )
    residuals = standardised_residuals(layout.response, cell_of_row)
    sums = np.bincount(place, residuals, counts.size).reshape(shape)
    inside = ((sums**2).sum() - residuals @ residuals) / max((counts * (counts - 1)).sum(), 1)
    across = (sums.sum(axis=1) ** 2).sum() - (sums**2).sum()
    across /= max((counts.sum(axis=1) ** 2).sum() - (counts**2).sum(), 1)
    if inside > 0.4 and across < inside / 2.5:
        return (
            f"Values with the same {label.name!r} are correlated within each level of {factor.name!r}, but hardly "
            f"across its levels, as if they came from different subjects. {_advice(label, factor)}"
        )
    return ""


def standardised_residuals(response: Floats, cell_of_row: Ints) -> Floats:
    """Return the ranks less their cells' means, scaled to a mean square of 1."""
    ranks = midranks(response)
    residuals = ranks - (np.bincount(cell_of_row, ranks) / np.maximum(np.bincount(cell_of_row), 1))[cell_of_row]
    return residuals / (np.sqrt((residuals**2).mean()) or 1)
