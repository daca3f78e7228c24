"""Tell the last observations from what people write below them: notes, totals and means."""

import re
from collections.abc import Sequence

import numpy as np

from rankboot.files.grid import Cell, Row, text_of
from rankboot.files.numbers import looks_like_data, rough_number

FOOT_ROWS = 8  # how many of the last rows are examined
SAMPLED_ROWS = 10_000  # a longer table is not added up
SUMMARY = re.compile(
    r"(\S+ )?(sub)?totals?|(sum|means?|average|median)( \S+)?|avg|std\.? ?dev\.?|summe|gesamt|mittelwert|moyenne"
    r"|promedio|平均|合[計计]",
    re.I,
)


def is_summary_word(cell: Cell) -> bool:
    """Say whether a label is one that heads a total or a mean."""
    return bool(SUMMARY.fullmatch(text_of(cell).rstrip(":.")))


def end_of_data(numbers: Sequence[int], foot: Sequence[Row], one_column: bool) -> int:
    """Count the rows before any notes: lone pieces of text below an empty row. `numbers` are all rows' numbers."""
    end = len(numbers)
    for index, row in zip(range(len(numbers) - 1, 0, -1), reversed(foot), strict=False):
        first, *others = filter(None, map(text_of, row))
        if others or looks_like_data(first) or (one_column and len(first.split()) < 3):
            break
        if numbers[index] > numbers[index - 1] + 1:
            end = index
    return end


def first_summary(numbers: Sequence[int], foot: Sequence[Row], columns: Sequence[list[Cell]]) -> int | None:
    """Return the index of the first of the last rows whose label or values are those of a summary."""
    for index, row in enumerate(foot, len(numbers) - len(foot)):
        label = next(cell for cell in row if text_of(cell))
        if index and is_summary_word(label) and not any(column.count(label) > 1 for column in columns):
            return index
        if 4 <= index < SAMPLED_ROWS and _sums_up(index, columns, set_apart=numbers[index] > numbers[index - 1] + 1):
            return index
    return None


def _sums_up(index: int, columns: Sequence[list[Cell]], set_apart: bool) -> bool:
    """Say whether a row holds the sum or mean of each column above it, and no label that they have.

    One value can be near a mean by chance, so that counts only after an empty row or in several columns at once.
    """
    kinds = []
    for column in columns:
        value, above = rough_number(column[index]), np.array([rough_number(cell) for cell in column[:index]])
        above = above[~np.isnan(above)]
        if np.isnan(value) or len(above) < 4:
            if text_of(column[index]) and column[index] in column[:index]:
                return False
            continue
        slack = 0.02 * above.std()
        is_sum = abs(value - above.sum()) < slack and abs(value) > 2.5 * np.abs(above).max()
        is_mean = abs(value - above.mean()) < slack and value not in above
        kinds.append("sum" if is_sum else "mean" if is_mean else "other")
    return set(kinds) == {"sum"} or (set(kinds) == {"mean"} and (set_apart or len(kinds) > 2))
