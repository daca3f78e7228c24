"""The closing chapter's experiments and findings."""

from rankboot.studies.study import Experiment, Results, Study
from rankboot.studies.synthesis import simulation

SYMMETRIC = ("normal", "uniform", "logistic", "Laplace")


def findings(results: Results) -> list[str]:
    """State what the comparisons show."""
    large = results["one_way"].query("n == 80").groupby("equal")[["effects", "robust", "games_howell"]].mean()
    power = results["blocks"].groupby("per_cell")[["within_power", "overall_power"]].mean()
    sizes = {errors: simulation.planned_sizes(errors)[0] for errors in ("normal", "Laplace")}
    far = results["centring"].query("shift == 1")
    rejects = {name: (far["statistic"] > far[name]).mean() for name in ("centred", "uncentred", "corrected")}
    return [
        "Choose the hypothesis before the test. When skewed groups of 80 have equal medians, a test of means still "
        f"rejects {large.loc['medians', 'games_howell']:.0%} of the time; when they have equal means, the robust test "
        f"rejects {large.loc['means', 'robust']:.0%} of the time. Both are right.",
        "In small block designs, rank within blocks. With two observations a cell Mack-Skillings has "
        f"{power.loc[2, 'within_power']:.0%} power and the factorial test {power.loc[2, 'overall_power']:.0%}; with "
        f"five, they have {power.loc[5, 'within_power']:.0%} and {power.loc[5, 'overall_power']:.0%}.",
        "One number, the integral of the squared density, sets the size of a rank study. At equal variance the "
        f"signed-rank test needs {sizes['normal']} normal observations, but {sizes['Laplace']} Laplace ones.",
        "A bootstrap test must resample under its hypothesis. Against one shift the centred bootstrap has "
        f"{rejects['centred']:.0%} power, the uncentred one {rejects['uncentred']:.0%}, and the bias-corrected "
        f"quantile {rejects['corrected']:.0%}.",
    ]


STUDY = Study(
    title="The five papers together",
    authors="",
    question="What do the papers say about one another, and which method should you use?",
    order=90,
    experiments=[
        Experiment(
            "one_way",
            simulation.one_way,
            [
                *({"errors": errors, "equal": "shapes", "n": 20} for errors in ("normal", "Laplace", "exponential")),
                *(
                    {"errors": "exponential", "equal": equal, "n": n}
                    for equal in ("distributions", "relative effects", "medians", "means")
                    for n in (20, 80)
                ),
            ],
            quick={"replications": 500, "resamples": 499},
            paper={"replications": 2_000, "resamples": 499},
            seconds=28,
        ),
        Experiment(
            "blocks",
            simulation.blocks,
            [
                {"per_cell": per_cell, "spread": spread}
                for per_cell in (2, 5)
                for spread in (0.0, 0.5, 1.0, 2.0, 4.0, 8.0)
            ],
            quick={"replications": 3_000},
            paper={"replications": 10_000},
            seconds=2,
        ),
        Experiment(
            "integral",
            simulation.integral,
            [{"errors": errors} for errors in SYMMETRIC],
            quick={"replications": 2_000},
            paper={"replications": 10_000},
            seconds=4,
        ),
        Experiment(
            "centring",
            simulation.centring,
            [{}],
            quick={"replications": 1_000, "resamples": 499},
            paper={"replications": 4_000, "resamples": 499},
            seconds=3,
        ),
    ],
    findings=findings,
)
