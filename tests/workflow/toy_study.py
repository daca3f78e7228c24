"""A study that takes no time, unless a test tells its last experiment to wait."""

import os
import time
from pathlib import Path

from rankboot.studies.claims import mean, rate
from rankboot.studies.study import Experiment, Study


def toss(rng, replications, *, chance):
    if chance == 0.9 and (gate := os.environ.get("TOY_GATE")):
        Path(gate).touch()
        time.sleep(120)
    return {"heads": rng.random(replications) < chance}


def claims(results):
    for name, tosses in results.items():
        yield rate("Table 1", name, "0.50", mean(tosses["heads"]), paper_runs=100)


SIZES = {"quick": {"replications": 400}, "paper": {"replications": 800}}
STUDY = Study(
    title="Coins",
    authors="The tests",
    question="Are they fair?",
    order=1,
    experiments=[
        Experiment("fair", toss, [{"chance": 0.5}], **SIZES, seconds=160, block=200),
        Experiment("bent", toss, [{"chance": 0.9}], **SIZES, seconds=1),
    ],
    claims=claims,
    findings=lambda results, ledger: ["One is."],
)
