"""The experiments and findings for Albers's paper."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from rankboot.studies.albers.claims import claims
from rankboot.studies.albers.practice import studies
from rankboot.studies.albers.simulation import procedures
from rankboot.studies.albers.summaries import TABLE_1, TABLE_2, average_miss, rejects_unless_empty, sizes, table_rows
from rankboot.studies.albers.theory import SIGMA
from rankboot.studies.claims import mean
from rankboot.studies.study import Experiment, Results, Scenario, Study

TABLES = [
    {"m": int(m), "theta": theta, "tau": tau, "rho": int(rho), "sigma": SIGMA[rho], "alpha": alpha, "power": power}
    for m, theta, tau, rho, alpha, power in TABLE_1.printed[["m", "theta", "tau", "rho", "alpha", "power"]]
    .astype(float)
    .to_numpy()
    .tolist()
]
# The shift shrinks like 1/√m, as in the theory, so that the total stays a few times the first stage.
ERRORS = [
    {"errors": errors, "m": m, "theta": theta, "tau": 2 * theta, "alpha": 0.025, "power": 0.9}
    for errors in ("normal", "logistic", "Laplace", "t3")
    for m, theta in ((10, 0.5), (20, 0.35), (40, 0.25))
]
TAILS = [
    {
        "rho": rho,
        "sigma": math.sqrt((1 + rho**-2) / 2),
        "m": 20,
        "theta": 0.35,
        "tau": 0.7,
        "alpha": 0.025,
        "power": 0.8,
    }
    for rho in (1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0)
]
POWERS = [
    {"rho": rho, "sigma": SIGMA[rho], "m": 10, "theta": 0.4, "tau": 0.8, "alpha": 0.05, "power": power}
    for rho in (1, 3)
    for power in (0.6, 0.7, 0.8, 0.9, 0.95)
]
SMALL_SHIFTS = [
    {"errors": "normal", "m": 10, "theta": 0.15, "tau": tau, "alpha": 0.05, "power": power}
    for power in (0.8, 0.95)
    for tau in (0.3, 0.0)
]
PRACTICE = [
    {"m": m, "step": step, "theta": 0.5, "centre": centre}
    for m, step in ((10, 0.0), (20, 0.0), (20, 1.0))
    for centre in (0.0, 0.5)
]


def findings(results: Results) -> list[str]:
    """Say what the reproduction shows."""
    rows = table_rows(results["tables"])
    level, power = (average_miss(rows, "split_loo", column).value for column in ("level", "realised_power"))
    printed, loo = (sizes(rows[3], rule, "shift").mean() for rule in ("split_printed", "split_loo"))
    full, dropped = mean(rows[6]["full_loo_reject_shift"]), mean(rejects_unless_empty(rows[6], "full_loo", "shift"))
    return [
        f"The procedure keeps its promise: over the paper's {len(rows)} settings its level is on average {level:+z.2f} "
        f"percentage points from the nominal one, and its power {power:+.1f} from the required one.",
        "The printed sample sizes need leave-one-out density estimates, which the paper does not mention: where it "
        f"prints {TABLE_1.printed['n_shift'][3]}, they give {loo:.1f} and the printed formulas {printed:.1f}.",
        "Table 2 appears to count every run with an empty second stage as a non-rejection: where it prints a power of "
        f"{TABLE_2.printed['realised_power'][6]} we find {full.value:.3f}, or {dropped.value:.3f} if we count so.",
        "Stein's test is liberal under heavy tails, as the paper says, but its explanation (5.10) has the opposite "
        "sign to the formula from which it is drawn.",
    ]


def _experiment(
    name: str, simulate: Callable[..., Any], scenarios: Sequence[Scenario], *, quick: int, paper: int, seconds: float
) -> Experiment:
    return Experiment(name, simulate, scenarios, {"replications": quick}, {"replications": paper}, seconds, 10_000)


STUDY = Study(
    title="A two-stage rank test using density estimation",
    authors="Albers",
    question="Can a first sample say how many more observations a rank test needs, whatever the shape of the errors?",
    order=20,
    experiments=[
        _experiment("tables", procedures, TABLES, quick=4_000, paper=10_000, seconds=4),
        _experiment("powers", procedures, POWERS, quick=4_000, paper=20_000, seconds=3),
        _experiment("errors", procedures, ERRORS, quick=4_000, paper=20_000, seconds=4),
        _experiment("tails", procedures, TAILS, quick=4_000, paper=20_000, seconds=2),
        _experiment("small_shifts", procedures, SMALL_SHIFTS, quick=600, paper=4_000, seconds=9),
        _experiment("practice", studies, PRACTICE, quick=250, paper=2_000, seconds=30),
    ],
    findings=findings,
    claims=claims,
)
