"""Gather the studies' summaries into ``index.html`` and ``claims.csv``."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from rankboot.report.templating import fill
from rankboot.report.verdicts import COLUMNS, VERDICTS

Summaries = Sequence[Mapping[str, Any]]


def claims_csv(summaries: Summaries) -> str:
    """Write the ledger, with papers in alphabetical order and each paper's claims in its own."""
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for summary in sorted(summaries, key=lambda summary: summary["name"]):
        writer.writerows(summary["claims"])
    return text.getvalue()


def index_page(summaries: Summaries, footer: Mapping[str, Any]) -> str:
    """Render the front page."""
    chapters = sorted(summaries, key=lambda summary: summary["order"])
    return fill(
        "index.html",
        title="rankboot: rank tests and the bootstrap, reproduced",
        papers=[chapter for chapter in chapters if chapter["authors"]],
        extras=[chapter for chapter in chapters if not chapter["authors"]],
        counts={verdict: sum(chapter["counts"][verdict] for chapter in chapters) for verdict in VERDICTS},
        claims=[claim for chapter in chapters for claim in chapter["claims"]],
        footer=footer,
    )
