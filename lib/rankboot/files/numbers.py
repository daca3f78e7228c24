"""Read numbers as people write them. A column has one convention, and an ambiguous one is not guessed."""

import re
from collections.abc import Callable, Sequence

from rankboot.files.grid import Cell, Row, text_of
from rankboot.methods.errors import InputError

MISSING = frozenset({"", "na", "n/a", "nan", "#n/a", "#na", "<na>", "null", "."})
SIGN = re.compile(r"^([-+]?)[$€£¥] ?| ?[%$€£¥]$")
UNIT = re.compile(rf"{SIGN.pattern}|(?<=\d) (?:°|[^\W\d])[\w/]*$")
_PLAIN = str.maketrans("−–’\xa0\u202f\u2009０１２３４５６７８９．，－", "--'   0123456789.,-")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}([{thousands} '])(?:\d{{2,3}}\1)*\d{{3}}"  # pairs of digits are Indian grouping
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def plain(text: str) -> str:
    """Replace the typographic minus, spaces and apostrophe, and full-width digits."""
    return text if text.isascii() else text.translate(_PLAIN)


def marks_that_read(text: str) -> set[str]:
    """Return the decimal marks under which a text is a number.

    Examples
    --------
    >>> [sorted(marks_that_read(text)) for text in ("1,5", "1,500", "1,500.5", "<0.5")]
    [[','], [',', '.'], ['.'], []]
    """
    return {mark for mark, pattern in PATTERNS.items() if pattern.fullmatch(plain(text))}


def looks_like_data(cell: Cell) -> bool:
    """Say whether a cell is a number, or stands where one would."""
    text = text_of(cell)
    return bool(text) and (text.casefold() in MISSING or bool(marks_that_read(SIGN.sub(r"\1", text).lstrip("<> "))))


def mark_in_use(rows: Sequence[Row]) -> str | None:
    """Return the decimal mark that some rows show beyond doubt, if they show just one."""
    shown = {frozenset(marks_that_read(text_of(cell))) for row in rows for cell in row if isinstance(cell, str)}
    certain = [mark for marks in shown if len(marks) == 1 for mark in marks]
    return certain[0] if len(certain) == 1 else None


def to_float(text: str, mark: str) -> float:
    """Convert a text that the pattern for `mark` matches."""
    return float(plain(text).translate(_TO_PYTHON[mark]))


def choose_mark(
    texts: Sequence[str], place: Callable[[str], str], delimiter: str, elsewhere: str | None
) -> tuple[str, str]:
    """Choose a column's decimal mark, and return it with a note if the column alone did not settle it.

    Parameters
    ----------
    texts : sequence of str
        The column's values, each a number under at least one mark.
    place : callable
        Quotes a value with its row, for a message.
    delimiter, elsewhere : str
        The file's delimiter, and the mark that its other columns show.
    """
    misfit = {mark: next((t for t in texts if not p.fullmatch(plain(t))), None) for mark, p in PATTERNS.items()}
    if misfit["."] and misfit[","]:
        raise InputError(
            f"mixes decimal commas and points: {place(misfit['.'])} and {place(misfit[','])}. Write them all one way."
        )
    marked = [text for text in texts if "." in text or "," in text]
    if misfit["."] or misfit[","] or not marked:
        return "," if misfit["."] else ".", ""
    # Every mark is followed by three digits, as in 1.234 or 1,234.
    sign = "." if "." in marked[0] else ","
    has_bare_integers = len(marked) < len(texts)
    if sign == "." and delimiter in (",", "") and elsewhere != ",":
        return ".", ""
    mark = elsewhere
    if mark is None and sign == "," and (delimiter == ";" or (delimiter == "," and has_bare_integers)):
        mark = "," if delimiter == ";" else "."
    if mark is None and sign == "." and delimiter != ";" and not has_bare_integers:
        mark = "."
    if mark is None:
        one, other = (f"{to_float(marked[0], each):.15g}" for each in PATTERNS)
        raise InputError(
            f"has {place(marked[0])}, which could mean {one} or {other}. Give --decimal point or --decimal comma."
        )
    return mark, f"has {place(marked[0])}, which was read as {to_float(marked[0], mark):.15g}; --decimal changes that."
