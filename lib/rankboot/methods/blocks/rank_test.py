"""The Mack-Skillings test of no treatment effect in a block design."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from rankboot.core.blocks import mack_skillings as core
from rankboot.core.blocks.null import exact_scores, shuffled_scores
from rankboot.core.monte_carlo import TIE_TOLERANCE, monte_carlo_pvalue, reaches, significant, standard_error
from rankboot.core.streams import new_key
from rankboot.core.types import Floats, Seed
from rankboot.methods.blocks.data import HEAVY_TIES, MOST_SIMULATED, BlockData, describe, read_blocks
from rankboot.methods.blocks.rank_test_result import MackSkillingsResult
from rankboot.methods.checks import check_switch
from rankboot.methods.errors import InputError
from rankboot.methods.layout import Table
from rankboot.methods.order import Order
from rankboot.methods.progress import batches
from rankboot.methods.result import announce, later
from rankboot.methods.spelling import keyword, setting
from rankboot.methods.tables import index_of, table_of
from rankboot.methods.testing import read_testing

EXACT_STEPS = {"auto": 1e8, "exact": 3e9}
LARGEST_SHUFFLED = 20_000  # observations, under method="auto"
FEW_RANKED = 8  # observations of a treatment in blocks that are not constant
NEARLY_ALL_TIED = 0.9  # the share of the ranks' variance that ties remove


def mack_skillings(
    formula: str,
    data: Table,
    *,
    method: str = "auto",
    n_resamples: int = 9_999,
    correct_ties: bool = False,
    alpha: float = 0.05,
    confidence: float = 0.95,
    order: Order = None,
    rng: Seed = None,
) -> MackSkillingsResult:
    """Test for a treatment effect in a block design, by ranks within blocks.

    With proportional cell sizes the statistic is (3) of Larocque and Léger, "Bootstrap estimates of the power of
    a rank test in a randomized block design"; otherwise it is the quadratic form that (3) simplifies. One
    observation a cell gives Friedman's test, and a single block gives that of Kruskal and Wallis. With one a
    cell and some cells empty it is Skillings and Mack's test, which for a balanced incomplete design is Durbin's.

    Parameters
    ----------
    formula : str
        ``"y ~ treatment | block"``. The response may be an ordered Categorical.
    data : DataFrame or mapping of columns
        One row for each observation. Cells may be empty, so long as shared blocks link all the treatments.
    method : {"auto", "exact", "monte-carlo", "asymptotic"}
        The exact and Monte Carlo p-values permute mid-ranks within blocks, so they allow for ties. ``"auto"`` is
        exact if that is quick, Monte Carlo up to 20,000 observations, and then chi-squared with `correct_ties`.
    n_resamples : int
        The number of permutations behind a Monte Carlo p-value.
    correct_ties : bool
        Standardise by the covariance given the ties. Without this, ties make the chi-squared p-value too large.
    alpha : float
        The level of the test.
    confidence : float
        Of the intervals for the relative effects.
    order : sequence or mapping, optional
        The treatments in the order wanted; or, by column, the levels or the response's grades from lowest to highest.
    rng : int or Generator, optional
        The source of the permutations. Left out, it is the seed 1, so that the call is repeatable.

    Returns
    -------
    MackSkillingsResult
        With ``statistic``, ``df``, ``pvalue``, ``reject``, ``method``, ``kendall_w`` and ``effects``.

    See Also
    --------
    rank_comparisons : Says which treatments differ.
    rank_trend : Tests for a trend across ordered treatments within blocks.
    block_power, block_sample_size : Plan a study for this test.

    References
    ----------
    Mack and Skillings, "A Friedman-type rank test for main effects in a two-factor ANOVA", Journal of the American
    Statistical Association 75 (1980), 947-951.

    Larocque and Léger, "Bootstrap estimates of the power of a rank test in a randomized block design".

    Examples
    --------
    >>> data = {"y": [1, 2, 3, 4, 5, 7, 6, 8], "diet": list("aabbaabb"), "litter": [1, 1, 1, 1, 2, 2, 2, 2]}
    >>> result = mack_skillings("y ~ diet | litter", data)
    >>> round(result.statistic, 4), round(result.pvalue, 4), result.method
    (2.7, 0.1667, 'exact')
    """
    testing = read_testing(method, n_resamples, rng, alpha, confidence)
    correct_ties = check_switch("correct_ties", correct_ties)
    blocks = read_blocks(formula, data, ordinal=True, order=order, incomplete=True)
    cells, ranks = blocks.cells, blocks.ranks
    if not blocks.variances.any():
        raise InputError(f"Column {blocks.names.response!r} is constant within every block, so nothing can be ranked.")

    exact = exact_scores(ranks, cells, EXACT_STEPS[method]) if method in EXACT_STEPS else None
    if method == "exact" and exact is None:
        raise InputError(
            f"The exact distribution is too large for {describe(cells)}. Use {setting('method', 'monte-carlo')}."
        )
    if method == "auto":
        method = "exact" if exact else "monte-carlo" if len(ranks) <= LARGEST_SHUFFLED else "asymptotic"
        correct_ties |= method == "asymptotic"

    scores, variances = core.rank_scores(ranks[None], cells), _tied_variances(blocks) if correct_ties else None
    scores[np.abs(scores) < TIE_TOLERANCE] = 0.0
    precision, df = core.precision(cells, variances), core.degrees_of_freedom(cells, variances)
    statistic, shuffles = float(_forms(scores, precision)[0]), testing.n_resamples if method == "monte-carlo" else 0
    if exact:
        pvalue = min(float(exact[1][reaches(_forms(exact[0], precision), statistic)].sum()), 1.0)
    elif shuffles:
        pvalue = _shuffled_pvalue(blocks, precision, statistic, shuffles, new_key(testing.rng))
    else:
        pvalue = float(chdtrc(df, statistic))
    return announce(
        MackSkillingsResult(
            statistic=statistic,
            df=df,
            pvalue=pvalue,
            pvalue_se=standard_error(pvalue, shuffles) if shuffles else 0.0,
            reject=bool(significant(pvalue, testing.alpha)),
            method=method,
            ties_corrected=correct_ties,
            corrected_statistic=later(_corrected_statistic, blocks, scores),
            kendall_w=later(_kendall_w, blocks, scores),
            empty_cells=int(cells.size - np.count_nonzero(cells)),
            effects=later(_effects, blocks, testing.confidence, stepped=method != "asymptotic"),
            alpha=testing.alpha,
            confidence=testing.confidence,
            warnings=(*blocks.warnings, *(_about_ties(blocks, correct_ties) if method == "asymptotic" else ())),
            _blocks=blocks,
            _formula=formula,
            _n_resamples=shuffles,
        )
    )


def _forms(scores: Floats, precision: Floats) -> Floats:
    """Return `core.quadratic_form`, with nothing to compile."""
    return np.maximum((precision @ scores * scores).sum(axis=0), 0.0)


def _tied_variances(blocks: BlockData) -> Floats:
    """Return each block's variance of ranks. Durbin's test is customarily corrected by their mean."""
    variances = blocks.variances
    return np.full_like(variances, variances.mean()) if core.is_balanced_incomplete(blocks.cells) else variances


def _corrected_statistic(blocks: BlockData, scores: Floats) -> float:
    return float(_forms(scores, core.precision(blocks.cells, _tied_variances(blocks)))[0])


def _kendall_w(blocks: BlockData, scores: Floats) -> float:
    return min(_corrected_statistic(blocks, scores) / (len(blocks.y) - len(blocks.cells)), 1.0)


def _about_ties(blocks: BlockData, corrected: bool) -> list[str]:
    """Warn of what ties do to a chi-squared p-value."""
    if not corrected and blocks.tie_loss > HEAVY_TIES:
        return [
            f"Ties remove {blocks.tie_loss:.0%} of the ranks' variance, which inflates this chi-squared p-value. "
            f"Use {setting('correct_ties', True)} or {setting('method', 'auto')}."
        ]
    if blocks.tie_loss > NEARLY_ALL_TIED:
        remedy = setting("method", "monte-carlo")
        return [f"Nearly all values are tied, so the chi-squared p-value may be far off. Use {remedy}."]
    return []


def _shuffled_pvalue(blocks: BlockData, precision: Floats, observed: float, count: int, key: np.uint64) -> float:
    """Count the data themselves as one permutation, so that the p-value is valid for any number of them."""
    n = len(blocks.y)
    if n * count > MOST_SIMULATED:
        raise InputError(
            f"{count:,} permutations of {n:,} observations would take too long. Use "
            f"{setting('method', 'asymptotic')}, or "
            f"{keyword('n_resamples')} of at most {MOST_SIMULATED // n:,}."
        )
    centred, reached = core.centred_ranks(blocks.ranks, blocks.cells), 0
    for batch in batches(count, 2**22 // n, "permuting"):
        scores = shuffled_scores(centred, blocks.cells, key, batch.start, len(batch))
        reached += int(np.count_nonzero(reaches(_forms(scores, precision), observed)))
    return monte_carlo_pvalue(reached, count)


def _effects(blocks: BlockData, confidence: float, *, stepped: bool) -> pd.DataFrame:
    """Tabulate the effects. With `stepped`, one that can take only a few values has half a rank more on each side."""
    cells, n, sizes = blocks.cells, blocks.cells.sum(axis=0), blocks.cells.sum(axis=1, keepdims=True).astype(float)
    effect = 0.5 + blocks.cell_shares.sum(axis=0) / n
    variance = blocks.variances @ (cells * (sizes - cells) / sizes**3)
    margin = ndtri((1 + confidence) / 2) * np.sqrt(variance) / n
    if stepped:
        half_rank = 0.5 * (cells / sizes).sum(axis=0) / n**2
        margin += np.where((blocks.variances > 0) @ cells < FEW_RANKED, half_rank, 0.0)
    return table_of(
        {"n": n, "effect": effect, "low": np.maximum(effect - margin, 0), "high": np.minimum(effect + margin, 1)},
        index_of(blocks.names.treatments, "treatment"),
    )
