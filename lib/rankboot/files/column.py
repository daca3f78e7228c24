"""Interpret a column of cells: as numbers, as the levels of a factor, or as words in a given order."""

import shlex
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from rankboot.files.answers import numbered_answers
from rankboot.files.cells import Cells, NumberCells, TextCells
from rankboot.files.dates import date_order
from rankboot.files.grid import Dialect, Labelled, Remarks, named_rows, spans
from rankboot.files.numbers import (
    MISSING,
    PATTERNS,
    UNIT,
    first_misfit,
    likelier_mark,
    marks_that_read,
    plain,
    rough_number,
    seconds,
    to_floats,
)
from rankboot.files.strangers import SUMMARY_WORD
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
    """A column of the rows that are data. `replicates` are the further columns under its heading."""

    def __init__(
        self, name: str, cells: Cells, rows: pd.Index, file: Conventions, replicates: Sequence["Column"] = ()
    ) -> None:
        self.name, self.cells, self.rows, self._file, self.replicates = name, cells, rows, file, replicates
        self._declared_missing = {"", *map(str.strip, file.dialect.missing)}
        self._missing_numbers = [
            rough_number(code, file.mark_elsewhere or ".") for code in self._declared_missing if marks_that_read(code)
        ]

    @cached_property
    def _distinct(self) -> TextCells:
        return self.cells.as_text()

    @property
    def _texts(self) -> list[str]:
        return self._distinct.texts

    @property
    def _raw(self) -> list[Any]:
        return self._distinct.values

    def numbers(self, *, may_be_words: bool = False) -> pd.Series:
        """Read finite numbers, with NaN where a value is missing."""
        if isinstance(self.cells, NumberCells):
            values = self.cells.numbers
        else:
            given = [i for i in self._given() if self._texts[i].lower() not in MISSING]
            distinct = np.full(len(self._texts), np.nan)
            distinct[given] = self._measurements(given, may_be_words)
            if np.isinf(distinct).any():
                raise InputError(
                    f"Column {self.name!r} has {self._place(int(np.isinf(distinct).argmax()))}, too large."
                )
            values = distinct[self._distinct.codes]
        values = np.where(np.isin(values, self._missing_numbers), np.nan, values)
        if len(values) and np.isnan(values).all():
            raise InputError(
                f"Column {self.name!r} has no values. If it holds formulas, open the file in a spreadsheet and save it."
            )
        return pd.Series(values, index=self.rows, name=self.name)

    def levels(self, *, ordered: bool = True) -> pd.Series:
        """Read labels. Only an empty cell is missing, so that NA can be a level; if all are numbers, so are these.

        Labels with an order of their own, such as dates, become an ordered Categorical if they may be `ordered`.
        """
        texts = [unicodedata.normalize("NFC", text).replace("\xa0", " ") for text in self._texts]
        given = self._given()
        labels = np.full(len(texts), None, dtype=object)
        keys = self._order_of(given) if ordered and given else None
        grades: dict[Any, str] = {}
        if keys is None:
            labels[given] = self._as_codes(given) or [texts[i] for i in given]
        else:
            labels[given] = [grades.setdefault(key, texts[i]) for key, i in zip(keys, given, strict=True)]
        spellings = defaultdict(set)
        for i in given:
            spellings[labels[i]].add(self._raw[i] if isinstance(self._raw[i], str) else texts[i])
        if alike := [" / ".join(map(repr, sorted(same, key=str))) for same in spellings.values() if len(same) > 1]:
            self._file.remarks.notes.append(f"In column {self.name!r} these count as one level: {listing(alike)}.")
        self._doubt_levels([texts[i] for i in given])
        levels = self._by_row(labels)
        return levels.astype(pd.CategoricalDtype([grades[key] for key in sorted(grades)], True)) if grades else levels

    def in_order(self, order: Sequence[str]) -> pd.Series:
        """Read words whose order is given, as an ordered Categorical."""
        if len(set(map(loosely, order))) < len(order):
            raise InputError(f"--order names a value of {self.name!r} twice.")
        words = self.translated(dict(zip(order, order, strict=True)), "--order")
        return words.astype(pd.CategoricalDtype(list(order), ordered=True))

    def translated(self, meanings: Mapping[str, str], option: str) -> pd.Series:
        """Replace each value by its meaning, whatever its case, and refuse a value that has none."""
        known = {_key(word): meaning for word, meaning in meanings.items()}
        labels = np.full(len(self._texts), None, dtype=object)
        for i in self._given():
            labels[i] = known.get(_key(self._texts[i]), known.get(self._raw[i]))
            if labels[i] is None and self._texts[i].lower() not in MISSING:
                rows = self.rows[self._distinct.codes == i]
                heading = f"If that row is a heading, give --first-row {rows[0] + 1}. Otherwise give"
                raise InputError(
                    f"Column {self.name!r} has {self._place(i)}, but only {listing(map(repr, meanings), 12)} are "
                    f"known. {heading if rows[-1] == self.rows[0] else 'Give'} all its values with {option}."
                )
        return self._by_row(labels)

    def _given(self) -> list[int]:
        """Return the distinct values that are neither empty nor declared to be missing."""
        return [
            i
            for i, (text, cell) in enumerate(zip(self._texts, self._raw, strict=True))
            if text not in self._declared_missing and cell not in self._missing_numbers
        ]

    def _by_row(self, labels: np.ndarray) -> pd.Series:
        """Give each row its label. Words or whole numbers without gaps get their own type, which is quick to group."""
        distinct = pd.Series(labels, dtype=object)
        if pd.api.types.infer_dtype(labels, skipna=False) in ("string", "integer"):
            distinct = distinct.infer_objects()
        return pd.Series(distinct.array.take(self._distinct.codes), self.rows, distinct.dtype, self.name)

    def _order_of(self, given: list[int]) -> Sequence[Any] | None:
        """Return what orders labels that are coded answers, dates or times."""
        cells, texts = [self._raw[i] for i in given], [self._texts[i] for i in given]
        if any(isinstance(cell, Labelled) for cell in cells) and all(isinstance(cell, float) for cell in cells):
            return [float(cell) for cell in cells]
        if dates := date_order(texts, self.name, self._file.dialect.dates, self._file.remarks):
            return dates
        if all(":" in text and not np.isnan(seconds(text)) for text in texts):
            is_dilution = all(text.startswith("1:") for text in texts)
            return None if is_dilution else [seconds(text) for text in texts]
        numbers = numbered_answers(texts)
        return numbers if numbers and len(set(numbers)) == len(numbers) else None

    def _doubt_levels(self, texts: list[str]) -> None:
        remarks = self._file.remarks
        if doubtful := [text for text in texts if text.lower() in MISSING]:
            remarks.doubtful[self.name] = doubtful
            remarks.warnings.append(
                f"In column {self.name!r}, {listing(map(repr, doubtful))} is taken as a level. If it marks a missing "
                f"value, give --missing {shlex.join(doubtful)}."
            )
        if summaries := [repr(text) for text in texts if SUMMARY_WORD.fullmatch(text)]:
            remarks.warnings.append(
                f"In column {self.name!r}, {listing(summaries)} is taken as a level, though it reads like a total."
            )

    def _measurements(self, given: list[int], may_be_words: bool) -> Sequence[float]:
        """Convert some of the distinct values: numbers, durations, or answers that carry their number."""
        texts, notes = [plain(self._texts[i]) for i in given], self._file.remarks.notes
        if coded := sorted((self._raw[i], self._texts[i]) for i in given if isinstance(self._raw[i], Labelled)):
            notes.append(
                f"Column {self.name!r} was read as its codes: {listing(f'{n:g} = {text}' for n, text in coded)}."
            )
        try:
            return self._convert(given, may_be_words)
        except InputError:
            if answers := numbered_answers(texts):
                self._explain_answers(sorted(zip(answers, texts, strict=True)))
                return answers
            times = [seconds(text) for text in texts]
            if np.isnan(times).all():
                raise
        if bad := [
            i for i, text, time in zip(given, texts, times, strict=True) if np.isnan(time) and not marks_that_read(text)
        ]:
            raise self._not_numbers(bad, are_words=False)
        first = int(np.argmax(~np.isnan(times)))
        notes.append(f"Column {self.name!r} holds durations, read in seconds: {texts[first]!r} is {times[first]:.15g}.")
        return [rough_number(text, self._file.dialect.decimal or ".") for text in texts]

    def _explain_answers(self, answers: list[tuple[float, str]]) -> None:
        remarks, (last, wording) = self._file.remarks, answers[-1]
        remarks.notes.append(
            f"The answers in column {self.name!r} were read as their numbers: {wording!r} is {last:g}."
        )
        if len(answers) > 2 and last >= 8 and last > answers[-2][0] + 2:
            remarks.warnings.append(
                f"In column {self.name!r}, {wording!r} counts as the highest answer. If it is no answer, give "
                f"--missing {last:g}."
            )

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
        return [int(value) for value in values] if all(value % 1 == 0 for value in values) else values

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
                raise self._not_numbers(
                    bad, may_be_words and np.isin(self._distinct.codes, bad).sum() > len(self.rows) / 2
                )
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
        is_bad = np.isin(self._distinct.codes, bad)
        rows, text = self.rows[is_bad].tolist(), self._texts[bad[0]]
        others = f" (and in {counted(len(rows) - 1, 'other row')})" if len(rows) > 1 else ""
        if are_words:
            advice = "If it holds grades in words, give them from lowest to highest with --order."
        elif text.startswith(("<", ">", "≤", "≥")):
            advice = (
                "A value beyond a limit is not missing, and leaving it out would bias the result: give it a number."
            )
        elif marks_that_read(text):
            advice = "It does not fit --decimal."
        elif text[0].isdigit():
            advice = "Write the number alone, in the unit of the others."
        else:
            advice = f"If it marks a missing value, give --missing {shlex.quote(text[:60])}"
            if is_bad[: len(rows)].all() and len(rows) <= 3:
                advice += f"; if the row names the columns, --header-row {rows[-1]}; if it is a further heading, "
                advice += f"--first-row {rows[-1] + 1}"
            elif len(rows) <= 12:
                advice += f"; if {named_rows(rows)} should be left out, --skip-rows {' '.join(spans(rows))}"
            advice += "."
        return InputError(f"Column {self.name!r} must hold numbers, but has {self._place(bad[0])}{others}. {advice}")

    def _place(self, value: int) -> str:
        return f"{self._texts[value][:60]!r} in row {self.rows[int(np.argmax(self._distinct.codes == value))]}"


def _key(text: str) -> str | float:
    """Reduce a code to what stays the same however it is typed."""
    return rough_number(text) if marks_that_read(text) else loosely(text)
