"""What every kind of file is reduced to: rows of cells, and a record of what was assumed in reading them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = str | float  # only a workbook has cells that are already numbers
Row: TypeAlias = Sequence[Cell]


@dataclass(frozen=True)
class Dialect:
    """The options that settle how a file is read. What is None is detected."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    missing: Sequence[str] = ()


class Merged(NamedTuple):
    """Merged cells: their columns, from 0, and their rows, from 1."""

    left: int
    right: int
    top: int
    bottom: int


@dataclass(frozen=True)
class Grid:
    """A file's rows from its first, empty ones included, so that they count as a spreadsheet shows them."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""  # none in a workbook
    merged: Sequence[Merged] = ()
    quotes_first_cell: bool = False  # as R does its row names


@dataclass
class Remarks:
    """Notes say how a file was read. Warnings may bear on the result, and travel with it."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def text_of(cell: Cell) -> str:
    """Return a cell as it reads, without stray spaces."""
    return cell.strip().strip("\ufeff\u200b") if isinstance(cell, str) else f"{cell:.15g}"


def is_empty(row: Row) -> bool:
    """Say whether a row shows nothing."""
    starts_with_a_value = row and isinstance(first := row[0], str) and first[:1].isalnum()  # the usual case, and quick
    return not starts_with_a_value and not any(map(text_of, row))
