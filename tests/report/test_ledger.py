import math

import pytest

from rankboot.report.ledger import judge, judge_all, tolerance
from rankboot.report.typeset import Typesetter
from rankboot.studies.claims import Estimate, Reading, bound, fact, number, rate, unchecked


def simulated(value, runs):
    return Estimate(value, math.sqrt(value * (1 - value) / runs), runs)


def test_the_tolerance_is_a_digit_and_three_and_a_half_errors():
    claim = rate("T", "i", "5.0", Estimate(0.06, 0.003, 1), paper_runs=2000, percent=True)
    assert tolerance(claim, claim.ours) == pytest.approx(0.1 + 3.5 * math.hypot(100 * (0.0475 / 2000) ** 0.5, 0.3))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (number("T", "i", "1.45", 1.46), "match"),
        (number("T", "i", "1.450", 1.46), "differs"),
        (number("T", "i", "1.45", 1.45, reading=Reading("other", 9)), "match"),
        (number("T", "i", "1.45", 2, reading=Reading("other", 1.45)), "reading"),
        (number("T", "i", "1.45", 2, reading=Reading("other", 9)), "differs"),
        (rate("T", "i", ".050", simulated(0.055, 10_000), paper_runs=10_000), "match"),
        (rate("T", "i", ".050", simulated(0.055, 500), paper_runs=10_000), "inconclusive"),
        (rate("T", "i", ".050", simulated(0.2, 500), paper_runs=10_000), "differs"),
        (bound("T", "i", "under 0.04", 0.049, at_most="0.04"), "match"),
        (bound("T", "i", "small", 0.049, at_most=0.04), "differs"),
        (fact("T", "i", "equal", False, "not equal"), "differs"),
        (unchecked("T", "i", "3", missing="the grid"), "unchecked"),
    ],
)
def test_verdicts(claim, verdict):
    row = judge(claim).row()
    assert row["verdict"] == verdict
    assert row["note"] or verdict == "match"


def test_what_would_mislead_is_refused():
    with pytest.raises(ValueError, match="nan"):
        judge(number("T", "i", "1", math.nan))
    with pytest.raises(ValueError, match="two claims"):
        judge_all([number("T", "i", "1", 1)] * 2)
    with pytest.raises(ValueError, match="two readings"):
        judge_all([number("T", name, "1", 1, reading=Reading(name, 1)) for name in "ab"])
    with pytest.raises(ValueError, match="not a known command"):
        Typesetter().render(r"$\nosuch x$")
