"""Rank analysis of variance for crossed and nested designs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.factorial.scores import Score
from rankboot.core.factorial.statistics import Tests
from rankboot.core.types import Floats, Seed
from rankboot.methods.checks import check_choice
from rankboot.methods.errors import InputError, listing
from rankboot.methods.factorial.design import Design, read_design
from rankboot.methods.factorial.effects import decided, described
from rankboot.methods.factorial.estimates import Estimates
from rankboot.methods.factorial.hypotheses import Hypothesis, nested_means, read_hypotheses
from rankboot.methods.factorial.imbalance import Other, by_effects, by_pseudo_ranks, changed_conclusions
from rankboot.methods.factorial.pvalues import Found, Permuter, Problem, find_pvalues
from rankboot.methods.factorial.repeats import looks_repeated
from rankboot.methods.factorial.results import RankAnovaResult
from rankboot.methods.factorial.terms import term_problems, term_tests
from rankboot.methods.frames import Columns
from rankboot.methods.layout import Table, read_layout
from rankboot.methods.limits import MAX_CELLS
from rankboot.methods.order import Order
from rankboot.methods.result import announce, later
from rankboot.methods.spelling import setting
from rankboot.methods.tables import index_of, table_of
from rankboot.methods.testing import read_testing

COLUMNS = ("wald", "wald_df", "wald_pvalue", "statistic", "df1", "df2")  # before the chosen method's p-value


def rank_anova(
    formula: str,
    data: Table,
    *,
    subject: str | None = None,
    between: str | Sequence[str] | None = None,
    scores: str | Score = "wilcoxon",
    ranks: str = "mid",
    hypothesis: str = "distributions",
    simple: bool = False,
    contrasts: Any = None,
    weights: Any = None,
    confidence: float = 0.95,
    interval: str = "logit",
    method: str = "auto",
    n_resamples: int = 9_999,
    rng: Seed = None,
    alpha: float = 0.05,
    order: Order = None,
) -> RankAnovaResult:
    """Test main effects and interactions by ranks, in a design that may be unbalanced and have ties.

    Each term gets the Wald-type statistic of Theorem 3.4 and the ANOVA-type statistic (4.12) of Brunner and Puri,
    "A class of rank-score tests in factorial designs". The second holds its level far better in small cells.

    Parameters
    ----------
    formula : str
        ``"y ~ a * b"`` for crossed factors, ``"y ~ a + b"`` to test only their main effects, or ``"y ~ a / b"``
        for `b` nested in `a`. Every cell needs two observations.
    data : DataFrame or mapping of columns
        One row for each observation. The response is numeric or an ordered Categorical.
    subject : str, optional
        For repeated measures, the column that says whose each value is. Factors that vary within subjects are found
        from the data, and a subject may miss visits. Left out, all rows are taken as independent.
    between : str or list of str, optional
        Needed only if the subjects' numbers start again in each group: the factors that define those groups.
    scores : {"wilcoxon", "mood", "normal"} or callable
        The function J of (2.6). A callable maps an array of numbers in (0, 1) to their scores.
    ranks : {"mid", "pseudo"}
        Pseudo-ranks weight all cells equally, so that the effects do not depend on the cells' sizes.
    hypothesis : {"distributions", "effects"}
        Whether contrasts of the distribution functions are zero, as in the paper, or only those of the relative
        effects. The second lets spreads and shapes differ, and needs Wilcoxon scores.
    simple : bool
        Also test each factor at all levels of the others at once, as ``a|b``, by (5.7).
    contrasts : sequence, mapping or DataFrame
        Further hypotheses, such as ``{"ends": {"high": 1, "low": -1}}``. Weights sum to zero. They name their cells,
        with those left out as zero, or follow the order of ``.effects``. Rows under one name are tested together.
    weights : "size", sequence or mapping
        In a nested design, the weights q of the innermost levels, scaled to sum to 1 within each parent. A
        mapping's keys are cells such as ``("north", "site 1")``. By default they are equal.
    confidence : float
        The confidence level for each effect.
    interval : {"logit", "normal"}
        Logit limits stay between 0 and 1. Scores other than Wilcoxon's always get normal limits.
    method : {"auto", "exact", "monte-carlo", "asymptotic"}
        ``"asymptotic"`` gives the large-sample p-values and limits of the paper, rankFD and nparLD. The exact and Monte
        Carlo p-values permute the studentised statistic. ``"auto"`` permutes where cells are small, very unequal or
        heavily tied, exactly if that is quick. All but ``"asymptotic"`` widen the limits in small samples.
    n_resamples : int
        The number of permutations behind a Monte Carlo p-value.
    rng : int or Generator, optional
        The source of the permutations. Left out, it is the seed 1, so that the call is repeatable.
    alpha : float
        The level of each test.
    order : sequence or mapping, optional
        By column, the levels or the response's grades from lowest to highest. A bare list orders the only factor.

    Returns
    -------
    RankAnovaResult
        ``.table`` has each term's tests, ``.effects`` each cell's effect and limits, and ``.marginal_effects`` those of
        each factor's levels. ``.plot()`` draws the effects.

    See Also
    --------
    rank_comparisons : Which levels differ.
    kruskal_wallis, rank_trend : One factor.
    mack_skillings : Treatments in blocks.

    References
    ----------
    Brunner and Puri, "A class of rank-score tests in factorial designs".

    Brunner, Konietschke, Pauly and Puri, "Rank-based procedures in factorial designs: hypotheses about non-parametric
    treatment effects", Journal of the Royal Statistical Society, Series B 79 (2017), 1463-1485.

    Noguchi, Gel, Brunner and Konietschke, "nparLD: an R software package for the nonparametric analysis of
    longitudinal data in factorial experiments", Journal of Statistical Software 50 (2012), 1-23.

    Examples
    --------
    >>> from rankboot import load_dataset
    >>> result = rank_anova("count ~ dose * year", load_dataset("rats"))
    >>> result.table[["statistic", "pvalue"]].round(3)
               statistic  pvalue
    term
    dose           3.798   0.031
    year           1.283   0.263
    dose:year      0.925   0.403
    """
    about_effects = check_choice("hypothesis", hypothesis, ("distributions", "effects")) == "effects"
    check_choice("interval", interval, ("logit", "normal"))
    testing = read_testing(method, n_resamples, rng, alpha, confidence)
    columns = Columns(data)
    layout = read_layout(
        formula, columns, most_levels=MAX_CELLS, ordinal=True, order=order, further={"subject": subject}
    )
    design = read_design(layout, scores, ranks, least=2, between=between)
    if about_effects and design.score_name != "wilcoxon":
        raise InputError(
            f"{setting('hypothesis', 'effects')} needs {setting('scores', 'wilcoxon')}; got {design.score_name} scores."
        )
    hypotheses = read_hypotheses(design, simple=simple, contrasts=contrasts, weights=weights)

    tests, permuter = term_tests(design, hypotheses, effects=about_effects), Permuter(testing)
    found = find_pvalues(term_problems(design, hypotheses, tests, effects=about_effects), permuter)
    estimates = Estimates(design, _means(design, weights), testing, interval)
    warnings = (
        *design.warnings,
        *looks_repeated(columns, layout),
        *found.warnings,
        *changed_conclusions(design, found, _other_analyses(design, hypotheses, about_effects), permuter),
        *_zero_variance(design, hypotheses, tests, found, about_effects),
        *estimates.warnings(),
    )
    return announce(
        RankAnovaResult(
            table=later(_table, hypotheses, tests, found),
            effects=later(estimates.cell_table),
            marginal_effects=later(_marginal_table, estimates),
            between=design.between_names,
            within=design.within_names,
            warnings=warnings,
            _about_effects=about_effects,
            _compared=tuple(each.factors for each in hypotheses),
            **decided(found, testing),
            **described(formula, estimates),
        )
    )


def _table(hypotheses: list[Hypothesis], tests: list[Tests], found: Found) -> pd.DataFrame:
    columns = {name: np.array([getattr(test, name) for test in tests]) for name in COLUMNS}
    columns["pvalue"] = np.array(found.pvalues)
    return table_of(columns, index_of([each.name for each in hypotheses], "term"))


def _other_analyses(design: Design, hypotheses: list[Hypothesis], about_effects: bool) -> list[Other]:
    def problems(other: Design, effects: bool = about_effects) -> list[Problem]:
        return term_problems(other, hypotheses, term_tests(other, hypotheses, effects=effects), effects=effects)

    others = by_pseudo_ranks(design, problems)
    return others if about_effects else others + by_effects(design, lambda: problems(design, True))


def _means(design: Design, weights: Any) -> Floats:
    """Return a row for each cell, then those that average cells into each factor's levels (or the outermost's)."""
    cells, factors = np.eye(len(design.sizes)), design.layout.factors
    if design.layout.formula.nested:
        return np.concatenate([cells, nested_means(design, weights)[0]])
    if len(factors) == 1:
        return cells
    member = np.concatenate([design.cells[:, i] == np.arange(len(f.levels))[:, None] for i, f in enumerate(factors)])
    return np.concatenate([cells, member / member.sum(axis=1, keepdims=True)])


def _marginal_table(estimates: Estimates) -> pd.DataFrame:
    layout = estimates.design.layout
    factors = layout.factors[:1] if layout.formula.nested else layout.factors
    labels = [(factor.name, str(level)) for factor in factors for level in factor.levels]
    index = pd.MultiIndex.from_tuples(labels, names=["factor", "level"])
    return estimates.table(index, len(estimates.means) - len(index))


def _zero_variance(
    design: Design, hypotheses: list[Hypothesis], tests: list[Tests], found: Found, about_effects: bool
) -> list[str]:
    """Warn of constant cells where they bear on the result. A permutation test allows for them."""
    constant = design.moments.squares == 0
    degenerate = [each.name for each, test in zip(hypotheses, tests, strict=True) if test.degenerate]
    rough = ", so the p-values are rough" if found.method == "asymptotic" else ""
    parts = []
    if constant.any() and (rough or degenerate):
        parts.append(f"The scores have zero variance within {design.named(constant)}{rough}.")
    if degenerate:
        assumed = "one value in each such cell differed"
        if design.subjects:
            assumed = "one value in each cell had moved by the least step"
        elif about_effects:
            assumed = "each cell overlapped its neighbours by one pair"
        parts.append(
            f"The covariance for {listing(degenerate)} is singular, as under complete separation. Where that left a "
            f"statistic undefined, it was computed as if {assumed}."
        )
    return [" ".join(parts)] if parts else []
