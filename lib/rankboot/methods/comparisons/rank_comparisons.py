"""Compare groups by ranks, in any design."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from rankboot.core.monte_carlo import significant
from rankboot.core.types import Seed
from rankboot.methods.blocks.data import blocks_of
from rankboot.methods.checks import ALTERNATIVES, check_choice
from rankboot.methods.comparisons.blocks import block_comparisons
from rankboot.methods.comparisons.cells import read_cells
from rankboot.methods.comparisons.contrast_test import contrast_test
from rankboot.methods.comparisons.evidence import Evidence
from rankboot.methods.comparisons.family import Family, read_family
from rankboot.methods.comparisons.named import dunn_test, steel_test
from rankboot.methods.comparisons.result import RankComparisonsResult
from rankboot.methods.errors import InputError, bad_option
from rankboot.methods.factorial.repeats import looks_repeated
from rankboot.methods.frames import Columns
from rankboot.methods.layout import Layout, Table, read_layout
from rankboot.methods.letters import compact_letters
from rankboot.methods.limits import MAX_GROUPS
from rankboot.methods.oneway.groups import GroupSummary, summarise_groups
from rankboot.methods.order import Order
from rankboot.methods.result import announce, later
from rankboot.methods.spelling import function, keyword, setting
from rankboot.methods.tables import table_of
from rankboot.methods.testing import read_testing

ADJUSTMENTS = ("holm", "bonferroni", "benjamini-hochberg", "single-step", "none")
NAMED_TESTS = {"dunn": dunn_test, "steel": steel_test}


def rank_comparisons(
    formula: str,
    data: Table,
    *,
    term: str | None = None,
    at: str | None = None,
    control: Any = None,
    contrasts: Any = None,
    subject: str | None = None,
    between: str | Sequence[str] | None = None,
    test: str | None = None,
    adjust: str | None = None,
    alternative: str = "two-sided",
    method: str = "auto",
    ranks: str | None = None,
    alpha: float | None = None,
    confidence: float | None = None,
    n_resamples: int = 9999,
    rng: Seed = None,
    order: Order = None,
) -> RankComparisonsResult:
    """Say which groups differ and by how much, with p-values and intervals that allow for all the comparisons.

    The default is the multiple contrast test on relative effects. A group's relative effect is the chance that a value
    from it exceeds one from a cell chosen at random, with a tie counted as half.

    Parameters
    ----------
    formula : str
        ``"y ~ group"``, a factorial design such as ``"y ~ a * b"``, or ``"y ~ treatment | block"``.
    data : table
        One row for each observation. Rows with a missing value are left out, with a warning.
    term : str, optional
        The factor whose levels are compared, averaged over the others; or ``"a:b"`` for their combinations.
    at : str, optional
        Another factor, at each level of which the term is compared. The adjustment covers them all.
    control : optional
        The level that each other level is compared with. By default all pairs are compared.
    contrasts : sequence, mapping or DataFrame, optional
        Weights on the term's levels that add up to 0, such as ``{"ends": {"high": 1, "low": -1}}``.
    subject, between : optional
        For repeated measures, as in `rank_anova`.
    test : {"dunn", "steel"}, optional
        For one factor: Dunn's test, or Steel's against a control. Both are large-sample tests.
    adjust : {"holm", "bonferroni", "benjamini-hochberg", "single-step", "none"}, optional
        For those two tests. Dunn's default is Holm's rule; Steel's is single-step, by the joint distribution.
    alternative : {"two-sided", "greater", "less"}
        ``"greater"`` looks for a positive estimate, such as a level above the control.
    method : {"auto", "asymptotic"}
        ``"asymptotic"`` is nparcomp's Fisher-transformed multivariate t, and for blocks the studentised range.
        ``"auto"`` adds safeguards for small or heavily tied groups, and permutes within small block designs.
    ranks : {"pseudo", "mid"}, optional
        For the default test. Pseudo-ranks, its default, weigh the cells equally; mid-ranks weigh them by size.
    alpha, confidence : float, optional
        The level for all comparisons together, by default 0.05; or one less it.
    n_resamples, rng : optional
        For permutations within blocks. Without `rng` the seed is fixed.
    order : sequence or mapping, optional
        The order of a factor's levels, or of a response's grades.

    Returns
    -------
    RankComparisonsResult
        Its ``table`` has a row for each comparison, group1 less group2, and its ``groups`` have ``letters``.

    See Also
    --------
    rank_anova, mack_skillings : The overall tests that this follows.
    brunner_munzel : Two groups.
    steel_dwass, games_howell, robust_anova : All pairs by their own ranks, their means or their trimmed means.

    References
    ----------
    Konietschke, Hothorn and Brunner, "Rank-based multiple test procedures and simultaneous confidence intervals",
    Electronic Journal of Statistics 6 (2012), 738-759.

    Dunn, "Multiple comparisons using rank sums", Technometrics 6 (1964), 241-252.

    Steel, "A multiple comparison rank sum test: treatments versus control", Biometrics 15 (1959), 560-572.

    Examples
    --------
    >>> from rankboot import load_dataset
    >>> result = rank_comparisons("count ~ dose * year", load_dataset("rats"), term="dose", control="placebo")
    >>> result.table[["group1", "estimate", "pvalue"]].round(3)
         group1  estimate  pvalue
    0  dosage 1    -0.073   0.642
    1  dosage 2     0.166   0.109
    """
    testing = read_testing(method, n_resamples, rng, alpha, confidence, methods=("auto", "asymptotic"))
    if not math.isclose(testing.alpha, 1 - testing.confidence):
        raise InputError(f"Give {keyword('alpha')} or {keyword('confidence')}: tests and intervals share one level.")
    check_choice("alternative", alternative, ALTERNATIVES)
    columns = Columns(data)
    layout = read_layout(
        formula, columns, most_levels=MAX_GROUPS, blocked=None, ordinal=True, order=order, further={"subject": subject}
    )
    adjust, pseudo = _read_procedure(layout, test, adjust, ranks, control)
    family = read_family(layout, term=term, at=at, control=control, contrasts=contrasts)

    within: tuple[str, ...] = ()
    if layout.block:
        blocks = blocks_of(layout, incomplete=True)
        warnings, found = blocks.warnings, block_comparisons(blocks, family, alternative, testing)
    else:
        cells = read_cells(layout, family, least=1 if test else 2, between=between)
        warnings, within = (*cells.warnings, *looks_repeated(columns, layout)), cells.within
        if test:
            found = NAMED_TESTS[test](cells.sample, family, adjust, alternative, testing.alpha)
        else:
            found = contrast_test(cells, family, alternative, testing, pseudo=pseudo)
    found = found.agreeing(significant(found.pvalue, testing.alpha))
    return announce(
        RankComparisonsResult(
            pvalue=float(found.pvalue.min()),
            table=later(_table, family, found),
            groups=later(_groups, layout, family, found, test, alternative, testing.alpha),
            test=test or ("blocks" if layout.block else "contrasts"),
            adjust=adjust,
            alternative=alternative,
            method=found.method,
            df=found.df,
            critical_value=found.critical_value,
            pvalue_se=found.pvalue_se,
            n_resamples=found.n_resamples,
            alpha=testing.alpha,
            confidence=testing.confidence,
            warnings=(*warnings, *found.warnings),
            _summary=later(_summary, layout, family),
            _control=family.control,
            _at=family.at.name if family.at else None,
            _unit=unit.name if (unit := layout.block or layout.further.get("subject")) else None,
            _within=within,
            _pseudo=pseudo,
        )
    )


def _read_procedure(layout: Layout, test: Any, adjust: Any, ranks: Any, control: Any) -> tuple[str, bool]:
    """Check that the options suit the design; return the adjustment, and whether the cells weigh equally."""
    if layout.block and (len(layout.factors) > 1 or layout.further):
        raise InputError("Blocks go with one factor and no subjects, as in 'y ~ treatment | block'.")
    if ranks is not None and (test is not None or layout.block):
        raise bad_option("ranks", "belongs to the default test, without blocks.")
    if test is None:
        if adjust not in (None, "single-step"):
            raise bad_option("adjust", f"belongs to {setting('test', 'dunn')}; the default test adjusts by itself.")
        return "single-step", check_choice("ranks", "pseudo" if ranks is None else ranks, ("pseudo", "mid")) == "pseudo"
    check_choice("test", test, NAMED_TESTS)
    if layout.block or layout.further or len(layout.factors) > 1:
        raise bad_option("test", "is for one factor of independent groups, 'y ~ group'. Leave it out for this design.")
    if test == "steel" and control is None:
        raise InputError(
            f"Steel's test needs a {keyword('control')}. For all pairs, use {function('steel_dwass')}.",
            option="control",
        )
    adjust = {None: "holm" if test == "dunn" else "single-step", "bh": "benjamini-hochberg"}.get(adjust, adjust)
    return check_choice("adjust", adjust, ADJUSTMENTS), False


def _table(family: Family, found: Evidence) -> pd.DataFrame:
    numbers = {name: getattr(found, name) for name in ("estimate", "low", "high", "se", "statistic", "pvalue")}
    return table_of(family.labels() | numbers)


def _groups(
    layout: Layout, family: Family, found: Evidence, test: str | None, alternative: str, alpha: float
) -> pd.DataFrame:
    values = _values(layout, family)
    columns: dict[str, Any] = {"n": [len(v) for v in values], "median": [np.quantile(v, 0.5) for v in values]}
    if test == "dunn":
        columns["mean_rank"] = found.effects * len(layout.response) + 0.5
    letters: list[str | None] = [None] * len(values)
    if family.all_pairs and alternative == "two-sided":
        differs = significant(found.pvalue, alpha)
        letters = [
            text
            for panel in np.unique(family.panel)
            for text in compact_letters(
                differs[family.panel_of_comparison == panel], found.effects[family.panel == panel]
            )
        ]
    return pd.DataFrame(columns | {"effect": found.effects, "letters": letters}, index=family.index())


def _summary(layout: Layout, family: Family) -> GroupSummary:
    return summarise_groups(layout, family.term_name, tuple(family.index()), _values(layout, family))


def _values(layout: Layout, family: Family) -> list[np.ndarray]:
    """Return each group's values, sorted."""
    ordered = layout.response[np.lexsort((layout.response, family.group_of_row))]
    return np.split(ordered, np.cumsum(np.bincount(family.group_of_row))[:-1])
