"""The reproduction of Brunner and Puri: its experiments and findings."""

from itertools import product

from rankboot.studies.brunner_puri import simulation
from rankboot.studies.brunner_puri.claims import analysis, claims, worst_level
from rankboot.studies.outcomes import share
from rankboot.studies.study import Experiment, Results, Study


def findings(results: Results) -> list[str]:
    """State what the reproduction found."""
    printed = [claim for claim in claims(results) if claim.exhibit in ("Table 2", "Table 3")]
    agreeing = sum(claim.ours is not None and abs(claim.ours.value - claim.low) <= claim.unit for claim in printed)
    wald, anova = (share(results["small_cells"], test, a=4, n=6, data="continuous") for test in ("wald", "anova"))
    naive, sound = (share(results["rank_transform"], test, case="unequal spreads", n=80) for test in ("naive", "anova"))
    return [
        f"{agreeing} of the {len(printed)} numbers in Tables 2 and 3 follow from the rat data to the last digit, "
        f"the effect of the drug (p = {analysis('Wilcoxon').table.loc['dose', 'pvalue']:.3f}) among them.",
        f"Use the ANOVA-type test. With six observations in each of 4 × 4 cells it rejects a true hypothesis "
        f"{anova.value:.1%} of the time at a nominal 5%, and the Wald-type test {wald.value:.0%} of the time.",
        "The paper calls its one-way approximations accurate from three groups of six, without a table. The worst "
        f"level that we find for its F test there is {worst_level(results['one_way'], 'f_printed').value:.1%}.",
        f"Ordinary ANOVA on ranks is no substitute: under unequal spreads its level is {naive.value:.0%} even in "
        f"large cells, against {sound.value:.1%} for the paper's test.",
    ]


STUDY = Study(
    title="A class of rank-score tests in factorial designs",
    authors="Brunner and Puri",
    question="Can ranks test main effects and interactions, in unbalanced designs and with ties?",
    order=10,
    experiments=[
        Experiment(
            "small_cells",
            simulation.small_cells,
            [
                {"a": a, "b": b, "n": n, "data": data}
                for (a, b), data, n in product(
                    [(3, 2), (4, 4)], ["continuous", "four grades", "main effects"], [3, 4, 6, 10, 20, 50]
                )
            ],
            quick={"replications": 4_000},
            paper={"replications": 20_000},
            seconds=18,
            block=4_000,
        ),
        Experiment(
            "one_way",
            simulation.one_way,
            [
                {"a": a, "n": n, "last": last, "data": data}
                for data, a, (n, last) in product(
                    ["continuous", "four grades"], [2, 3, 5, 8], [(3, 3), (6, 6), (6, 18), (12, 12)]
                )
            ],
            quick={"replications": 10_000},
            paper={"replications": 50_000},
            seconds=4,
            block=10_000,
        ),
        Experiment(
            "rank_transform",
            simulation.rank_transform,
            [{"case": case, "n": n} for case in ("unequal spreads", "additive shifts") for n in (5, 10, 20, 40, 80)],
            quick={"replications": 2_000},
            paper={"replications": 10_000},
            seconds=2,
            block=2_000,
        ),
        Experiment(
            "near_hypothesis",
            simulation.near_hypothesis,
            [{"n": n} for n in (10, 30, 100, 300, 1_000)],
            quick={"replications": 2_000},
            paper={"replications": 10_000},
            seconds=3,
            block=1_000,
        ),
        Experiment(
            "pseudo_centring",
            simulation.pseudo_centring,
            [{"last": last} for last in (10, 20, 50, 100)],
            quick={"replications": 5_000},
            paper={"replications": 20_000},
            seconds=0.5,
        ),
    ],
    claims=claims,
    findings=findings,
)
