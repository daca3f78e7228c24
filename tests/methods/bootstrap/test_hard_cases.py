"""Fits and resamples that go wrong unless they are handled."""

import numpy as np
import pytest
from scipy import stats

import rankboot as rb

LAWS = [stats.genextreme(-0.1, 100, 20), stats.laplace_asymmetric(2), stats.hypsecant(5), stats.t(5), stats.gennorm(3)]


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.dist.name)
def test_the_fit_is_at_least_as_likely_as_the_truth_in_any_unit(law):
    for seed in range(3):
        x = law.rvs(50, random_state=seed)
        ours, scaled = (rb.composite_gof_test(y, law.dist, n_resamples=1, alpha=0.5, rng=1) for y in (x, 100 * x))
        assert law.dist.logpdf(x, **ours.parameters).sum() >= law.logpdf(x).sum()
        assert ours.statistic == pytest.approx(scaled.statistic, rel=0.02)


def test_resamples_without_spread_are_pointed_out():
    with pytest.warns(rb.RankbootWarning, match="had no spread"):
        rb.location_test([0] * 998 + [1, 1], 0.9, n_resamples=499, rng=1)


def test_a_functional_that_fails_on_a_resample_is_counted():
    table = np.c_[np.ones(20), np.r_[1, 1, np.zeros(18)], np.arange(20.0)]

    def slope(rows):
        return np.linalg.solve(rows[:, :2].T @ rows[:, :2], rows[:, :2].T @ rows[:, 2])[1]

    with pytest.warns(rb.RankbootWarning, match="could not be computed"):
        assert rb.bootstrap_test(table, slope, n_resamples=999, rng=1).n_failed / 999 == pytest.approx(
            0.9**20, abs=0.04
        )
    with pytest.raises(rb.InputError, match=r"NumPy array of shape \(20, 3\)"):
        rb.bootstrap_test(table, lambda rows: rows["a"].mean())
