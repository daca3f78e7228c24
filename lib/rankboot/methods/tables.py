"""Build results' small tables, which by pandas's usual ways take longer than the tests themselves."""

from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from rankboot.methods.columns import few_words


def index_of(labels: Sequence[Any], name: Hashable = None) -> pd.Index:
    """Make an index. Text is the slow kind, so a few words are remembered."""
    if few_words(labels):
        return _words(tuple(labels)).copy(name=name, deep=True)
    return pd.Index(labels, name=name, tupleize_cols=False)


@lru_cache(maxsize=256)
def _words(labels: tuple[str, ...]) -> pd.Index:
    return pd.Index(labels)


def table_of(columns: Mapping[str, Any], index: pd.Index | None = None) -> pd.DataFrame:
    """Make a table of arrays, without copying them.

    Examples
    --------
    >>> table_of({"n": [3, 4]}, index_of(["a", "b"], "group")).to_dict()
    {'n': {'a': 3, 'b': 4}}
    """
    table = pd.DataFrame(dict(enumerate(columns.values())), index=index, copy=False)
    table.columns = index_of(tuple(columns))
    return table
