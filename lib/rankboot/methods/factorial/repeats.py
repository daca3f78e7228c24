"""Notice repeated measures in data that are about to be analysed as independent."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from rankboot.core.types import Ints
from rankboot.methods.columns import without_accents
from rankboot.methods.factorial.subjects import numbered_rows, standardised_residuals
from rankboot.methods.frames import Columns
from rankboot.methods.layout import Layout
from rankboot.methods.spelling import function, setting

SUBJECT_WORDS = re.compile(
    r"(?<![a-z])(id|pid|sid|subj\w*|patient\w*|participant\w*|person|respondent|volunteer|individual|child|student|"
    r"donor|animal|mouse|rat|dog|rater|judge)(?![a-z])"
)
LEAST_SUBJECTS = 3
LEAST_ATTENDANCE = 0.7  # the share of the places, subjects by visits, that are filled
GLANCE = 200  # rows of one cell, among which most other columns already repeat a value
MOST_COLUMNS = 200


def looks_repeated(table: Columns, layout: Layout, *, takes_subject: bool = True) -> tuple[str, ...]:
    """Warn if a column outside the formula identifies rows across a factor's levels.

    Such a column has each value at most once in a cell, and most values in several. Replicates that are numbered from 1
    in every cell have that shape too, so those count only if their name or their correlation says they are subjects.

    Parameters
    ----------
    table, layout
        The user's table, and what `read_layout` made of it.
    takes_subject : bool
        Whether the calling method has a ``subject`` option. If not, the warning points to `rank_anova`.
    """
    labels = table.labels
    named_index = labels.nlevels == 1 and labels.name is not None
    if layout.further or layout.block or len(table.names) + named_index <= len(layout.factors) + 1:
        return ()
    codes = [factor.codes for factor in layout.factors]
    cell = codes[0] if len(codes) == 1 else numbered_rows(np.column_stack(codes))
    glance = (cell == cell[0]).nonzero()[0][:GLANCE]
    rows = glance if layout.kept is None else np.flatnonzero(layout.kept)[glance]
    others: list[tuple[Hashable, Any]] = [
        (name, table[name]) for name in table.names[:MOST_COLUMNS] if name not in layout.used
    ]
    for name, column in [*others, *([(labels.name, labels)] if named_index else [])]:
        values = column if isinstance(column, np.ndarray) else column.array
        if not _all_differ(values[rows]):
            continue
        if across := _varying_factors(str(name), values if layout.kept is None else values[layout.kept], layout, cell):
            remedy = setting("subject", str(name))
            remedy = remedy if takes_subject else f"{remedy} to {function('rank_anova')}"
            return (
                f"Column {name!r} has the same values at different levels of {across}, as if each subject was measured "
                f"more than once. This analysis takes all rows as independent, so its p-values are then wrong. If "
                f"those are the same subjects, give {remedy}.",
            )
    return ()


def _all_differ(values: Any) -> bool:
    try:
        values = np.asarray(values)
        present = (values if values.dtype.kind in "biu" else values[~pd.isna(values)]).tolist()
        fractions = (isinstance(value, float) and not value.is_integer() for value in present)
        return len(set(present)) == len(present) > 1 and not any(fractions)
    except (TypeError, ValueError):  # a column of lists or the like
        return False


def _varying_factors(name: str, values: Any, layout: Layout, cell: Ints) -> str:
    """Name the factors across which a column follows subjects; nothing if it does not."""
    try:
        subject, labels = pd.factorize(pd.Series(values, copy=False))
    except TypeError:
        return ""
    known = subject >= 0
    if not LEAST_SUBJECTS <= len(labels) <= 0.75 * known.sum() or known.mean() < LEAST_ATTENDANCE:
        return ""
    subject, cell, codes = subject[known], cell[known], np.column_stack([f.codes[known] for f in layout.factors])
    if len(np.unique(subject * (cell.max() + 1) + cell)) < 0.95 * len(subject):
        return ""
    a_row = np.empty(len(labels), dtype=np.intp)
    a_row[subject] = np.arange(len(subject))
    varies = (codes != codes[a_row][subject]).mean(axis=0) > 0.1
    visits = numbered_rows(codes[:, varies]).max() + 1
    by_name = SUBJECT_WORDS.search(without_accents(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name))) is not None
    if not by_name and len(subject) < LEAST_ATTENDANCE * len(labels) * visits:
        return ""
    if by_name or not varies.all() or _correlated(layout.response[known], subject, cell):
        return " and ".join(repr(f.name) for f, moves in zip(layout.factors, varies, strict=True) if moves)
    return ""


def _correlated(response: Any, subject: Ints, cell: Ints) -> bool:
    """Say whether subjects differ, at the 1% level of an F test on the ranks."""
    residuals, counts = standardised_residuals(response, cell), np.bincount(subject)
    between, total = (np.bincount(subject, residuals) ** 2 / counts).sum(), residuals @ residuals
    df1, df2 = len(counts) - 1, len(subject) - len(counts) - len(np.unique(cell)) + 1
    return bool(df2 > 0 and total > 0 and special.betainc(df2 / 2, df1 / 2, max(1 - between / total, 0)) < 0.01)
