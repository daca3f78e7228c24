"""Cut experiments into shards, each named after everything that determines its results."""

import heapq
import inspect
import json
import math
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rankboot.core.fingerprint import code_fingerprint, dependencies, digest
from rankboot.methods import datasets
from rankboot.studies.settings import Settings
from rankboot.studies.study import Experiment, Scenario, load_study

SHARD_SECONDS = 10  # the most work that an interruption loses, roughly
JOB_SECONDS = 60  # long enough to repay a job's start-up, short enough to balance two cores
NUMERIC_LIBRARIES = ("numpy", "scipy", "pandas", "numba")


class Block(NamedTuple):
    """One call of an experiment's function, with a random stream of its own."""

    scenario: int
    repeat: int
    part: int
    replications: int


@dataclass(frozen=True)
class Shard:
    """The blocks that one file holds."""

    study: str
    experiment: Experiment
    settings: Settings
    blocks: tuple[Block, ...]
    key: str
    seconds: float

    @property
    def name(self) -> str:
        """The stem of the shard's file."""
        return f"{self.experiment.name}-{self.key}"

    def identity(self, block: Block) -> tuple[object, ...]:
        """Return what names a block's stream. Its place in a shard or in the list of scenarios is no part of it."""
        scenario = _canonical(self.experiment.scenarios[block.scenario])
        return (self.study, self.experiment.name, scenario, block.repeat, block.part)


def plan_jobs(study: str, settings: Settings) -> dict[str, list[Shard]]:
    """Deal a study's shards into jobs of about equal cost, each named after the shards that it holds."""
    shards = [shard for each in load_study(study).experiments for shard in plan_shards(study, each, settings)]
    count = min(math.ceil(sum(shard.seconds for shard in shards) / JOB_SECONDS), len(shards))
    jobs: list[tuple[float, int, list[Shard]]] = [(0.0, number, []) for number in range(count)]
    for shard in sorted(shards, key=lambda shard: -shard.seconds):
        seconds, number, held = jobs[0]
        heapq.heapreplace(jobs, (seconds + shard.seconds, number, [*held, shard]))
    return {digest([shard.name for shard in held]): held for *_, held in jobs}


def plan_shards(study: str, experiment: Experiment, settings: Settings) -> list[Shard]:
    """List an experiment's shards. A larger multiplier adds shards and keeps those of a smaller one."""
    scenarios = [_canonical(scenario) for scenario in experiment.scenarios]
    if len(set(scenarios)) < len(scenarios):
        raise ValueError(f"Experiment {experiment.name!r} of {study} lists a scenario twice.")
    sizes = experiment.sizes(settings.profile)
    total = sizes["replications"]
    step = experiment.block or total
    parts = [min(step, total - start) for start in range(0, total, step)]
    seconds = experiment.seconds * math.prod(sizes[name] / experiment.paper[name] for name in sizes)
    count = max(1, min(round(seconds / SHARD_SECONDS), len(scenarios) * len(parts)))
    code = inputs_fingerprint(Path(inspect.getfile(experiment.simulate)), Path(__file__).with_name("store.py"))
    common = digest(study, experiment.simulate.__qualname__, scenarios, sorted(sizes.items()), settings.seed, code)
    shards = []
    for repeat in range(settings.multiplier):
        blocks = [Block(s, repeat, part, size) for s in range(len(scenarios)) for part, size in enumerate(parts)]
        for i in range(count):
            dealt = tuple(blocks[i::count])  # dealt in turn, since neighbouring scenarios cost alike
            shards.append(Shard(study, experiment, settings, dealt, digest(common, dealt), seconds / count))
    return shards


@cache
def inputs_fingerprint(*files: Path) -> str:
    """Hash modules with their imports, the data sets if they can load one, and the numeric libraries' versions."""
    loads_data = Path(datasets.__file__).resolve() in dependencies(files)
    data = [file.read_bytes() for file in sorted(datasets.FOLDER.glob("*.csv"))] if loads_data else []
    return digest(code_fingerprint(*files), data, [version(library) for library in NUMERIC_LIBRARIES])


def _canonical(scenario: Scenario) -> str:
    """Write a scenario as text, without the last digits in which two CPUs may differ."""
    plain = {name: value.item() if isinstance(value, np.generic) else value for name, value in scenario.items()}
    return json.dumps({k: f"{v:.10g}" if isinstance(v, float) else v for k, v in plain.items()}, sort_keys=True)
