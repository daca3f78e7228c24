"""Compute shards, keep them on disk, and read them back as one table for each experiment."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.atomic import write_atomically
from rankboot.core.streams import stream
from rankboot.studies.settings import Settings
from rankboot.studies.shards import Block, Shard, plan_shards
from rankboot.studies.study import Experiment, load_study

SHARDS = Path(".work", "shards")
_ROWS = "_rows"  # the number of rows from each block


def shard_path(shard: Shard) -> Path:
    """Return a shard's file, relative to the output folder."""
    return SHARDS / shard.study / f"{shard.name}.npz"


def is_intact(path: Path) -> bool:
    """Say whether a shard's file is there, whole, and true to its checksums."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None and f"{_ROWS}.npy" in archive.namelist()
    except (FileNotFoundError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
        return False


def compute_shard(shard: Shard, out: Path) -> None:
    """Simulate a shard and store it."""
    outcomes = [_simulate(shard, block) for block in shard.blocks]
    if len({tuple(outcome) for outcome in outcomes}) > 1:
        raise ValueError(f"Experiment {shard.experiment.name!r} must return the same names in every scenario.")
    arrays: dict[str, Any] = {name: np.concatenate([outcome[name] for outcome in outcomes]) for name in outcomes[0]}
    arrays[_ROWS] = [len(next(iter(outcome.values()))) for outcome in outcomes]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    path = out / shard_path(shard)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content.getvalue())


def _simulate(shard: Shard, block: Block) -> dict[str, np.ndarray]:
    experiment = shard.experiment
    sizes = {**experiment.sizes(shard.settings.profile), "replications": block.replications}
    rng = stream(shard.settings.seed, *shard.identity(block))
    outcome = experiment.simulate(rng, **experiment.scenarios[block.scenario], **sizes)
    arrays = {name: np.asarray(values) for name, values in outcome.items()}
    if len({array.shape for array in arrays.values()}) != 1 or any(array.ndim != 1 for array in arrays.values()):
        raise ValueError(f"Experiment {experiment.name!r} must return one-dimensional arrays of equal length.")
    return {name: array.astype(str) if array.dtype == object else array for name, array in arrays.items()}


class StoredResults(Mapping[str, pd.DataFrame]):
    """A study's results by experiment: the scenario's columns, then the outcomes. What is missing is computed."""

    def __init__(self, name: str, settings: Settings, out: Path) -> None:
        self.name = name
        self.study = load_study(name)
        self.settings = settings
        self._out = out
        self._experiments = {experiment.name: experiment for experiment in self.study.experiments}
        self._loaded: dict[str, pd.DataFrame] = {}

    def __getitem__(self, experiment: str) -> pd.DataFrame:
        if experiment not in self._loaded:
            self._loaded[experiment] = self._load(self._experiments[experiment])
        return self._loaded[experiment].copy(deep=False)

    def __iter__(self) -> Iterator[str]:
        return iter(self._experiments)

    def __len__(self) -> int:
        return len(self._experiments)

    def sizes(self, experiment: str) -> dict[str, int]:
        """Return the sizes at which an experiment ran in each scenario."""
        sizes = self._experiments[experiment].sizes(self.settings.profile)
        return {**sizes, "replications": sizes["replications"] * self.settings.multiplier}

    def _load(self, experiment: Experiment) -> pd.DataFrame:
        pieces: dict[Block, pd.DataFrame] = {}
        for shard in plan_shards(self.name, experiment, self.settings):
            path = self._out / shard_path(shard)
            if not is_intact(path):
                compute_shard(shard, self._out)
            with np.load(path) as arrays:
                ends = np.cumsum([0, *arrays[_ROWS]])
                rows = pd.DataFrame({name: arrays[name] for name in arrays.files if name != _ROWS})
            pieces.update({block: rows.iloc[ends[i] : ends[i + 1]] for i, block in enumerate(shard.blocks)})
        blocks = sorted(pieces)
        outcomes = pd.concat([pieces[block] for block in blocks], ignore_index=True)
        row_scenario = np.repeat([block.scenario for block in blocks], [len(pieces[block]) for block in blocks])
        scenarios = pd.DataFrame(list(map(dict, experiment.scenarios))).take(row_scenario).reset_index(drop=True)
        return scenarios.join(outcomes)
