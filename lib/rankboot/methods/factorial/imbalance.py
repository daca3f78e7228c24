"""Warn where a conclusion depends on the cells' sizes, or on their spreads being equal."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from rankboot.core.monte_carlo import significant, standard_error
from rankboot.methods.errors import InputError, listing
from rankboot.methods.factorial.design import Design
from rankboot.methods.factorial.pvalues import MOST_WORK, Found, Permuter, Problem
from rankboot.methods.result import format_pvalue
from rankboot.methods.spelling import setting

PILOT = 399  # permutations, which settle most questions
MOST_EFFECTS_WORK = 1e9  # observations times cells squared

PSEUDO_ADVICE = "Ordinary ranks weight each cell by its size, so the sizes alone can make or hide an effect."
EFFECTS_ADVICE = "That test allows the cells to differ in spread and shape, which matters most when their sizes differ."


class Other(NamedTuple):
    """Another analysis of the same hypotheses: how a user asks for it, and why one would."""

    how: str
    advice: str
    problems: Callable[[], Sequence[Problem]]


def by_pseudo_ranks(design: Design, problems: Callable[[Design], Sequence[Problem]]) -> list[Other]:
    """Offer pseudo-ranks, unless they are in use."""
    if design.pseudo or not design.unbalanced:
        return []
    other = design.with_pseudo_ranks()
    if other.constant_scores:
        return []
    return [Other(setting("ranks", "pseudo"), PSEUDO_ADVICE, lambda: problems(other))]


def by_effects(design: Design, problems: Callable[[], Sequence[Problem]]) -> list[Other]:
    """Offer the hypothesis about relative effects, where it can be tested."""
    testable = design.score_name == "wilcoxon" and design.sizes.min() > 1
    affordable = len(design.ties) * len(design.sizes) ** 2 <= MOST_EFFECTS_WORK
    other = Other(setting("hypothesis", "effects"), EFFECTS_ADVICE, problems)
    return [other] if testable and affordable and design.unbalanced else []


def changed_conclusions(design: Design, found: Found, others: Sequence[Other], permuter: Permuter) -> list[str]:
    """Run the other analyses, and describe each one that decides some hypothesis differently."""
    warnings, sizes = [], design.sizes
    for other in others:
        if changes := _changes(found, other.problems(), permuter):
            warnings.append(
                f"The cells differ in size ({min(sizes):,} to {max(sizes):,}), and {other.how} would change the "
                f"conclusion: it finds {listing(changes)}. {other.advice}"
            )
    return warnings


def _changes(found: Found, problems: Sequence[Problem], permuter: Permuter) -> list[str]:
    testing = permuter.testing
    alpha, rejected = testing.alpha, [significant(pvalue, testing.alpha) for pvalue in found.pvalues]
    permutes = testing.method != "asymptotic" and (
        testing.method != "auto" or not all(problem.sound() for problem in problems)
    )
    permutes = permutes and sum(each.work for each in problems) * testing.n_resamples <= MOST_WORK[testing.method]
    changes = []
    for problem, before in zip(problems, rejected, strict=True):
        pvalue, resamples = problem.asymptotic, None
        if found.method == "asymptotic" and significant(pvalue, alpha) == before:
            continue
        if permutes:
            if _settled(problem, before, permuter):
                continue
            try:
                again = permuter.run([problem])
            except InputError:  # too many arrangements, which leaves the large-sample p-value
                again = Found([pvalue], "asymptotic")
            pvalue, resamples = again.pvalues[0], testing.n_resamples if again.method == "monte-carlo" else None
        if significant(pvalue, alpha) != before:
            verdict = "no clear evidence" if before else "evidence"
            changes.append(f"{verdict} for {problem.name} ({format_pvalue(pvalue, resamples)})")
    return changes


def _settled(problem: Problem, before: bool, permuter: Permuter) -> bool:
    """Say whether a quick look shows that the conclusion stays."""
    testing = permuter.testing
    if not before and problem.asymptotic > 4 * testing.alpha:
        return True
    if testing.n_resamples <= 2 * PILOT:
        return False
    pilot = Permuter(replace(testing, method="monte-carlo", n_resamples=PILOT, given_rng=None)).run([problem])
    gap = (testing.alpha - pilot.pvalues[0]) * (1 if before else -1)
    return gap > 2 * standard_error(testing.alpha, PILOT)
