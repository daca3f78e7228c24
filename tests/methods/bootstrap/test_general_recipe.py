import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rankboot import InputError, RankbootWarning, bootstrap_test, location_test

X = np.random.default_rng(1).normal(0.2, 1, 100)


def means(stack):
    return stack.mean(axis=1)


@pytest.mark.parametrize(
    ("options", "centre", "sd"),
    [
        ({}, 0, X.std()),
        ({"m": 25}, 5 * X.mean(), X.std()),
        ({"m": 25, "scheme": "centred-m-out-of-n"}, 0, X.std()),
        ({"m": 25, "replace": False}, 5 * X.mean(), X.std() * (75 / 99) ** 0.5),
        ({"m": 25, "rate": 1}, 25 * X.mean(), 5 * X.std()),
        ({"m": 25, "rate": np.log}, np.log(25) * X.mean(), np.log(25) / 5 * X.std()),
        ({"null": stats.norm(0, 3)}, 0, 3),
        ({"null": lambda rng, n: rng.choice([-2, 2], n)}, 0, 2),
    ],
)
def test_each_scheme_has_the_exact_moments_of_a_mean(options, centre, sd):
    replicates = bootstrap_test(X, means, vectorized=True, rng=1, **options).null_distribution
    assert replicates.mean() == pytest.approx(centre, abs=0.04 * sd)
    assert replicates.std() == pytest.approx(sd, rel=0.03)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_a_loop_a_stack_and_the_ready_made_test_agree(alternative):
    options = {"alternative": alternative, "n_resamples": 499, "rng": 1}
    looped = bootstrap_test(X, np.mean, **options)
    assert looped.statistic == pytest.approx(10 * X.mean())
    assert looped.pvalue == bootstrap_test(X[::-1], means, vectorized=True, **options).pvalue
    assert looped.pvalue == location_test(X, scheme="n-out-of-n", **options).pvalue


@pytest.mark.parametrize(("norm", "order"), [("max", np.inf), ("euclidean", 2), (lambda v: np.abs(v).sum(), 1)])
def test_a_vector_from_a_table_is_measured_by_its_norm(norm, order):
    table = pd.DataFrame({"a": X, "b": X**2})
    result = bootstrap_test(table, lambda rows: rows.mean(axis=0), norm=norm, n_resamples=99, rng=1)
    assert result.statistic == pytest.approx(10 * np.linalg.norm(table.mean(), order))


def test_rows_are_resampled_whole():
    result = bootstrap_test(
        np.c_[X, 2 * X], lambda s: np.abs(s[:, 1] - 2 * s[:, 0]).max() + s.mean(), n_resamples=99, rng=1
    )
    assert np.abs(result.null_distribution).max() < 7


def test_a_curve_holds_its_level_and_has_power():
    grid, rng = np.linspace(0, 2, 9), np.random.default_rng(1)

    def asymmetry(stack):
        return (stack[..., None] > grid).mean(axis=1) - (stack[..., None] < -grid).mean(axis=1)

    def rate(shift, count):
        samples = rng.normal(shift, 1, (count, 60))
        return np.mean(
            [bootstrap_test(x, asymmetry, vectorized=True, n_resamples=39, rng=rng).pvalue <= 0.05 for x in samples]
        )

    assert 0.015 < rate(0, 300) < 0.09 and rate(0.7, 30) > 0.8


def test_m_from_the_data_is_reported():
    result = bootstrap_test(X, means, "auto", vectorized=True, n_resamples=99, rng=1)
    assert result.scheme == "m-out-of-n" and 4 <= result.m <= 22
    assert "chosen from the data" in result._account().methods


def test_memory_is_bounded_by_batches():
    x = np.random.default_rng(1).normal(size=20_000)
    tracemalloc.start()
    bootstrap_test(x, means, vectorized=True, n_resamples=600, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 600 * x.nbytes / 10


def test_failed_resamples_are_counted_against_rejecting():
    with pytest.warns(RankbootWarning, match="could not be computed on"):
        result = bootstrap_test(X + 9, lambda s: s.mean() if s[0] == (X + 9).min() else np.nan, n_resamples=199, rng=1)
    assert result.n_failed > 40 and result.pvalue == (result.n_failed + 1) / 200


def test_a_function_that_edits_its_argument_leaves_the_sample_alone():
    def destructive(s):
        value = s.mean()
        s[:] = 0
        return value

    assert (
        bootstrap_test(X, destructive, n_resamples=99, rng=1).pvalue
        == bootstrap_test(X, np.mean, n_resamples=99, rng=1).pvalue
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"m": 90}, "can hardly reject"),
        ({"n_resamples": 10}, "cannot reach alpha"),
        ({"functional": len}, "same value"),
    ],
)
def test_hopeless_settings_warn(options, message):
    with pytest.warns(RankbootWarning, match=message):
        bootstrap_test(**{"sample": X, "functional": np.mean, "n_resamples": 99, **options})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"functional": "mean"}, "must be a function"),
        ({"functional": lambda s: np.nan}, "finite"),
        ({"functional": lambda s: "a"}, "real numbers"),
        ({"functional": lambda s: None}, "real numbers"),
        ({"functional": np.unique}, "equally many|fixed grid"),
        ({"vectorized": True}, "stacked"),
        ({"functional": lambda s: s[:2], "alternative": "less"}, "one number"),
        ({"m": 101}, "from 2 to 100"),
        ({"m": 100, "replace": False}, "from 2 to 99"),
        ({"m": "best"}, "'auto'"),
        ({"m": 5, "scheme": "n-out-of-n"}, "belong to"),
        ({"scheme": "null"}, "needs null"),
        ({"null": stats.norm(), "m": 5}, "takes no m"),
        ({"null": lambda rng, n: [1]}, "shape"),
        ({"rate": 0}, "rate"),
        ({"norm": "l1"}, "norm must be one of"),
        ({"alpha": 5}, "alpha"),
        ({"rng": -1}, "rng"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"sample": [1, 2]}, "at least 3"),
        ({"sample": [1, 2, "x", 4]}, "'x' in row 2"),
        ({"sample": np.arange(1e3), "n_resamples": 10_000_000}, "too long"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        bootstrap_test(**{"sample": X, "functional": np.mean, "n_resamples": 99, **options})
