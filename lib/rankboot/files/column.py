"""Interpret a column of cells: as numbers, as the levels of a factor, or as words in a given order."""

import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from rankboot.files.foot import is_summary_word
from rankboot.files.grid import Cell, Dialect, Remarks, text_of
from rankboot.files.numbers import (
    MISSING,
    PATTERNS,
    UNIT,
    first_misfit,
    likelier_mark,
    marks_that_read,
    plain,
    rough_number,
    to_floats,
)
from rankboot.methods.columns import loosely
from rankboot.methods.errors import InputError, counted, listing

LONGEST_CODE = 15  # a float tells longer codes apart no more


@dataclass(frozen=True)
class Conventions:
    """What all of a file's columns share."""

    dialect: Dialect
    delimiter: str
    mark_elsewhere: str | None
    remarks: Remarks
    units: dict[str, str] = field(default_factory=dict)  # of the columns read so far


class Column:
    """A column's cells, kept as its distinct values and each row's number among them."""

    def __init__(
        self, name: str, cells: list[Cell], rows: pd.Index, file: Conventions, merged: Sequence[tuple[int, int]] = ()
    ) -> None:
        self.name, self.rows, self._file, self._merged = name, rows, file, merged
        self._codes, found = pd.factorize(np.array(cells, dtype=object))
        self._raw: list[Cell] = found.tolist()
        self._texts = [text_of(cell) for cell in self._raw]
        self._declared_missing = {"", *map(str.strip, file.dialect.missing)}

    def numbers(self, *, may_be_words: bool = False) -> pd.Series:
        """Read finite numbers, with NaN where a value is missing."""
        given = [
            i
            for i, text in enumerate(self._texts)
            if text not in self._declared_missing and text.lower() not in MISSING
        ]
        values = np.full(len(self._texts), np.nan)
        values[given] = self._convert(given, may_be_words)
        values[np.isin(values, [rough_number(code) for code in self._declared_missing])] = np.nan
        if len(values) and np.isnan(values).all():
            raise InputError(
                f"Column {self.name!r} has no values. If it holds formulas, open the file in a spreadsheet and save it."
            )
        if np.isinf(values).any():
            raise InputError(f"Column {self.name!r} has {self._place(int(np.isinf(values).argmax()))}, too large.")
        return pd.Series(values[self._codes], index=self.rows, name=self.name)

    def levels(self) -> pd.Series:
        """Read labels. Only an empty cell is missing, so that NA can be a level; if all are numbers, so are these."""
        texts = [unicodedata.normalize("NFC", text).replace("\xa0", " ") for text in self._texts]
        given = [i for i, text in enumerate(texts) if text not in self._declared_missing]
        labels = np.full(len(texts), None, dtype=object)
        labels[given] = self._as_codes(given) or [texts[i] for i in given]
        spellings = defaultdict(set)
        for i in given:
            spellings[labels[i]].add(self._raw[i] if isinstance(self._raw[i], str) else texts[i])
        if alike := [" / ".join(map(repr, sorted(same, key=str))) for same in spellings.values() if len(same) > 1]:
            self._file.remarks.notes.append(f"In column {self.name!r} these count as one level: {listing(alike)}.")
        if doubtful := [repr(texts[i]) for i in given if texts[i].lower() in MISSING]:
            self._file.remarks.warnings.append(
                f"In column {self.name!r}, {listing(doubtful)} is taken as a level. If it marks a missing value, give "
                "--missing."
            )
        if summaries := [repr(texts[i]) for i in given if is_summary_word(texts[i])]:
            self._file.remarks.warnings.append(
                f"In column {self.name!r}, {listing(summaries)} is taken as a level, though it reads like a total."
            )
        return self._filled(labels)

    def in_order(self, order: Sequence[str]) -> pd.Series:
        """Read words whose order is given, as an ordered Categorical."""
        if len(set(map(loosely, order))) < len(order):
            raise InputError(f"--order names a value of {self.name!r} twice.")
        words = self.translated(dict(zip(order, order, strict=True)), "--order")
        return words.astype(pd.CategoricalDtype(list(order), ordered=True))

    def translated(self, meanings: Mapping[str, str], option: str) -> pd.Series:
        """Replace each value by its meaning, whatever its case, and refuse a value that has none."""
        known = {_key(word): meaning for word, meaning in meanings.items()}
        labels = np.array([known.get(_key(text)) for text in self._texts], dtype=object)
        for i, text in enumerate(self._texts):
            if labels[i] is None and text not in self._declared_missing and text.lower() not in MISSING:
                raise InputError(
                    f"Column {self.name!r} has {self._place(i)}, but only {listing(map(repr, meanings), 12)} are "
                    f"known. Give all its values with {option}."
                )
        return self._filled(labels)

    def _filled(self, labels: np.ndarray) -> pd.Series:
        """Give each row its label; that of a merged cell goes to all the rows that it spans."""
        values = labels[self._codes]
        for first, last in self._merged:
            span = values[self.rows.searchsorted(first) : self.rows.searchsorted(last, "right")]
            span[:] = span[:1]
        return pd.Series(values, index=self.rows, name=self.name, dtype=object)

    def _as_codes(self, given: list[int]) -> Sequence[float | str] | None:
        if not all(len(self._texts[i]) <= LONGEST_CODE and marks_that_read(self._texts[i]) for i in given):
            return None
        try:
            values = self._convert(given, may_be_words=False)
        except InputError:
            return None
        dotted = {self._texts[i]: value for i, value in zip(given, values, strict=True) if "." in self._texts[i]}
        if len(set(dotted.values())) < len(dotted):
            self._file.remarks.warnings.append(
                f"Column {self.name!r} has codes that are equal as numbers, like 1.1 and 1.10. They are kept apart."
            )
            return None
        if np.isinf(values).any():
            return None
        return [int(value) for value in values] if all(value.is_integer() for value in values) else values

    def _convert(self, given: list[int], may_be_words: bool) -> list[float]:
        """Convert some of the distinct values. A workbook's own numbers need no reading."""
        written = [i for i in given if isinstance(self._raw[i], str)]
        texts = [plain(self._texts[i]) for i in written]
        if len(written) == len(given):
            texts = self._without_unit(texts)
        marks = [self._file.dialect.decimal] if self._file.dialect.decimal else list(PATTERNS)
        misfits = {mark: first_misfit(texts, mark) for mark in marks}
        fitting = [mark for mark in marks if misfits[mark] is None]
        if not fitting:
            if bad := [i for i, text in zip(written, texts, strict=True) if not marks_that_read(text) & {*marks}]:
                raise self._not_numbers(bad, may_be_words and len(bad) > len(given) / 2)
            examples = listing(self._place(written[texts.index(text)]) for text in misfits.values() if text)
            raise InputError(f"Column {self.name!r} mixes decimal commas and points: {examples}. Write them one way.")
        mark = fitting[0] if len(fitting) == 1 else self._settle_mark(texts, written)
        converted = iter(to_floats(texts, mark))
        return [next(converted) if isinstance(cell := self._raw[i], str) else cell for i in given]

    def _settle_mark(self, texts: list[str], written: list[int]) -> str:
        """Choose between decimal marks that both fit: say which was taken, or ask."""
        doubtful = next((i for i, text in enumerate(texts) if "." in text or "," in text), None)
        if doubtful is None:
            return "."
        found = f"Column {self.name!r} has {self._place(written[doubtful])}"
        meanings = {mark: f"{to_floats([texts[doubtful]], mark)[0]:.15g}" for mark in PATTERNS}
        mark = likelier_mark(texts, self._file.delimiter, self._file.mark_elsewhere)
        if mark is None:
            either = " or ".join(meanings.values())
            raise InputError(f"{found}, which could mean {either}. Give --decimal point or --decimal comma.")
        if not (mark == "." and "." in texts[doubtful] and self._file.delimiter in (",", "")):
            self._file.remarks.notes.append(f"{found}, which was read as {meanings[mark]}; --decimal changes that.")
        return mark

    def _without_unit(self, texts: list[str]) -> list[str]:
        """Drop a unit, or a percent or currency sign, if every value has the same one."""
        if not texts or not UNIT.search(texts[0]):
            return texts
        units = {match[0].strip("+- ") if (match := UNIT.search(text)) else "" for text in texts}
        if len(units) > 1:
            return texts
        known = self._file.units
        known[self.name] = units.pop()
        if len(set(known.values())) > 1:
            found = listing(f"{unit} in {name!r}" for name, unit in known.items())
            raise InputError(f"The columns have different units: {found}. Convert them to one.")
        self._file.remarks.notes.append(f"Column {self.name!r} was read without its unit, {known[self.name]}.")
        return [UNIT.sub(r"\1", text) for text in texts]

    def _not_numbers(self, bad: list[int], are_words: bool) -> InputError:
        count = int(np.isin(self._codes, bad).sum())
        others = f" (and in {counted(count - 1, 'other row')})" if count > 1 else ""
        text = self._texts[bad[0]]
        if are_words:
            advice = "If it holds grades in words, give them from lowest to highest with --order."
        elif text.startswith(("<", ">", "≤", "≥")):
            advice = (
                "A value beyond a limit is not missing, and leaving it out would bias the result: give it a number."
            )
        elif marks_that_read(text):
            advice = "It does not fit --decimal."
        else:
            advice = "If it marks a missing value, give --missing; if the row is not data, --first-row or --last-row."
        return InputError(f"Column {self.name!r} must hold numbers, but has {self._place(bad[0])}{others}. {advice}")

    def _place(self, value: int) -> str:
        return f"{self._texts[value][:60]!r} in row {self.rows[int(np.argmax(self._codes == value))]}"


def _key(text: str) -> str | float:
    """Reduce a code to what stays the same however it is typed."""
    return loosely(text) if np.isnan(number := rough_number(text)) else number
