"""Goodness of fit to one distribution (Example 1)."""

from typing import Any

from rankboot.core.bootstrap_fit import Fit
from rankboot.core.types import Seed
from rankboot.methods.bootstrap.distributions import ROUNDED, read_null
from rankboot.methods.bootstrap.inputs import size_warnings, sorted_sample, tie_warnings
from rankboot.methods.bootstrap.pictures import Curve, sample_picture, span
from rankboot.methods.bootstrap.resampling import NONPARAMETRIC, NULL, Size, check_plan, resample
from rankboot.methods.bootstrap.result import BootstrapResult, Story
from rankboot.methods.checks import check_choice
from rankboot.methods.result import announce

DISTANCES = {"cvm": "Cramér–von Mises", "ks": "Kolmogorov–Smirnov"}
CONTINUITY = "The values are measured finely enough to be taken as continuous."
PRESPECIFIED = "The null distribution was fixed in advance, and not fitted to these data."


def gof_test(
    sample: Any,
    null: Any,
    *,
    distance: str = "cvm",
    scheme: str | None = None,
    m: Size = None,
    replace: bool = True,
    n_resamples: int = 9999,
    alpha: float = 0.05,
    rng: Seed = None,
) -> BootstrapResult:
    """Test whether a sample comes from a given distribution: T(F) = F - F_0 (Example 1).

    Parameters
    ----------
    sample : array_like
        Independent observations.
    null : distribution
        F_0: a continuous scipy.stats distribution with its parameters, fixed before seeing the data.
    distance : {"cvm", "ks"}
        Cramér-von Mises's n ∫(F_n - F_0)² dF_0, or Kolmogorov-Smirnov's sqrt(n) sup|F_n - F_0|.
    scheme : {"null", "n-out-of-n", "m-out-of-n", "centred-m-out-of-n"}, optional
        The default, ``"null"``, simulates from F_0, and has the exact level.
    m, replace, n_resamples, alpha, rng
        As in `bootstrap_test`.

    Returns
    -------
    BootstrapResult

    Examples
    --------
    >>> from scipy import stats
    >>> round(gof_test([0.1, 0.2, 0.4, 0.5], stats.uniform(), distance="ks", rng=1).statistic, 6)
    1.0
    """
    x, warnings = sorted_sample(sample)
    F0 = read_null(null)
    name = DISTANCES[check_choice("distance", distance, DISTANCES)]
    plan = check_plan(len(x), (NULL, *NONPARAMETRIC), scheme, m, replace, n_resamples, alpha, rng)
    outcome = resample(Fit(F0.cdf(x), distance == "cvm"), plan)
    warnings += F0.outside_warnings(x) + tie_warnings(x, ROUNDED) + ([] if plan.name == NULL else size_warnings(len(x)))
    story = Story(
        f"{name} test of fit",
        f"the sample comes from {F0.name}",
        f"the {name} distance between the empirical and the null distribution",
        "Example 1",
        (PRESPECIFIED, CONTINUITY),
        exact=plan.name == NULL,
    )
    picture = sample_picture(x, Curve("hypothesis", span(x), F0.cdf(span(x))))
    return announce(
        BootstrapResult(**outcome.fields, warnings=(*warnings, *outcome.warnings), _story=story, _picture=picture)
    )
