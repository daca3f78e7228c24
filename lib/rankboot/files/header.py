"""Find the row that names the columns, below any title."""

from collections import Counter
from collections.abc import Sequence

from rankboot.files.grid import Row, text_of
from rankboot.files.numbers import looks_like_data
from rankboot.methods.columns import without_accents

HEAD_ROWS = 200  # the header is sought among these


def names_found(row: Row, names: Sequence[str]) -> int:
    """Count the wanted names that a row holds, but for case, spacing and accents."""
    if not names:
        return 0
    present = {without_accents(text_of(cell)) for cell in row}
    return sum(without_accents(name) in present for name in names)


def find_header(head: Sequence[Row], names: Sequence[str]) -> int:
    """Return the index of the first row with the most wanted names; with none, of the first row of the table.

    Examples
    --------
    >>> find_header([["Trial 7"], [], ["a", "b"], ["1", "2"], ["3", "4"]], [])
    2
    """
    filled = [sum(map(bool, map(text_of, row))) for row in head]
    found = [names_found(row, names) for row in head]
    widths = Counter(filter(None, filled))
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    least = max(usual - 1, min(usual, 2))  # a column of row names may have no heading
    if any(found):
        return max(range(len(head)), key=lambda i: (found[i], filled[i] >= least, -i))
    full = [
        i for i, count in enumerate(filled) if count >= least and (count >= usual or not _ends_early(head[i], usual))
    ]
    start = next((i for i in full if any(map(looks_like_data, head[i]))), full[0])
    above = [i for i in full if i < start]
    if above and not any(filled[above[-1] + 1 : start]):
        start = above[-1]
        while start - 1 in above:  # better to refuse a second heading as a value than to skip a value as a heading
            start -= 1
    return start


def _ends_early(row: Row, width: int) -> bool:
    """Say whether a row lacks its last cells, like a title, and not its first, like a header over row names."""
    return len(row) >= width and bool(text_of(row[0]))
