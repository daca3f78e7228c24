"""The five verdicts, each with a mark that tells it apart without colour."""

from typing import NamedTuple


class Verdict(NamedTuple):
    """How a verdict is shown and what it means."""

    mark: str
    meaning: str


VERDICTS = {
    "match": Verdict("✓", "the method as printed gives the number"),
    "reading": Verdict("◐", "only a named other reading of the paper gives it"),
    "differs": Verdict("✗", "neither the printed method nor another reading gives it"),
    "inconclusive": Verdict("?", "it agrees, but our simulation is too small to say much"),
    "unchecked": Verdict("○", "the paper gives too little to check it"),
}
COLUMNS = ("paper", "exhibit", "item", "published", "reproduced", "tolerance", "verdict", "note")
