"""Read one sheet of a workbook: xlsx, xls or ods."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from functools import reduce
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rankboot.files.grid import Cell, Grid, Merged, Remarks, Row
from rankboot.files.header import HEAD_ROWS, names_found
from rankboot.methods.columns import loosely
from rankboot.methods.errors import InputError, listing
from rankboot.methods.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def is_workbook(content: bytes) -> bool:
    """Tell a workbook by its content, whatever its name."""
    return content.startswith((ZIP, COMPOUND))


def read_workbook(content: bytes, sheet: str | None, names: Sequence[str], remarks: Remarks) -> Grid:
    """Read the sheet that is asked for, or else the only one that has data under the wanted `names`."""
    try:
        if content.startswith(ZIP):
            _check_size(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None:
            return _grid(book.get_sheet_by_name(_named(sheet, [each.name for each in sheets])))
        visible = (book.get_sheet_by_name(each.name) for each in sheets if each.visible == SheetVisibleEnum.Visible)
        grids = {each.name: _grid(each) for each in visible if each.end}
    except (CalamineError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError) as error:
        raise InputError(f"The file is not a workbook that can be read; is it damaged or locked? ({error})") from None
    if not grids:
        raise InputError("The workbook is empty.")
    found = {name: max(names_found(row, names) for row in islice(g.rows(), HEAD_ROWS)) for name, g in grids.items()}
    best = [name for name in grids if found[name] == max(found.values())]
    if len(best) > 1:
        raise InputError(f"The sheets {listing(map(repr, best), 12)} all have data. Choose one with --sheet.")
    if len(grids) > 1:
        remarks.notes.append(f"Read the sheet {best[0]!r}, which has the columns.")
    return grids[best[0]]


def _named(sheet: str, names: list[str]) -> str:
    for name in names:
        if loosely(name) == loosely(sheet):
            return name
    if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise InputError(f"There is no sheet {sheet!r}. The sheets are {listing(map(repr, names), 12)}.")


def _grid(sheet: Any) -> Grid:
    cells = sheet.to_python(skip_empty_area=False) if sheet.end else []

    def rows() -> Iterator[Row]:
        return ([c if type(c) in (str, float) else _cell(c) for c in row] for row in cells)

    merged = [
        Merged(left, right, top + 1, bottom + 1) for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
    ]
    return Grid(rows, merged=merged)


def _cell(value: Any) -> Cell:
    return str(value) if isinstance(value, bool | date | time | timedelta) else float(value)


def _check_size(content: bytes) -> None:
    """Refuse what would not fit in memory, such as a sheet with a stray value in its far corner."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > 4 * MAX_FILE_BYTES:
            raise InputError(f"Unpacked, the workbook is past the limit of {4 * MAX_FILE_BYTES // 10**6:,} MB.")
        for name in (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
            with archive.open(name) as part:
                stated = _DIMENSION.findall(part.read(4096))
            if not stated or _area(stated) > MAX_SHEET_CELLS:  # the stated size also counts cells with only a format
                area = _area(_FILLED_CELL.findall(archive.read(name)))
                if area > MAX_SHEET_CELLS:
                    raise InputError(
                        f"A sheet spans {area:,} cells, and the limit is {MAX_SHEET_CELLS:,}. Delete stray values far "
                        "from the table, or save it as CSV."
                    )


def _area(references: list[tuple[bytes, bytes]]) -> int:
    columns = (reduce(lambda n, letter: 26 * n + letter - 64, letters, 0) for letters in {c for c, _ in references})
    return max(columns, default=0) * max((int(row) for _, row in references), default=0)
