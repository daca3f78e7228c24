"""Turn users' columns into arrays: find them by name, read numbers and levels, and report missing rows."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.decimals import restore_decimals
from rankboot.core.types import Bools, Floats, Ints
from rankboot.methods.checks import check_numbers
from rankboot.methods.errors import InputError, bad_option, counted, listing
from rankboot.methods.frames import FEW_ROWS, Column, check_rows, is_plain_array, without_arrow
from rankboot.methods.frames import as_series as as_series
from rankboot.methods.spelling import keyword

REMEMBERED_LEVELS = 100  # a simulation sorts the same few labels at every call


@dataclass(frozen=True)
class Factor:
    """A grouping column: its levels in order, and the number of each observation's level."""

    name: str
    levels: tuple[Any, ...]
    codes: Ints
    alphabetical: bool = False  # the order of the levels is only that of their names

    @property
    def sizes(self) -> Ints:
        """The number of observations at each level."""
        return np.bincount(self.codes, minlength=len(self.levels))


def loosely(text: object) -> str:
    """Reduce a name to what stays the same under changes of case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())


def find_column(columns: Iterable[Hashable], name: str) -> Hashable:
    """Find the column with a name: exactly, or else the only one that matches but for case or accents."""
    columns = list(columns)
    for key in (str, loosely, without_accents):
        wanted = key(name)
        found = [column for column in columns if key(column) == wanted]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"More than one column is called {name!r}: {listing(map(repr, found))}. Rename one.")
    names = [str(column) for column in columns]
    close = difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"There is no column {name!r}. The columns are {listing(map(repr, names), 12)}.{hint}")


def without_accents(text: object) -> str:
    """Reduce a name as `loosely` does, and drop its accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", loosely(text)) if not unicodedata.combining(c))


def read_numbers(column: Column, name: str, *, ordinal: bool = False, labels: pd.Index | None = None) -> Floats:
    """Read a column as finite numbers, with NaN where a value is missing.

    With `ordinal`, an ordered Categorical is read as the positions of its values, from 1. Errors name rows by `labels`,
    if those are given.
    """
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        values = np.array(column if isinstance(column, np.ndarray) else column.to_numpy(), dtype=float)
        if column.dtype.kind != "f":
            return values
        if not np.isinf(values).any():
            return restore_decimals(values)
    column = without_arrow(pd.Series(column))
    if isinstance(column.dtype, pd.CategoricalDtype):
        if column.cat.ordered and ordinal:
            return np.where(column.isna(), np.nan, column.cat.codes.to_numpy() + 1.0)
        column = column.astype(object)
    if column.dtype.kind in "cmM":
        raise bad_option(name, f"must hold real numbers; it holds values of type {column.dtype}.")
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    unreadable = ~np.isfinite(values) & column.notna().to_numpy()
    if unreadable.any():
        first = int(np.argmax(unreadable))
        others = f" (and in {counted(int(unreadable.sum()) - 1, 'other row')})" if unreadable.sum() > 1 else ""
        advice = f" For a response in words, give their order with {keyword('order')}." if ordinal else ""
        raise bad_option(
            name,
            f"must hold finite numbers, but has {str(column.iloc[first])!r} in row "
            f"{(column.index if labels is None else labels)[first]}{others}.{advice}",
        )
    return restore_decimals(values)


def complete_rows(missing: Mapping[str, Bools], labels: pd.Index) -> tuple[Bools, list[str]]:
    """Mark the rows that have a value in every column, with a warning about those that do not."""
    keep = ~reduce(np.logical_or, missing.values())
    if keep.all():
        return keep, []
    positions = "; ".join(
        f"{name} in row{'s' if gaps.sum() > 1 else ''} {listing(labels[gaps].unique())}"
        for name, gaps in missing.items()
        if gaps.any()
    )
    if not keep.any():
        raise InputError(f"Every row has a missing value: {positions}.")
    return keep, [f"Left out {counted(int((~keep).sum()), 'row')} of {len(keep):,} for missing values: {positions}."]


def read_sample(values: Any, name: str = "sample", *, least: int = 2) -> tuple[Floats, list[str]]:
    """Read one sample of finite numbers, leaving out missing values with a warning."""
    column = values if is_plain_array(values) else as_series(values, name)
    check_rows(len(column))
    if isinstance(column, pd.Series) and isinstance(column.name, str):
        name = f"{name} ({column.name})"
    numbers = read_numbers(column, name)
    warnings: list[str] = []
    if (missing := np.isnan(numbers)).any():
        keep, warnings = complete_rows({name: missing}, pd.Series(column).index)
        numbers = numbers[keep]
    if len(numbers) < least:
        raise bad_option(name, f"needs at least {counted(least, 'observation')}; got {len(numbers)}.")
    return numbers, warnings


