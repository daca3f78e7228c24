"""The Kruskal-Wallis test, and its pooled form."""

from functools import partial

from scipy import special

from rankboot.core.factorial import permuted
from rankboot.core.factorial.scores import Score
from rankboot.core.factorial.statistics import kruskal_wallis_statistic, pooled_statistic
from rankboot.core.monte_carlo import significant
from rankboot.core.types import Seed
from rankboot.methods.checks import check_choice
from rankboot.methods.factorial.design import Design
from rankboot.methods.factorial.effects import decided
from rankboot.methods.factorial.one_way import pooled_problem, read_groups, residual_df, run_test
from rankboot.methods.factorial.pvalues import Problem
from rankboot.methods.factorial.repeats import looks_repeated
from rankboot.methods.factorial.results import KruskalWallisResult
from rankboot.methods.frames import Columns
from rankboot.methods.layout import Table, read_layout
from rankboot.methods.limits import MAX_CELLS
from rankboot.methods.order import Order
from rankboot.methods.result import announce, later
from rankboot.methods.testing import read_testing


def kruskal_wallis(
    formula: str,
    data: Table,
    *,
    scores: str | Score = "wilcoxon",
    ranks: str = "mid",
    variance: str = "total",
    confidence: float = 0.95,
    method: str = "auto",
    n_resamples: int = 9_999,
    rng: Seed = None,
    alpha: float = 0.05,
    order: Order = None,
) -> KruskalWallisResult:
    """Test that several groups have one distribution, for any scores and with ties.

    Parameters
    ----------
    formula : str
        Such as ``"y ~ group"``.
    data, scores, ranks, confidence, method, n_resamples, rng, alpha, order
        As for `rank_anova`.
    variance : {"total", "pooled"}
        ``"total"`` is the Kruskal-Wallis statistic, with the variance (5.3) and a chi-squared reference. ``"pooled"``
        is (5.2) of Brunner and Puri; divided by a - 1, its reference is F(a - 1, N - a - 1).

    Returns
    -------
    KruskalWallisResult
        With ``.statistic``, ``.pvalue``, ``.reject``, ``.epsilon_squared``, ``.effects`` and ``.plot()``.

    See Also
    --------
    rank_comparisons : Which groups differ.
    rank_anova : Several factors, unequal spreads, or repeated measures.
    rank_trend : Groups with an expected order.

    References
    ----------
    Brunner and Puri, "A class of rank-score tests in factorial designs", Section 5.1.

    Examples
    --------
    >>> from rankboot import load_dataset
    >>> result = kruskal_wallis("count ~ dose", load_dataset("rats"))
    >>> round(result.statistic, 2), round(result.pvalue, 3), round(result.epsilon_squared, 3)
    (6.52, 0.038, 0.112)
    >>> tiny = kruskal_wallis("y ~ g", {"y": range(8), "g": list("aaaabbbb")})
    >>> round(tiny.pvalue, 4), tiny.method
    (0.0286, 'exact')
    """
    pooled = check_choice("variance", variance, ("total", "pooled")) == "pooled"
    testing = read_testing(method, n_resamples, rng, alpha, confidence)
    columns = Columns(data)
    layout = read_layout(formula, columns, most_levels=MAX_CELLS, one_factor=True, ordinal=True, order=order)
    design = read_groups(layout, scores, ranks)
    df2 = residual_df(design) if pooled else None
    found, fields = run_test(formula, design, partial(_problem, df2=df2), testing, pooled=pooled)
    fields["warnings"] += looks_repeated(columns, layout, takes_subject=False)
    fields["effects"] = later(fields["effects"])
    total = float(kruskal_wallis_statistic(design.moments))
    return announce(
        KruskalWallisResult(
            statistic=float(pooled_statistic(design.moments)) if pooled else total,
            df=len(design.sizes) - 1,
            df2=df2,
            pvalue=found.pvalues[0],
            reject=bool(significant(found.pvalues[0], testing.alpha)),
            epsilon_squared=total / (len(design.ties) - 1),
            **decided(found, testing),
            **fields,
        )
    )


def _problem(design: Design, df2: int | None) -> Problem:
    df = len(design.sizes) - 1
    if df2 is None:
        pvalue = special.chdtrc(df, kruskal_wallis_statistic(design.moments))
    else:
        pvalue = special.fdtrc(df, df2, pooled_statistic(design.moments) / df)
    evidence = partial(permuted.kruskal_wallis_evidence, sizes=design.sizes, scoring=design.scored)
    return pooled_problem(design.layout.factors[0].name, design, float(pvalue), evidence)
