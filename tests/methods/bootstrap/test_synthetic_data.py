"""The shipped samples are what the manual says they are."""

import numpy as np
import pandas as pd
import pytest

from rankboot import load_dataset


def synthetic_sample():
    rng = np.random.default_rng(1)
    return pd.DataFrame({"value": rng.gamma(2, 3, 150), "bounded": rng.uniform(0, 9.6, 150)}).round(3)


def synthetic_lifetimes():
    rng = np.random.default_rng(1)
    e, C = rng.exponential(size=200), rng.exponential(40, 200)
    T, B = np.where(e < 1, 10 * e, 10 + (e - 1) / 0.03), 2 * C / 3 - 25
    status = np.select([T > C, T <= B], ["right", "left"], "exact")
    return pd.DataFrame({"time": np.maximum(np.minimum(T, C), B).round(3), "status": status})


@pytest.mark.parametrize("recipe", [synthetic_sample, synthetic_lifetimes])
def test_the_file_follows_its_recipe(recipe):
    pd.testing.assert_frame_equal(load_dataset(recipe.__name__), recipe())
