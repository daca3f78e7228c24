"""A study's results together with its judged claims."""

from collections.abc import Collection
from dataclasses import asdict
from functools import cached_property
from typing import Any

import pandas as pd

from rankboot.report.ledger import Judgement, count_verdicts, judge_all, tolerance
from rankboot.report.verdicts import VERDICTS
from rankboot.studies.store import StoredResults


class Run(StoredResults):
    """One study under one profile and seed. ``run[name]`` is an experiment's table of results."""

    @cached_property
    def judgements(self) -> list[Judgement]:
        """Every claim of the paper, with its verdict."""
        return judge_all(self.study.claims(self))

    def counts(self, *exhibits: str) -> dict[str, int]:
        """Count the verdicts in some exhibits, or in the whole paper."""
        return count_verdicts(self._within(exhibits))

    def compare(self, exhibit: str) -> pd.DataFrame:
        """Lay out an exhibit's (row, column) claims as the paper does, for `table` to show published beside ours.

        A row or column name with " / " in it is split into levels, if all of them are.
        """
        cells = {j.claim.item: j for j in self._within([exhibit]) if isinstance(j.claim.item, tuple)}
        rows, columns = (list(dict.fromkeys(item[side] for item in cells)) for side in (0, 1))
        grid = [[cells.get((row, column)) for column in columns] for row in rows]
        return pd.DataFrame(grid, index=_levels(rows), columns=_levels(columns), dtype=object)

    def claims(self, *exhibits: str, verdicts: Collection[str] = tuple(VERDICTS), cells: bool = True) -> pd.DataFrame:
        """List the claims of some exhibits, or of all; `cells=False` leaves out those that `compare` shows."""
        chosen = [
            j for j in self._within(exhibits) if j.verdict in verdicts and (cells or isinstance(j.claim.item, str))
        ]
        columns = ["exhibit", "item", "published", "reproduced", "tolerance", "verdict", "note"]
        frame = pd.DataFrame([_readable_row(judgement) for judgement in chosen], columns=columns)
        unneeded = ["exhibit"] * (len(exhibits) == 1) + [name for name in ("tolerance", "note") if not any(frame[name])]
        return frame.drop(columns=unneeded)

    def summary(self) -> dict[str, Any]:
        """Return what the front page says of this study, as values that JSON can hold."""
        return {
            "name": self.name,
            "settings": asdict(self.settings),
            "title": self.study.title,
            "authors": self.study.authors,
            "question": self.study.question,
            "order": self.study.order,
            "findings": list(self.study.findings(self)),
            "counts": self.counts(),
            "claims": [{"paper": self.name, **judgement.row()} for judgement in self.judgements],
        }

    def _within(self, exhibits: Collection[str]) -> list[Judgement]:
        known = {judgement.claim.exhibit for judgement in self.judgements}
        if unknown := set(exhibits) - known:
            raise KeyError(f"{self.name} has no claims under {sorted(unknown)}; its exhibits are {sorted(known)}.")
        return [judgement for judgement in self.judgements if not exhibits or judgement.claim.exhibit in exhibits]


def _readable_row(judgement: Judgement) -> dict[str, str]:
    row = judgement.row()
    if judgement.estimate and not judgement.claim.found:
        row["reproduced"] = judgement.show(judgement.estimate)
        row["tolerance"] = f"{float(f'{round(tolerance(judgement.claim, judgement.estimate), 10):.2g}'):g}"
    return row


def _levels(names: list[str]) -> pd.Index:
    parts = [tuple(name.split(" / ")) for name in names]
    depths = {len(levels) for levels in parts}
    return pd.MultiIndex.from_tuples(parts) if len(depths) == 1 and depths != {1} else pd.Index(names)
