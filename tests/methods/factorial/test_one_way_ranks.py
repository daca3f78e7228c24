import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rankboot import InputError, RankbootWarning, kruskal_wallis, load_dataset, rank_local_power, rank_trend

RATS = load_dataset("rats")
PATTERN = {"placebo": 1, "dosage 1": 2, "dosage 2": 5}


def groups(values):
    return [part for _, part in pd.Series(values).groupby(RATS["dose"])]


def test_kruskal_wallis_is_scipys():
    ours, expected = kruskal_wallis("count ~ dose", RATS), stats.kruskal(*groups(RATS["count"]))
    assert [ours.statistic, ours.pvalue] == pytest.approx(list(expected))


def test_the_pooled_form_is_anova_on_the_scores():
    scores = ((RATS["count"].rank() - 0.5) / 59 - 0.5) ** 2
    ours, f = kruskal_wallis("count ~ dose", RATS, scores="mood", variance="pooled"), stats.f_oneway(*groups(scores))
    assert [ours.statistic / 2, ours.pvalue] == pytest.approx([f.statistic, stats.f.sf(f.statistic, 2, 55)])


def test_the_trend_is_a_contrast_of_mean_ranks():
    ranks = RATS["count"].rank().groupby(RATS["dose"])
    w = pd.Series(PATTERN) - 8 / 3
    variance = (ranks.var() * (ranks.size() - 1)).sum() / 56
    t = w @ ranks.mean() / np.sqrt(variance * (w**2 / ranks.size()).sum())
    for alternative, p in (
        ("greater", stats.t.sf(t, 55)),
        ("less", stats.t.cdf(t, 55)),
        ("two-sided", 2 * stats.t.sf(t, 55)),
    ):
        ours = rank_trend("count ~ dose", RATS, weights=PATTERN, alternative=alternative)
        assert [ours.statistic, ours.pvalue] == pytest.approx([t, p])


def test_a_trend_never_follows_the_alphabet_in_silence():
    with pytest.raises(InputError, match="no order but the alphabet's"):
        rank_trend("count ~ dose", RATS)
    with pytest.warns(RankbootWarning, match="dosage 1 = 1, dosage 2 = 2 and placebo = 3"):
        rank_trend("count ~ dose", RATS, weights=[1, 2, 3])
    with pytest.raises(InputError, match="no value for 'placebo'"):
        rank_trend("count ~ dose", RATS, weights={"dosage 1": 1, "dosage 2": 2})


def test_level_and_power():
    rng, dose = np.random.default_rng(1), np.repeat([1, 2, 3], 10)

    def rates(slope, runs):
        samples = ({"y": rng.exponential(size=30) + slope * dose, "dose": dose} for _ in range(runs))
        return np.mean(
            [[test("y ~ dose", s).pvalue <= 0.05 for test in (kruskal_wallis, rank_trend)] for s in samples], 0
        )

    assert (np.abs(rates(0, 400) - 0.05) < 0.035).all()
    overall, trend = rates(0.4, 100)
    assert 0.4 < overall < trend


def test_local_power_has_its_closed_form_for_normal_contamination():
    # Under a standard normal null, J(H) is uniform, and its mean under N(d, 1) is Phi(d / sqrt 2).
    shifts, shares = np.array([-1.0, 0.5, 2.0]), np.array([0.2, 0.3, 0.5])
    drift = stats.norm.cdf(shifts / np.sqrt(2))
    gamma = 12 * shares @ (drift - shares @ drift) ** 2
    ours = rank_local_power(stats.norm(), [stats.norm(d) for d in shifts], sizes=[2, 3, 5])
    assert [ours.noncentrality, ours.power] == pytest.approx([gamma, stats.ncx2.sf(5.991465, 2, gamma)], rel=1e-4)


def test_local_power_of_discrete_cells_and_of_a_false_null():
    # Scores of a fair coin are 1/4 and 3/4, with variance 1/16; the two contaminations differ by 0.3.
    ours = rank_local_power(stats.bernoulli(0.5), [stats.bernoulli(0.2), stats.bernoulli(0.8)])
    assert ours.noncentrality == pytest.approx(0.3**2 / (4 / 16))
    with pytest.raises(InputError, match="do not satisfy the hypothesis"):
        rank_local_power([stats.norm(0), stats.norm(1)], [stats.norm(), stats.norm()])


def test_a_sorted_categorical_is_only_the_alphabet():
    with pytest.raises(InputError, match="alphabet"):
        rank_trend("count ~ dose", RATS.astype({"dose": "category"}))


def test_scores_that_differ_only_by_rounding_or_jump():
    data = {"y": ([0] + [1] * 3 + [0] * 9 + [1] * 3) * 2, "a": ([0] * 4 + [1] * 12) * 2}
    with pytest.raises(InputError, match="same mood score"):
        kruskal_wallis("y ~ a", data, scores="mood", ranks="pseudo")
    with pytest.warns(RankbootWarning, match="has a step"):
        ours = kruskal_wallis("y ~ a", {"y": range(60), "a": np.arange(60) // 25 % 2}, scores=lambda u: u > 0.5)
    assert ours.statistic == pytest.approx(stats.chi2_contingency([[25, 10], [5, 20]], correction=False)[0] * 59 / 60)