def read_factor(column: Column, name: str, *, identifier: bool = False) -> tuple[Factor, list[str]]:
    """Read a column without missing values as levels.

    A Categorical keeps its order. Other levels are sorted, with numbers inside words sorted as numbers. The levels of
    an `identifier` are many and their order means nothing, so they are sorted as plain text, which is quicker.
    """
    codes, levels = _factorize(column)
    warnings = []
    alphabetical = False
    if isinstance(column, pd.Series) and isinstance(column.dtype, pd.CategoricalDtype):
        categories = column.dtype.categories  # astype("category") sorts them, which is no order of the user's
        order = np.argsort(levels)
        present, levels = set(levels), categories.take(levels).tolist()
        alphabetical = not column.dtype.ordered and categories.is_monotonic_increasing and _has_words(levels)
        if len(present) < len(categories):
            unused = [level for code, level in enumerate(categories.tolist()) if code not in present]
            warnings.append(f"{name!r} has no observations of {listing(map(repr, unused))}, so they are left out.")
        alike = _lookalikes(levels)
    elif column.dtype.kind in "biufmM":
        order, alike = np.array(sorted(range(len(levels)), key=levels.__getitem__), dtype=np.int64), []
    elif identifier and len(levels) > REMEMBERED_LEVELS:
        order, alike = np.argsort(np.array([str(level) for level in levels], dtype=object)), _lookalikes(levels)
    else:
        order, alphabetical, alike = (_remembered_order if few_words(levels) else _text_order)(tuple(levels))
    if alike:
        warnings.append(
            f"Levels of {name!r} differ only in case, spaces or a stop, and are treated as different: {listing(alike)}."
        )
    return Factor(name, tuple(levels[i] for i in order.tolist()), order.argsort()[codes], alphabetical), warnings


def few_words(levels: Sequence[Any]) -> bool:
    """Say whether levels can be a cache's key. Numbers cannot, since 1, 1.0 and True are equal."""
    return len(levels) <= REMEMBERED_LEVELS and all(type(level) is str for level in levels)


def _factorize(column: Column) -> tuple[Ints, list[Any]]:
    """Number the values in order of appearance. The values of a Categorical are its codes."""
    values: Any = column if isinstance(column, np.ndarray) else column.array
    if isinstance(values, pd.Categorical):
        values = values.codes
    elif isinstance(column.dtype, np.dtype) and column.dtype.kind not in "mM":
        values = np.asarray(values)
    if len(values) <= FEW_ROWS:
        listed = values.tolist()
        numbers = {value: number for number, value in enumerate(dict.fromkeys(listed))}
        return np.fromiter(map(numbers.__getitem__, listed), np.int64, len(listed)), list(numbers)
    numbered, found = pd.factorize(values)
    return numbered, found.tolist()


def _text_order(levels: tuple[Any, ...]) -> tuple[Ints, bool, list[str]]:
    """Return the order of some levels, whether it is only the alphabet's, and those that look alike."""
    order = np.array(sorted(range(len(levels)), key=lambda i: _natural_order(levels[i])), dtype=np.int64)
    return order, _has_words(levels), _lookalikes(levels)


_remembered_order = lru_cache(maxsize=256)(_text_order)


def _has_words(levels: Iterable[Any]) -> bool:
    return any(isinstance(level, str) and _natural_order(level)[0] for level in levels)


def _natural_order(level: object) -> tuple[object, ...]:
    text = loosely(level)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text):
        return (0, float(text), str(level))
    parts = re.split(r"(\d+(?:\.\d+)?)", text)
    return (1, [float(part) if i % 2 else part for i, part in enumerate(parts)], str(level))


def _lookalikes(levels: Iterable[Any]) -> list[str]:
    spellings = defaultdict(list)
    for level in levels:
        spellings[loosely(level).replace(" ", "").rstrip(".,;")].append(level)
    return [" / ".join(map(repr, same)) for same in spellings.values() if len(same) > 1]


def level_name(level: object) -> str:
    """Write a level as a user would name it, so that 1 names the level 1.0."""
    return f"{level:.15g}" if isinstance(level, float) else str(level)


def by_level(name: str, values: Any, levels: tuple[Any, ...], *, default: float | None = None) -> Floats:
    """Read one number for each level, given in the levels' order or as a mapping from level to number."""
    if isinstance(values, Mapping | pd.Series):
        given = {level_name(level): value for level, value in values.items()}
        names = list(map(level_name, levels))
        if unknown := [level for level in given if level not in names]:
            raise bad_option(
                name, f"names {listing(map(repr, unknown))}, but the levels are {listing(map(repr, names), 12)}."
            )
        if default is None and (absent := [level for level in names if level not in given]):
            raise bad_option(name, f"has no value for {listing(map(repr, absent))}.")
        values = [given.get(level, default) for level in names]
    numbers = check_numbers(name, values)
    if numbers.shape != (len(levels),):
        raise bad_option(
            name, f"needs one number for each of the {len(levels)} levels ({listing(levels, 12)}); got {numbers.size}."
        )
    return numbers
