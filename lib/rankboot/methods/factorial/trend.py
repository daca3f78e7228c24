"""A test for a trend, or another pattern: across independent groups, over a subject's visits, or within blocks."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.factorial import permuted, soundness
from rankboot.core.factorial.scores import Score
from rankboot.core.factorial.statistics import trend_statistic
from rankboot.core.monte_carlo import significant
from rankboot.core.types import Floats, Ints, Seed
from rankboot.methods.checks import ALTERNATIVES, check_choice
from rankboot.methods.columns import Factor, by_level
from rankboot.methods.errors import InputError, bad_option, listing
from rankboot.methods.factorial.design import Design
from rankboot.methods.factorial.effects import decided
from rankboot.methods.factorial.hypotheses import Hypothesis
from rankboot.methods.factorial.one_way import pooled_problem, read_groups, residual_df, run_test
from rankboot.methods.factorial.page import page_test
from rankboot.methods.factorial.pvalues import Problem
from rankboot.methods.factorial.repeats import looks_repeated
from rankboot.methods.factorial.results import RankTrendResult
from rankboot.methods.factorial.shuffles import permutations
from rankboot.methods.factorial.terms import form, term_tests
from rankboot.methods.factorial.trend_tails import directed, tail_pvalue
from rankboot.methods.frames import Columns
from rankboot.methods.layout import Table, read_layout
from rankboot.methods.limits import MAX_CELLS
from rankboot.methods.order import Order
from rankboot.methods.result import announce, later
from rankboot.methods.spelling import keyword
from rankboot.methods.testing import read_testing


def rank_trend(
    formula: str,
    data: Table,
    *,
    subject: str | None = None,
    weights: Any = None,
    alternative: str = "greater",
    scores: str | Score = "wilcoxon",
    ranks: str = "mid",
    confidence: float = 0.95,
    method: str = "auto",
    n_resamples: int = 9_999,
    rng: Seed = None,
    alpha: float = 0.05,
    order: Order = None,
) -> RankTrendResult:
    """Test equal distributions against a pattern chosen in advance, by (5.4) of Brunner and Puri.

    The large-sample reference is t with N - a - 1 degrees of freedom; with n subjects, t with n - 1; and with blocks,
    the normal distribution.

    Parameters
    ----------
    formula : str
        Such as ``"y ~ dose"``. With ``"y ~ dose | block"`` values are ranked within blocks, which is Page's test.
    data, subject, scores, ranks, confidence, method, n_resamples, rng, alpha, order
        As for `rank_anova`.
    weights : mapping or sequence, optional
        The expected pattern, such as 1, 2, 3 for a steady rise or 1, 2, 1 for a peak: by level, or in the order of
        the levels. The default is 1, 2, 3, ..., for a numeric or ordered factor.
    alternative : {"greater", "less", "two-sided"}
        ``"greater"`` means that the response is larger where the weight is.

    Returns
    -------
    RankTrendResult
        With ``.statistic``, ``.pvalue``, ``.reject``, ``.effects`` (with each ``weight``) and ``.plot()``.

    See Also
    --------
    kruskal_wallis, mack_skillings : Any difference, without and with blocks.
    rank_comparisons : Which levels differ.

    References
    ----------
    Brunner and Puri, "A class of rank-score tests in factorial designs", Section 5.1.

    Page, "Ordered hypotheses for multiple treatments: a significance test for linear ranks", Journal of the American
    Statistical Association 58 (1963), 216-230.

    Examples
    --------
    >>> from rankboot import load_dataset
    >>> pattern = {"placebo": 1, "dosage 1": 2, "dosage 2": 3}
    >>> round(rank_trend("count ~ dose", load_dataset("rats"), weights=pattern).pvalue, 3)
    0.029
    """
    check_choice("alternative", alternative, ALTERNATIVES)
    testing = read_testing(method, n_resamples, rng, alpha, confidence)
    columns = Columns(data)
    layout = read_layout(
        formula,
        columns,
        most_levels=MAX_CELLS,
        one_factor=True,
        blocked=None,
        ordinal=True,
        order=order,
        further={"subject": subject},
    )
    factor = layout.factors[0]
    pattern, about_order = _read_pattern(weights, factor)
    if layout.block and subject is not None:
        raise bad_option("subject", "cannot be used with '| block'. Give one of the two.")
    if layout.block:
        found, fields = page_test(formula, layout, pattern, alternative, scores, ranks, testing)
    else:
        design = read_groups(layout, scores, ranks)
        problem = partial(_problem, pattern=pattern, alternative=alternative)
        found, fields = run_test(formula, design, problem, testing, pooled=True)
        statistic, df = _statistic(design, pattern)
        fields |= {"statistic": statistic, "df": df, "_large_sample": f"t({df})", "_more": {}}
    fields["warnings"] += (*about_order, *looks_repeated(columns, layout))
    fields["effects"] = later(_with_weights, fields["effects"], pattern, by_weight=factor.alphabetical)
    pvalue = found.pvalues[0]
    reject = bool(significant(pvalue, testing.alpha))
    return announce(
        RankTrendResult(pvalue=pvalue, reject=reject, alternative=alternative, **decided(found, testing), **fields)
    )


def _contrast(pattern: Floats) -> Hypothesis:
    centred = (pattern - pattern.mean()) / np.ptp(pattern)
    return Hypothesis("the trend", centred[None] / np.linalg.norm(centred))


def _statistic(design: Design, pattern: Floats) -> tuple[float, int]:
    if design.subjects is None:
        df = residual_df(design)
        return float(trend_statistic(design.moments, pattern)), df
    contrast = _contrast(pattern)
    squared = term_tests(design, [contrast], effects=False)[0].statistic
    return float(np.sign(contrast.basis[0] @ design.moments.means) * np.sqrt(squared)), design.subjects.count - 1


def _problem(design: Design, pattern: Floats, alternative: str) -> Problem:
    pvalue, contrast = tail_pvalue(*_statistic(design, pattern), alternative), _contrast(pattern)

    def evidence(ties: Ints) -> Floats:
        if design.subjects is None:
            return directed(permuted.trend_evidence(ties, design.sizes, design.scored, pattern), alternative)
        return directed(form(design, contrast, ties, effects=False).signed_evidence(), alternative)

    if design.subjects is None:
        return pooled_problem(contrast.name, design, pvalue, evidence)
    return Problem(
        contrast.name,
        pvalue,
        lambda: soundness.anova_is_sound(design.sizes.min(keepdims=True), np.ones(1), design.shape, soundness.LEAST_DF),
        partial(permutations, design, contrast.basis, evidence),
        2 * len(design.ties),
    )


def _with_weights(effects: Callable[[], pd.DataFrame], pattern: Floats, *, by_weight: bool) -> pd.DataFrame:
    table = effects()
    table.insert(0, "weight", pattern)
    return table.iloc[pattern.argsort(kind="stable")] if by_weight else table


def _read_pattern(weights: Any, factor: Factor) -> tuple[Floats, tuple[str, ...]]:
    if weights is None:
        if factor.alphabetical:
            raise InputError(
                f"The levels of {factor.name!r} ({listing(factor.levels)}) have no order but the alphabet's. Give "
                f"{keyword('weights')} by level, or order the levels with {keyword('order')}."
            )
        weights = range(1, len(factor.levels) + 1)
    pattern = by_level("weights", weights, factor.levels)
    if np.ptp(pattern) == 0:
        raise bad_option("weights", f"must not all be equal; got {pattern.tolist()}.")
    if factor.alphabetical and not hasattr(weights, "items"):
        pairs = listing((f"{level} = {weight:g}" for level, weight in zip(factor.levels, pattern, strict=True)), 12)
        return pattern, (f"The weights were matched to the levels in alphabetical order: {pairs}.",)
    return pattern, ()
