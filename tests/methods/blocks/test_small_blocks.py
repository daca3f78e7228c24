"""Pilots and plans with very few observations in a block."""

import numpy as np
import pytest

import rankboot as rb

MODEL = "y ~ t | b"


@pytest.mark.filterwarnings("ignore::rankboot.RankbootWarning")
def test_resampling_within_small_blocks_does_not_overstate_the_power():
    rng, effects = np.random.default_rng(1), np.array([-0.2, 0, 0.2])
    design = {"b": np.repeat(range(30), 6), "t": np.tile([0, 0, 1, 1, 2, 2], 30)}
    options = {"effects": effects, "n_resamples": 1000, "critical": "asymptotic", "rng": rng}
    large = {"b": np.zeros(6000), "t": np.arange(6000) % 3, "y": rng.normal(size=6000)}
    truth = rb.block_power(MODEL, large, n_blocks=30, per_cell=2, **options | {"n_resamples": 10_000}).power
    found = [
        rb.block_power(MODEL, design | {"y": rng.normal(size=180)}, resample="within-blocks", **options)
        for _ in range(40)
    ]
    assert np.mean([each.power for each in found]) == pytest.approx(truth, abs=0.07)
    assert np.mean([each.low <= truth <= each.high for each in found]) >= 0.8


def test_the_interval_for_the_size_holds_no_design_that_cannot_reject():
    pilot = rb.load_dataset("synthetic_blocks")
    plan = rb.block_sample_size("yield ~ treatment | block", pilot, effects=[0, 5, 10], per_cell=1, rng=1)
    assert (plan.low, plan.n_blocks, plan.high) == (3, 3, 3)


def test_chi_squared_on_nearly_constant_data_is_doubted():
    data = {"y": [1] + [0] * 20_999, "t": [0] * 100 + [1] * 20_900, "b": np.zeros(21_000)}
    with pytest.warns(rb.RankbootWarning, match="Nearly all values are tied"):
        rb.mack_skillings(MODEL, data)
