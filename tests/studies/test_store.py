import dataclasses

import pandas as pd
import pytest

from rankboot.studies import shards, store
from rankboot.studies.settings import Settings
from rankboot.studies.study import Experiment, Study


def draw(rng, replications, *, mean):
    return {"x": rng.normal(mean, size=replications)}


EXPERIMENT = Experiment("draw", draw, [{"mean": 0}, {"mean": 9}], {"replications": 10}, {"replications": 10}, 1, 4)


@pytest.fixture
def results(monkeypatch, tmp_path):
    def results(experiment=EXPERIMENT, **settings):
        monkeypatch.setattr(store, "load_study", lambda name: Study("", "", "", 0, [experiment], list))
        return store.StoredResults("toy", Settings(**settings), tmp_path)["draw"]

    return results


def test_results_depend_on_neither_the_shards_nor_the_other_scenarios(results):
    whole = results()
    split = dataclasses.replace(EXPERIMENT, seconds=100)
    assert len(shards.plan_shards("toy", split, Settings())) > 1
    pd.testing.assert_frame_equal(results(split), whole)
    alone = results(dataclasses.replace(EXPERIMENT, scenarios=[{"mean": 9}]))
    assert alone["x"].tolist() == whole.query("mean == 9")["x"].tolist()
    assert whole["x"].is_unique and len(whole) == 20


def test_a_seed_changes_everything_and_a_multiplier_only_adds(results):
    first = set(results()["x"])
    assert not first & set(results(seed=2)["x"])
    tripled = set(results(multiplier=3)["x"])
    assert first < tripled and len(tripled) == 60


@pytest.mark.parametrize("damage", [lambda b: b[:-30], lambda b: b"", lambda b: b[:90] + bytes([b[90] ^ 1]) + b[91:]])
def test_a_damaged_shard_is_computed_again(results, tmp_path, damage):
    whole = results()
    (file,) = tmp_path.rglob("*.npz")
    file.write_bytes(damage(file.read_bytes()))
    assert not store.is_intact(file)
    pd.testing.assert_frame_equal(results(), whole)
