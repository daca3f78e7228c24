"""The skewness and kurtosis of a sample, and the sizes at which they are a sign of a long tail."""

import math
from typing import NamedTuple

from rankboot.core.types import Floats

# Cochran's rule apart, these limits were set by simulation.
COCHRAN = 25  # a mean is near enough to normal from this many observations for each unit of squared skewness
VERY_SMALL, SMALL, MODERATE, LARGE = 15, 25, 50, 100  # sizes below which ever stronger signs of a tail matter
HINT, CLEAR = 1.28, 2.2  # standard errors of skewness or kurtosis


class Shape(NamedTuple):
    """The skewness and kurtosis of n values."""

    n: int
    skewness: float
    kurtosis: float = 3.0
    crowded: bool = False  # whether the values lean on a floor or ceiling at 0, which even few of them show

    @classmethod
    def of(cls, values: Floats) -> "Shape":
        """Measure some values. Constant ones count as normal."""
        n, deviations = len(values), values - values.mean()
        squares = deviations * deviations
        if not (variance := float(squares.sum()) / n) > 0:
            return cls(n, 0.0)
        deviations, squares = deviations / math.sqrt(variance), squares / variance
        skewness = float(squares @ deviations) / n
        inwards = values * math.copysign(1, skewness)
        crowded = bool(inwards.min() >= 0 and inwards.mean() < 2 * math.sqrt(variance))
        return cls(n, skewness, float(squares @ squares) / n, crowded)

    @property
    def skewness_score(self) -> float:
        """The skewness, in its standard errors for normal data."""
        n = self.n
        return self.skewness / math.sqrt(6 * (n - 2) / ((n + 1) * (n + 3)))

    @property
    def kurtosis_score(self) -> float:
        """The excess over the kurtosis expected of normal data, in its standard errors."""
        n = max(self.n, 4)
        variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))
        return (self.kurtosis - 3 * (n - 1) / (n + 1)) / math.sqrt(variance)

    @property
    def too_skewed(self) -> bool:
        """Whether a mean of these values is far from normal, by Cochran's rule."""
        return self.n < COCHRAN * self.skewness**2

    def leans_against(self, statistic: float) -> bool:
        """Say whether the long tail points from the estimate towards the hypothesis."""
        return self.skewness_score * -math.copysign(1, statistic) > (0.8 if self.n < VERY_SMALL else HINT)
