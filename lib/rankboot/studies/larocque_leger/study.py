"""The study: its experiments and its findings."""

from itertools import product

from rankboot.studies.larocque_leger.claims import claims
from rankboot.studies.larocque_leger.extensions import simulate_consistency, simulate_rules, simulate_ties
from rankboot.studies.larocque_leger.simulation import simulate_power
from rankboot.studies.larocque_leger.summaries import PAPER_LAWS, SETTING, SMALL_RATIO, accuracy, largest, rule_accuracy
from rankboot.studies.larocque_leger.truth import LAWS
from rankboot.studies.study import Experiment, Results, Scenario, Study


def settings(*levels: tuple[object, ...]) -> list[Scenario]:
    """Cross error laws, blocks, treatments and cell sizes."""
    return [dict(zip(SETTING, setting, strict=True)) for setting in product(*levels)]


def findings(results: Results) -> list[str]:
    """Say how accurate the estimate is for large and small pilots, and what rescaling changes."""
    found = accuracy(results["power"])
    large_pilots = found[found.ratio < SMALL_RATIO]
    rules = rule_accuracy(results["rules"], ["as printed", "rescaled"]).query("target == 0.5")
    light_tails = rules.query("per_cell == 1 and law in ('normal', 'uniform')").groupby("rule").bias.mean()
    skewed = rules.query("law == 'exponential' and rule == 'rescaled'").bias.mean()
    return [
        f"With more than ten observations for each parameter, the estimated power has at worst a bias of "
        f"{largest(large_pilots, 'bias')[0]:.3f} and a standard error of {largest(large_pilots, 'sd')[0]:.3f}. The "
        "paper's bounds, 0.04 and 0.10, are about right, with no room to spare for double exponential errors.",
        f"A pilot with one observation a cell overstates the power by up to {found.bias.max():.2f} on average.",
        "Rescaling the residuals, our addition and the library's default, removes most of that: for normal and "
        f"uniform errors the average excess at a power of 0.5 falls from {light_tails['as printed']:.2f} to "
        f"{light_tails['rescaled']:.2f}.",
        f"Skewed errors, which the paper did not try, make the estimate too low: by {-skewed:.2f} on average for "
        "exponential errors at a power of 0.5, after rescaling.",
    ]


STUDY = Study(
    title="Bootstrap estimates of the power of a rank test in a randomized block design",
    authors="Larocque and Léger",
    question="Can a pilot study tell the power of a rank test, when the errors' distribution is unknown?",
    order=30,
    experiments=[
        Experiment(
            "power", simulate_power, settings(PAPER_LAWS, (5, 10), (3, 5), (1, 3, 5)),
            quick={"replications": 64, "resamples": 1_000, "runs": 10_000},
            paper={"replications": 500, "resamples": 1_000, "runs": 40_000}, seconds=28,
        ),
        Experiment(
            "hardest", simulate_power, settings(("double exponential",), (5,), (3,), (5,)),
            quick={"replications": 600, "resamples": 1_000, "runs": 40_000},
            paper={"replications": 4_000, "resamples": 1_000, "runs": 200_000}, seconds=4,
        ),
        Experiment(
            "rules", simulate_rules, settings(tuple(LAWS), (5, 10), (3, 5), (1, 3, 5)),
            quick={"replications": 30, "resamples": 256, "runs": 3_000},
            paper={"replications": 120, "resamples": 512, "runs": 20_000}, seconds=20,
        ),
        Experiment(
            "ties", simulate_ties, [{"blocks": 5, "treatments": 3, "per_cell": size} for size in (1, 3, 5)],
            quick={"replications": 40, "resamples": 300}, paper={"replications": 200, "resamples": 500}, seconds=2,
        ),
        Experiment(
            "consistency", simulate_consistency, settings(PAPER_LAWS, (5,), (3,), (1, 4, 16, 64)),
            quick={"replications": 24, "resamples": 1_500, "runs": 5_000},
            paper={"replications": 40, "resamples": 3_000, "runs": 20_000}, seconds=6,
        ),
    ],
    findings=findings,
    claims=claims,
)  # fmt: skip
