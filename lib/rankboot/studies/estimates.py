"""Numbers that we computed, with their Monte Carlo error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

LEVEL = 0.01  # of the test of fit, and one less the confidence of every interval
REACH = float(ndtri(1 - LEVEL / 2))


@dataclass(frozen=True)
class Estimate:
    """A number that we computed, with its Monte Carlo standard error and runs if it was simulated."""

    value: float
    se: float = 0.0
    runs: int = 0
    outcomes: np.ndarray | None = field(default=None, compare=False, repr=False)  # run by run, up to scale and shift
    limits: tuple[float, float] | None = field(default=None, compare=False, repr=False)  # if not value ± REACH se

    @property
    def simulated(self) -> bool:
        """Whether it has Monte Carlo error."""
        return bool(self.runs or self.se)

    @property
    def interval(self) -> tuple[float, float]:
        """The 99% confidence interval."""
        return self.limits or (self.value - REACH * self.se, self.value + REACH * self.se)

    def __sub__(self, other: "Estimate | float") -> "Estimate":
        """Subtract a constant or an independent estimate. On shared draws, use `mean_difference`."""
        other = as_estimate(other)
        if other.simulated:
            return Estimate(self.value - other.value, math.hypot(self.se, other.se), self.runs or other.runs)
        low, high = self.interval
        return replace(self, value=self.value - other.value, limits=(low - other.value, high - other.value))

    def __mul__(self, factor: float) -> "Estimate":
        low, high = sorted(limit * factor for limit in self.interval)
        return replace(self, value=self.value * factor, se=self.se * abs(factor), limits=(low, high))

    def __abs__(self) -> "Estimate":
        low, high = self.interval
        return replace(self, value=abs(self.value), limits=(max(low, -high, 0.0), max(-low, high)))

    def __format__(self, spec: str) -> str:
        """Write ``value ± se``, both in the given format."""
        return f"{self.value:{spec}} ± {self.se:{spec.lstrip('+')}}" if self.runs else f"{self.value:{spec}}"


def as_estimate(value: Estimate | float) -> Estimate:
    """Take a plain number as exact."""
    return value if isinstance(value, Estimate) else Estimate(float(value))


def mean(outcomes: ArrayLike) -> Estimate:
    """Average independent replications. For true-or-false outcomes this is a rate, with Wilson's interval.

    Examples
    --------
    >>> f"{mean([True, False, False, False] * 100):.3f}"
    '0.250 ± 0.022'
    """
    found, values = plain_mean(outcomes), np.asarray(outcomes, dtype=float)
    return replace(found, limits=_wilson(found.value, found.runs)) if ((values == 0) | (values == 1)).all() else found


def plain_mean(outcomes: ArrayLike) -> Estimate:
    """Average independent replications that are not single trials, even if each happens to be 0 or 1."""
    given = np.asarray(outcomes)
    values = given.astype(float)
    if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all():
        raise ValueError("A mean needs two or more finite outcomes; count failed replications separately.")
    return Estimate(float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values))), len(values), given)


def mean_difference(first: ArrayLike, second: ArrayLike) -> Estimate:
    """Average the differences of two outcomes on the same draws.

    Two rates get Agresti and Min's interval, which adds half a pair of each kind, so that one or two draws on which
    the outcomes part decide nothing.

    Examples
    --------
    >>> low, high = mean_difference([True] + [False] * 899, [False] * 900).interval
    >>> low < 0 < high
    True
    """
    both = np.array([first, second], dtype=float)
    differences = both[0] - both[1]
    if not ((both == 0) | (both == 1)).all():
        return plain_mean(differences)
    runs, net, parted = len(differences) + 2, float(differences.sum()), np.count_nonzero(differences) + 1
    reach = REACH * math.sqrt(parted - net**2 / runs)
    return replace(plain_mean(differences), limits=((net - reach) / runs, (net + reach) / runs))


def _wilson(share: float, runs: int) -> tuple[float, float]:
    pull = REACH**2 / runs
    centre, half = share + pull / 2, math.sqrt(pull * share * (1 - share) + pull**2 / 4)
    return max((centre - half) / (1 + pull), 0.0), min((centre + half) / (1 + pull), 1.0)


def average(estimates: Iterable[Estimate]) -> Estimate:
    """Average independent estimates."""
    items = list(estimates)
    se = math.hypot(*(item.se for item in items)) / len(items)
    return Estimate(float(np.mean([item.value for item in items])), se, items[0].runs)


def largest(estimates: Iterable[Estimate]) -> Estimate:
    """Return the largest estimate, with an interval for the largest true value that allows for the search.

    That value is under a bound if every one is, which needs no correction. It is over a bound if any one is,
    so the lower limit has Bonferroni's.
    """
    items = list(estimates)
    stretch = float(ndtri(1 - LEVEL / 2 / len(items))) - REACH
    low = max(item.interval[0] - stretch * item.se for item in items)
    return replace(max(items, key=lambda item: item.value), limits=(low, max(item.interval[1] for item in items)))


def smallest(estimates: Iterable[Estimate]) -> Estimate:
    """Return the smallest estimate; see `largest`."""
    return largest(estimate * -1 for estimate in estimates) * -1


def furthest(estimates: Iterable[Estimate], target: float) -> Estimate:
    """Return the estimate furthest from a target, with the interval of the largest distance set off on its side."""
    items = list(estimates)
    worst = max(items, key=lambda item: abs(item.value - target))
    side = math.copysign(1, worst.value - target)
    return largest(abs(item - target) for item in items) * side - -target
