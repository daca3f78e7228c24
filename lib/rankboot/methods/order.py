"""The ``order`` argument: the levels of factors, or the grades of a response, from lowest to highest."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from rankboot.methods.columns import find_column, level_name
from rankboot.methods.errors import InputError, bad_option, listing
from rankboot.methods.tables import index_of

Order: TypeAlias = Mapping[str, Sequence[Any]] | Sequence[Any] | None


def read_order(order: Order, columns: Sequence[str], factors: Sequence[str]) -> dict[str, Any]:
    """Return the order by column. A bare list is that of the only factor."""
    if order is None:
        return {}
    if not isinstance(order, Mapping):
        if len(factors) > 1:
            raise bad_option("order", f"must name its column, as in {{{factors[0]!r}: [...]}}; got {order!r}.")
        return {factors[0]: order}
    try:
        return {str(find_column(columns, name)): levels for name, levels in order.items()}
    except InputError as error:
        raise bad_option("order", f"must name columns of the formula. {error}") from None


def in_order(column: pd.Series, name: str, order: Any) -> pd.Series:
    """Make a column an ordered Categorical. Its values are matched to the order by their text."""
    codes, found = pd.factorize(column)
    present = {level_name(level): level for level in found.tolist()}
    listed = list(order) if pd.api.types.is_list_like(order, allow_sets=False) else []
    given = {level_name(level): level for level in listed}
    if not len(given) == len(listed) or len(present) < len(found) or not present.keys() <= given.keys():
        raise bad_option(
            "order",
            f"must list each level of {name!r} once ({listing(map(repr, sorted(present)), 12)}); got {order!r}.",
        )
    position = {text: i for i, text in enumerate(given)}
    positions = np.array([*(position[text] for text in present), -1])  # a missing value has the code -1
    levels = index_of([present.get(text, level) for text, level in given.items()])
    return pd.Series(pd.Categorical.from_codes(positions[codes], levels, ordered=True), index=column.index)
