"""Apply a formula to a table: the response, the factors and the warnings about them."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.types import Bools, Floats
from rankboot.methods.columns import Factor, complete_rows, find_column, read_factor, read_numbers
from rankboot.methods.errors import InputError, bad_option, listing, too_few
from rankboot.methods.formula import Formula, parse_formula
from rankboot.methods.frames import Column, Columns
from rankboot.methods.frames import Table as Table
from rankboot.methods.order import Order, in_order, read_order


@dataclass(frozen=True)
class Layout:
    """The complete rows of the columns that a formula names, in the table's order. No array is the user's own."""

    formula: Formula
    response: Floats
    factors: tuple[Factor, ...]
    block: Factor | None
    categories: tuple[Any, ...] | None  # of an ordinal response, whose values are then 1, 2, ...
    warnings: tuple[str, ...]
    further: Mapping[str, Factor] = field(default_factory=dict)  # by the option that names each
    kept: Bools | None = None  # which of the table's rows are complete; None if all are
    used: frozenset[Hashable] = frozenset()  # the table's own names for the columns that were read

    def groups(self) -> list[Floats]:
        """Split the response by the levels of the first factor."""
        factor = self.factors[0]
        return np.split(self.response[np.argsort(factor.codes, kind="stable")], np.cumsum(factor.sizes)[:-1])


def read_layout(
    formula: str,
    data: Table | Columns,
    *,
    most_levels: int,
    one_factor: bool = False,
    blocked: bool | None = False,
    ordinal: bool = False,
    order: Order = None,
    further: Mapping[str, str | None] | None = None,
) -> Layout:
    """Read and check the columns that a formula names.

    Parameters
    ----------
    formula : str
        See `parse_formula`.
    data : table
        One row for each observation.
    most_levels : int
        The most levels that a factor may have.
    one_factor : bool
        Whether the method takes exactly one factor.
    blocked : bool or None
        Whether the method needs ``| block`` or refuses it. With None it is optional.
    ordinal : bool
        Whether the method can use an ordered Categorical as its response.
    order : sequence or mapping, optional
        See `read_order`.
    further : mapping, optional
        Grouping columns outside the formula, by the option that names each, as in ``{"subject": "id"}``. An option
        that is None is skipped.
    """
    model = parse_formula(formula)
    if (one_factor and len(model.factors) > 1) or blocked not in (None, model.block is not None):
        shape = "y ~ treatment | block" if blocked else "y ~ group" if one_factor else "y ~ a * b"
        also = " or 'y ~ treatment | block'" if blocked is None else ""
        raise InputError(f"This method needs a formula like {shape!r}{also}; got {formula!r}.")
    table = data if isinstance(data, Columns) else Columns(data)
    grouping = [*model.factors, *([model.block] if model.block else [])]
    names, labels = table.names, table.labels
    found = {name: find_column(names, name) for name in (model.response, *grouping)}
    if len(set(found.values())) < len(found):
        raise InputError(f"The formula {formula!r} names one column twice.")
    orders = read_order(order, list(found), model.factors)
    options = {option: str(name) for option, name in (further or {}).items() if name is not None}
    for option, name in options.items():
        found[name] = _further_column(option, (further or {})[option], names, found.values())
    columns = {name: table[key] for name, key in found.items()}
    for name, levels in orders.items():
        if name == model.response and not ordinal:
            raise bad_option("order", f"cannot grade the response {name!r}: this method needs measurements.")
        columns[name] = in_order(pd.Series(columns[name], index=labels), name, levels)

    column = columns.pop(model.response)
    response = read_numbers(column, f"Column {model.response!r}", ordinal=ordinal, labels=labels)
    missing = {repr(model.response): np.isnan(response)} | {repr(name): _missing(c) for name, c in columns.items()}
    keep, warnings = complete_rows(missing, labels)
    kept = keep if warnings else None
    read = {}
    for name, values in columns.items():
        complete = values if kept is None else values[kept]
        read[name], about_levels = read_factor(complete, name, identifier=name not in grouping)
        warnings += about_levels
        if kept is not None and name in model.factors:
            warnings += _emptied(values, read[name])
    factors = tuple(read[name] for name in model.factors)
    for factor in factors:
        _check_levels(factor, most_levels, warnings)
    kind = column.dtype
    return Layout(
        formula=model,
        response=response if kept is None else response[kept],
        factors=factors,
        block=read[model.block] if model.block else None,
        categories=tuple(kind.categories)
        if ordinal and isinstance(kind, pd.CategoricalDtype) and kind.ordered
        else None,
        warnings=tuple(warnings),
        further={option: read[name] for option, name in options.items()},
        kept=kept,
        used=frozenset(found.values()),
    )


def _missing(column: Column) -> Bools:
    return np.asarray(pd.isna(column if isinstance(column, np.ndarray) else column.array))


def _further_column(option: str, name: object, columns: Iterable[Hashable], taken: Iterable[Hashable]) -> Hashable:
    if not isinstance(name, str | int):
        raise bad_option(option, f"must be the name of a column; got a {type(name).__name__}.")
    try:
        column = find_column(columns, str(name))
    except InputError as error:
        raise bad_option(option, f"must name a column. {error}") from None
    if column in taken:
        raise bad_option(option, f"must name a column that is not in the formula; got {name!r}.")
    return column


def _emptied(column: Column, factor: Factor) -> list[str]:
    """Name the levels that lost every row to missing values. Those of a Categorical are named already."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return []
    lost = sorted(map(repr, set(pd.Series(column).dropna().unique().tolist()) - set(factor.levels)))
    if not lost:
        return []
    return [f"Every value is missing in group{'s' if len(lost) > 1 else ''} {listing(lost)} of {factor.name!r}."]


def _check_levels(factor: Factor, most: int, warnings: list[str]) -> None:
    count = len(factor.levels)
    if count < 2:
        raise too_few(f"Column {factor.name!r} has only the level {factor.levels[0]!r}; a factor needs two.", warnings)
    if count > most:
        raise InputError(
            f"Column {factor.name!r} has {count:,} levels, and the limit is {most:,}. Is it an identifier or a "
            "measurement rather than a factor?"
        )
