"""Each example's statistic and replicates, against the paper's definitions computed the slow way."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from rankboot.core.bootstrap.composite import CompositeFit, fit_rows
from rankboot.core.bootstrap.density import Density, NullDensity
from rankboot.core.bootstrap.discrete import DiscreteFit
from rankboot.core.bootstrap.fit import Fit
from rankboot.core.bootstrap.hazard import ChangePoint, default_windows
from rankboot.core.bootstrap.npmle import EXACT, RIGHT, censored_order, fit_sorted
from rankboot.core.bootstrap.recipe import sorted_positions
from rankboot.core.bootstrap.scalar import TrimmedMean
from rankboot.core.bootstrap.ustat import NAMED_KERNELS, UStatistic, matrix_projection, subset_projection

N = 30
KINDS = pytest.mark.parametrize(("kind", "m"), [("centred", N), ("centred", 9), ("uncentred", 9)])


def positions(m):
    return sorted_positions(np.uint64(m), range(5), N, m)


def lifetimes(censored, decimals=8):
    rng = np.random.default_rng(5)
    time = rng.exponential(size=N).round(decimals) + 0.1
    status = rng.choice(3, N, p=[0.6, 0.2, 0.2] if censored else [1, 0, 0]).astype(np.int8)
    order = censored_order(time, status)
    return time[order], status[order]


def estimate(time, status, grid):
    return np.append(0, fit_sorted(status[None]).cdf[0])[np.searchsorted(time, grid, "right")]


@KINDS
@pytest.mark.parametrize("squared", [True, False])
@pytest.mark.parametrize(
    ("censored", "decimals", "low", "high"), [(False, 8, 0, 1), (True, 8, 0, 1), (True, 1, 0.3, 0.8)]
)
def test_distances_from_a_continuous_distribution(kind, m, squared, censored, decimals, low, high):
    time, status = lifetimes(censored, decimals)
    u, grid = -np.expm1(-time), np.linspace(low, high, 100_001)[:-1]
    problem = Fit(u, squared, status if censored else None, low, high)

    def distance(errors, size):
        return size * np.mean(errors**2) * (high - low) if squared else math.sqrt(size) * np.abs(errors).max()

    own = estimate(u, status, grid)
    expected = [
        distance(estimate(u[p], status[p], grid) - (own if kind == "centred" else grid), m) for p in positions(m)
    ]
    assert problem.statistic == pytest.approx(distance(own - grid, N), rel=1e-3)
    assert problem.resampled(positions(m), kind) == pytest.approx(expected, rel=2e-3)


@KINDS
@pytest.mark.parametrize("censored", [False, True])
def test_distances_from_a_discrete_distribution(kind, m, censored):
    time, status = lifetimes(censored)
    order = censored_order(np.floor(2 * time), status)
    time, status, atoms, null = np.floor(2 * time)[order], status[order], np.arange(40.0), stats.poisson(2)
    centre = estimate(time, status, atoms) if kind == "centred" else null.cdf(atoms)
    errors = np.array([estimate(time[p], status[p], atoms) - centre for p in positions(m)])
    for squared, expected in ((True, m * errors**2 @ null.pmf(atoms)), (False, m**0.5 * np.abs(errors).max(axis=1))):
        problem = DiscreteFit(time, atoms, null.pmf(atoms), null.cdf(atoms), squared, status if censored else None)
        assert problem.resampled(positions(m), kind) == pytest.approx(expected, rel=1e-3)


@KINDS
@pytest.mark.parametrize("squared", [True, False])
def test_distances_from_a_fitted_family(kind, m, squared):
    x = np.sort(np.random.default_rng(1).normal(5, 2, N))
    grid = stats.norm.ppf(np.linspace(0, 1, 50_001)[1:-1], x.mean(), x.std())

    def T(s):
        return np.searchsorted(s, grid, "right") / len(s) - stats.norm.cdf(grid, s.mean(), s.std())

    if kind == "centred":
        errors = np.array([T(s) - T(x) for s in x[positions(m)]])
        expected = m * (errors**2).mean(axis=1) if squared else math.sqrt(m) * np.abs(errors).max(axis=1)
    else:
        test, factor = (stats.cramervonmises, 1) if squared else (stats.kstest, math.sqrt(m))
        expected = [factor * test(s, stats.norm(s.mean(), s.std()).cdf).statistic for s in x[positions(m)]]
    found = CompositeFit(x, stats.norm, {}, squared).resampled(positions(m), kind)
    assert found == pytest.approx(expected, rel=0.005)  # the fits' difference is taken as linear between knots


@pytest.mark.parametrize(
    ("family", "known"), [(stats.norm, {}), (stats.expon, {}), (stats.expon, {"loc": 0}), (stats.lognorm, {"loc": 0})]
)
def test_explicit_fits_are_scipys(family, known):
    rows = np.sort(np.random.default_rng(1).gamma(3, size=(3, N)))
    expected = [family.fit(row, **{f"f{name}": value for name, value in known.items()}) for row in rows]
    assert fit_rows(family, known, rows) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("trim", [0, 0.1, 0.2])
def test_studentised_trimmed_means(trim):
    x = lifetimes(False)[0]

    def spread(s):
        return stats.mstats.winsorize(s, (trim, trim)).std()

    centre = stats.trim_mean(x, trim)
    expected = [math.sqrt(N) * (stats.trim_mean(s, trim) - centre) * spread(x) / spread(s) for s in x[positions(N)]]
    assert TrimmedMean(x, 0.0, "upper", trim).resampled(positions(N), "studentised") == pytest.approx(expected)


KERNELS = {
    "variance": lambda a, b: (a - b) ** 2 / 2,
    "gini": lambda a, b: np.abs(a - b),
    "wilcoxon": lambda a, b: (np.sign(a + b) + 1) / 2,
    "degree 3": lambda a, b, c: np.maximum(np.maximum(a, b), c),
}


@pytest.mark.parametrize("name", KERNELS)
def test_u_statistics_are_means_over_subsets_studentised_by_the_jackknife(name):
    x, psi, degree = np.sort(np.random.default_rng(1).normal(size=12).round(1)), KERNELS[name], 2 + (name == "degree 3")
    drawn = sorted_positions(np.uint64(1), range(3), 12, 12)

    def U(s):
        return psi(*np.array(list(itertools.combinations(s, degree))).T).mean()

    def jackknife(s):
        return np.std([U(np.delete(s, i)) for i in range(len(s))])

    expected = [math.sqrt(12) * (U(s) - U(x)) * jackknife(x) / jackknife(s) for s in x[drawn]]
    projections = [subset_projection(x, psi, degree)]
    if degree == 2:
        projections += [NAMED_KERNELS[name](x), matrix_projection(psi(x[:, None], x))]
    for project in projections:
        problem = UStatistic(x, 0.0, "upper", project)
        assert problem.estimate == pytest.approx(U(x))
        assert problem.resampled(drawn, "studentised") == pytest.approx(expected)


def score(x, thetas):
    """Return (2.18), over the square root of n."""
    rate, theta = 1 / x.mean(), thetas[:, None]
    integral = (((x - theta) * rate - 1) * (x > theta)).mean(axis=1)
    return integral * np.exp(rate * thetas / 2) / np.sqrt(1 - np.exp(-rate * thetas))


@KINDS
def test_change_point_scores_without_censoring(kind, m):
    x, thetas = lifetimes(False)[0], np.linspace(0.2, 1.2, 20_001)
    problem = ChangePoint(x, None, (0.2, 1.2))
    expected = [
        m**0.5 * np.abs(score(s, thetas) - (kind == "centred") * score(x, thetas)).max() for s in x[positions(m)]
    ]
    assert problem.statistic == pytest.approx(math.sqrt(N) * np.abs(score(x, thetas)).max(), rel=1e-3)
    assert problem.resampled(positions(m), kind) == pytest.approx(expected, rel=5e-3)


def test_change_point_scores_with_censoring_and_a_horizon():
    time, status = lifetimes(True)
    status[-1] = EXACT
    problem = ChangePoint(time, status, (0.2, 1.2), 1.8)
    rate = 1 / (time @ np.diff(fit_sorted(status[None]).cdf[0], prepend=0))
    for theta, found in list(zip(problem.knots[0], problem.curve, strict=True))[::5]:
        grid = np.linspace(theta, 1.8, 50_001)
        U = estimate(time, status, grid) + np.expm1(-rate * grid)
        bracket = rate * integrate.trapezoid(U, grid) - U[0]
        assert found == pytest.approx(
            -bracket * math.exp(rate * theta / 2) / (-math.expm1(-rate * theta)) ** 0.5, abs=1e-4
        )


def test_an_unfinished_estimate_is_continued_with_the_fitted_hazard():
    time = np.minimum(lifetimes(False)[0], 1.5)
    exact = time < 1.5
    problem = ChangePoint(time, np.where(exact, EXACT, RIGHT).astype(np.int8), (0.2, 1.2))
    rate, theta = exact.sum() / time.sum(), problem.knots[0][:, None]
    events, exposure = (exact & (time > theta)).mean(axis=1), np.maximum(time - theta, 0).mean(axis=1)
    q = np.exp(-rate * theta[:, 0])
    assert problem.hazard == pytest.approx(rate)
    assert problem.curve == pytest.approx((rate * exposure - events) / np.sqrt(q * (1 - q)), abs=1e-8)


def test_the_default_window_is_two_quantiles_of_the_exact_times():
    time, status = lifetimes(True)
    expected = np.quantile(time[status == EXACT], [0.1, 0.7], method="lower")
    assert default_windows(time[None], status[None] == EXACT)[0] == pytest.approx(expected)


@KINDS
@pytest.mark.parametrize("decimals", [8, 1])
def test_density_suprema_match_a_fine_grid(kind, m, decimals):
    x, grid, h = lifetimes(False, decimals)[0], np.linspace(-3, 3, 60_002), 0.5
    h_m = h * (m / N) ** -0.2

    def f(s, width):
        return (np.searchsorted(s, grid + width) - np.searchsorted(s, grid - width)) / (2 * width * len(s))

    def null(width):
        return (stats.expon.cdf(grid + width) - stats.expon.cdf(grid - width)) / (2 * width)

    problem = Density(x, NullDensity(stats.expon.cdf, None, -3, 3), h)
    centre = f(x, h) if kind == "centred" else null(h_m)
    expected = [math.sqrt(m * h_m) * np.abs(f(s, h_m) - centre).max() for s in x[positions(m)]]
    assert problem.statistic == pytest.approx(math.sqrt(N * h) * np.abs(f(x, h) - null(h)).max(), rel=2e-3)
    assert problem.resampled(positions(m), kind) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("n", [1, 3, 40])
def test_density_suprema_find_every_peak_and_trough_of_the_null(n):
    def wavy(x):
        return x + np.sin(14 * np.pi * x) / (15 * np.pi)

    rows, h, points = np.sort(np.random.default_rng(n).random((30, n))), 0.05, np.linspace(0, 1, 100_001)
    expected = (wavy(points + h) - wavy(points - h)) / (2 * h)
    counts = [np.searchsorted(row, points + h) - np.searchsorted(row, points - h) for row in rows]
    naive = np.sqrt(n * h) * np.abs(np.array(counts) / (2 * h * n) - expected).max(axis=1)
    assert NullDensity(wavy, None, 0, 1).distances(rows, h) == pytest.approx(naive, rel=1e-3)
