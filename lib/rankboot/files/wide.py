"""Stack a table that has one column for each group."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rankboot.files.grid import Remarks
from rankboot.files.table import FileTable
from rankboot.methods.errors import InputError, listing

IDENTIFIER = re.compile(r"(\w+[ _.])?(id|nr\.?)|no\.|#|subject|participant|patient|replicate|rep", re.I)


def group_names(table: FileTable, others: Sequence[str], remarks: Remarks) -> list[str]:
    """Return the columns that a bare ``--wide`` means: all that the formula does not name."""
    taken = [table.find(name) for name in others]
    groups = [name for name in table.names if name not in taken]
    if table.unnamed:
        remarks.notes.append(f"Column {listing(table.unnamed)} has no heading, so it is not a group.")
    if table.has_numbers_for_names:
        remarks.warnings.append(f"The first row ({listing(groups)}) is taken as the groups' names, not as data.")
    return groups


def refuse_row_numbers(groups: Mapping[str, pd.Series]) -> None:
    """Refuse a group that merely counts the rows."""
    for name, values in groups.items():
        counts_rows = len(values) > 2 and values.dtype.kind == "f" and (np.diff(values) == 1).all()
        if counts_rows or IDENTIFIER.fullmatch(name):
            raise InputError(
                f"Column {name!r} looks like a row number or an identifier. List the groups' columns after --wide."
            )


def stack(groups: Mapping[str, pd.Series], others: Mapping[str, pd.Series], response: str, factor: str) -> pd.DataFrame:
    """Put the groups below one another. With no other column, blanks that end a shorter group are not missing."""
    pieces = []
    for name, values in groups.items():
        piece = pd.DataFrame({response: values, factor: name, **others})
        pieces.append(piece if others else piece.loc[: values.last_valid_index()])
    return pd.concat(pieces)
