"""Take tables and columns from NumPy, pandas, polars and Arrow, so that all behave alike."""

from collections.abc import Hashable, Mapping
from typing import Any, Protocol, TypeAlias, cast

import numpy as np
import pandas as pd

from rankboot.methods.errors import InputError, bad_option
from rankboot.methods.limits import MAX_ROWS

FEW_ROWS = 300  # up to which plain Python has finished before pandas has started


class ArrowTable(Protocol):
    """A polars DataFrame, or an Arrow table or record batch."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Table: TypeAlias = pd.DataFrame | Mapping[str, Any] | np.ndarray | ArrowTable
Column: TypeAlias = pd.Series | np.ndarray  # a bare array saves the cost of a Series


class Columns:
    """Any kind of table, read a column at a time. Plain arrays are not put into a DataFrame."""

    def __init__(self, data: Table) -> None:
        self._table: pd.DataFrame | dict[Hashable, np.ndarray]
        self.labels: pd.Index  # of the rows
        if count := _plain_length(data):
            self._table, self.labels = cast(dict[Hashable, np.ndarray], data), pd.RangeIndex(count)
        else:
            self._table = as_frame(data)
            self.labels = self._table.index
        self.names: list[Hashable] = list(self._table)
        self._positions = {name: position for position, name in enumerate(self.names)}

    def __getitem__(self, name: Hashable) -> Column:
        """Return the last column of that name. It may be the user's own array, and must not be changed."""
        if isinstance(self._table, dict):
            return self._table[name]
        position = self._positions[name]
        if len(self.labels) <= FEW_ROWS and (values := _bare_column(self._table, position)) is not None:
            return values
        return without_arrow(self._table.iloc[:, position])


def _bare_column(table: pd.DataFrame, position: int) -> np.ndarray | None:
    """Go round the making of a Series, which is a quarter of a small test, if this version of pandas allows that."""
    fetch = getattr(table, "_get_column_array", None)
    values: Any = fetch and fetch(position)
    if isinstance(getattr(values, "dtype", None), pd.StringDtype):
        values = values.to_numpy()
    return values if is_plain_array(values) else None


def _plain_length(data: Table) -> int:
    """Return the number of rows in a dict of plain arrays of one length, and 0 for any other table."""
    if type(data) is not dict or not all(map(is_plain_array, data.values())):
        return 0
    lengths = set(map(len, data.values()))
    return lengths.pop() if len(lengths) == 1 and max(lengths) <= MAX_ROWS else 0


def as_frame(data: Table) -> pd.DataFrame:
    """Return any kind of table as a pandas DataFrame with some rows."""
    if not isinstance(data, pd.DataFrame):
        columns = _columns_of(data)
        try:
            data = pd.DataFrame({name: _from_other_library(column) for name, column in columns.items()})
        except ValueError as error:
            raise InputError(f"data must have columns of equal length: {error}.") from None
    if not len(data):
        raise InputError("The data have no rows.")
    check_rows(len(data))
    return data


def is_table(data: object) -> bool:
    """Say whether something has named columns."""
    if isinstance(data, np.ndarray):
        return data.dtype.names is not None
    return isinstance(data, pd.DataFrame | Mapping) or (
        _library(data) in ("polars", "pyarrow") and hasattr(data, "columns") and hasattr(data, "shape")
    )


def is_plain_array(values: object) -> bool:
    """Say whether something is a one-dimensional NumPy array of real numbers, text or objects."""
    return type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "biufUO"


def as_series(values: Any, name: str) -> pd.Series:
    """Wrap a one-dimensional sample, keeping a Series's row labels for messages."""
    values = _from_other_library(values)
    if not isinstance(values, pd.Series):
        flat = pd.api.types.is_list_like(values) and not isinstance(values, set) and not is_table(values)
        if not flat or getattr(values, "ndim", 1) != 1:
            shape = f" of shape {values.shape}" if hasattr(values, "shape") else ""
            raise bad_option(name, f"must be a one-dimensional sample; got a {type(values).__name__}{shape}.")
        values = pd.Series(values)
    check_rows(len(values))
    return without_arrow(values)


def without_arrow(column: pd.Series) -> pd.Series:
    """Convert a column of a type that tells NaN from a missing value, which NumPy does not."""
    kind = column.dtype
    if isinstance(kind, np.dtype):
        return column
    if isinstance(kind, pd.ArrowDtype):
        return _from_arrow(column.array.__arrow_array__()).set_axis(column.index).rename(column.name)
    return column.astype(kind.numpy_dtype) if isinstance(kind, pd.Float32Dtype | pd.Float64Dtype) else column


def check_rows(count: int) -> None:
    """Refuse more rows than the limit."""
    if count > MAX_ROWS:
        raise InputError(f"The data have {count:,} rows, and the limit is {MAX_ROWS:,}.")


def _library(value: object) -> str:
    return type(value).__module__.partition(".")[0]


def _columns_of(data: Any) -> Mapping[Any, Any]:
    if isinstance(data, Mapping):
        return data
    if _library(data) == "polars" and hasattr(data, "collect"):
        raise InputError("data is a polars LazyFrame. Call its collect() first.")
    if not is_table(data):
        kind = type(data).__name__ if _library(data) == "builtins" else f"{_library(data)}.{type(data).__name__}"
        raise InputError(
            "data must be a DataFrame of pandas or polars, an Arrow table, a NumPy structured array or a mapping of "
            f"columns; got a {kind}."
        )
    names = data.dtype.names if isinstance(data, np.ndarray) else getattr(data, "column_names", None) or data.columns
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"More than one column is called {twice[0]!r}. Rename one.")
    return {name: data[name] for name in names}


def _from_other_library(values: Any) -> Any:
    """Convert a column that pandas would misread. Anything else is returned as it is."""
    if isinstance(values, np.ndarray) and values.dtype.names is None:
        if np.ma.isMA(values):
            numeric = values.dtype.kind in "biuf"
            return np.ma.filled(values.astype(float if numeric else object), np.nan)
        if values.dtype.kind == "S":
            return np.strings.decode(values, "utf-8", "replace")
        return values if values.dtype.isnative else values.astype(values.dtype.newbyteorder("="))
    if is_table(values):
        return values
    if _library(values) == "pyarrow" and hasattr(values, "to_pandas"):
        return _from_arrow(values)
    if _library(values) == "polars" and hasattr(values, "to_numpy"):
        return _from_polars(values)
    return values


def _from_arrow(values: Any) -> pd.Series:
    series: pd.Series = values.to_pandas(date_as_object=False)
    if isinstance(series.dtype, pd.CategoricalDtype) and not series.cat.ordered:
        return series.astype(object)  # an Arrow dictionary is a way to store values, and orders nothing
    return series


def _from_polars(values: Any) -> pd.Series:
    plain = values.to_numpy()
    if type(values.dtype).__name__ == "Enum":
        plain = pd.Categorical(plain, values.dtype.categories.to_list(), ordered=True)
    return pd.Series(plain, name=values.name or None)
