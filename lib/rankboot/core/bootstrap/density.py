"""The largest error of a density estimate with the uniform kernel (Example 7), from `low` to `high`.

The estimate at x is the share of observations within h of x, over 2h. It is a step function, so its supremum is
found exactly, on the pieces between the points X_i - h and X_i + h.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rankboot.core.bootstrap.recipe import Kind, Positions, Problem, Scheme, drawn_positions
from rankboot.core.jit import kernel
from rankboot.core.types import Floats, Ints

BANDWIDTH_EXPONENT = -1 / 5
GRID_PIECES = 4096  # on which the null expectation is tabulated
GRID_POINTS_PER_VALUE = 16  # that take as long as one observation, if the curve turns at each
THINNEST_PIECE = 1e-9  # in bandwidths; a thinner one lies between two points that are equal but for rounding


class NullDensity:
    """The expectation of the estimate under the null distribution, tabulated once for each bandwidth."""

    def __init__(
        self,
        cdf: Callable[[Floats], Floats],
        draw: Callable[..., Floats],
        low: float,
        high: float,
        pieces: int = GRID_PIECES,
    ) -> None:
        self.cdf, self.draw, self.low, self.high = cdf, draw, low, high
        self.grid = np.linspace(low, high, pieces + 1)
        self.expected = lru_cache(maxsize=4)(self._expected)
        self._turns = lru_cache(maxsize=4)(lambda h: turning_points(self.expected(h)))

    def _expected(self, h: float) -> Floats:
        return (self.cdf(self.grid + h) - self.cdf(self.grid - h)) / (2 * h)

    def distances(self, rows: Floats, h: float) -> Floats:
        """Return the statistic (2.26) of each sorted row."""
        distances = _from_curve(rows, h, self.low, self.high, self.expected(h), self._turns(h))
        return math.sqrt(rows.shape[1] * h) * distances


def turning_points(curve: Floats) -> Ints:
    """List the points at which a curve starts or stops rising or falling, and then one beyond its end.

    Examples
    --------
    >>> turning_points(np.array([0.0, 0, 1, 2, 1])).tolist()
    [1, 3, 5]
    """
    slopes = np.sign(np.diff(curve))
    return np.append(np.flatnonzero(slopes[1:] != slopes[:-1]) + 1, len(curve))


class Density(Problem):
    """The statistic (2.26) of a sorted sample. A resample of size m has the bandwidth h (m / n)^(-1/5)."""

    def __init__(self, x: Floats, null: NullDensity, h: float) -> None:
        self.x, self.n, self.null, self.h = x, len(x), null, h
        self.statistic = float(null.distances(x[None], h)[0])
        self._pieces: dict[int, tuple[Ints, Floats]] = {}

    def bandwidth(self, m: int) -> float:
        """Return the bandwidth for a resample of size m."""
        return float(self.h * (m / self.n) ** BANDWIDTH_EXPONENT)

    def draws(self, scheme: Scheme, key: np.uint64, batch: range) -> Positions:
        """Draw resamples. Centred ones are only counted, so they need no sorting."""
        if scheme.kind == "centred":
            return _counts_under(drawn_positions(key, batch, self.n, scheme.m, scheme.replace), self.n)
        return super().draws(scheme, key, batch)

    def from_draws(self, draws: Positions, scheme: Scheme) -> Floats:
        """Return the replicates for what `draws` gave."""
        return self._centred(draws, scheme.m) if scheme.kind == "centred" else self.resampled(draws, scheme.kind)

    def resampled(self, positions: Positions, kind: Kind) -> Floats:
        """Return each row's replicate: if centred, (2.27), or Section 4's version of it for m < n."""
        m = positions.shape[1]
        if kind == "uncentred":
            return self.null.distances(self.x.take(positions), self.bandwidth(m))
        return self._centred(_counts_under(positions, self.n), m)

    def _centred(self, under: Positions, m: int) -> Floats:
        h = self.bandwidth(m)
        if m not in self._pieces:
            windows, counts = _pieces(self.x, h, self.h, self.null.low, self.null.high)
            self._pieces = {m: (windows, counts * (m * h / (self.n * self.h)))}
        return _from_sample(under, *self._pieces[m]) / (2 * math.sqrt(m * h))

    def simulated(self, rng: np.random.Generator, count: int) -> Floats:
        """Return the statistics of samples from the null distribution."""
        return self.null.distances(np.sort(self.null.draw(rng, (count, self.n)), axis=1), self.h)

    def width(self, scheme: Scheme) -> int:
        """Return how many values one replicate takes."""
        return self.n if scheme.kind == "centred" else scheme.m + len(self.null.grid) // GRID_POINTS_PER_VALUE


@kernel
def _from_curve(rows: Floats, h: float, low: float, high: float, expected: Floats, turns: Ints) -> Floats:
    """Return each row's largest distance from a curve that is linear between equally spaced points.

    On each of the estimate's steps, the curve is highest and lowest at an end or at one of its `turns`.
    """
    count, m = rows.shape
    pieces = len(expected) - 1
    per_unit = pieces / (high - low)
    distances = np.empty(count)
    for row in range(count):
        entered = left = 0
        start, at_start, turn, largest = low, expected[0], 0, 0.0
        while start < high:
            entering = rows[row, entered] - h if entered < m else np.inf
            leaving = rows[row, left] + h if left < m else np.inf
            end = min(entering, leaving, high)
            if end > start + THINNEST_PIECE * h or end == high:
                place = (end - low) * per_unit
                last_cell = min(int(place), pieces - 1)
                at_end = expected[last_cell] + (place - last_cell) * (expected[last_cell + 1] - expected[last_cell])
                least, most = min(at_start, at_end), max(at_start, at_end)
                while turns[turn] <= last_cell:
                    least, most = min(least, expected[turns[turn]]), max(most, expected[turns[turn]])
                    turn += 1
                estimate = (entered - left) / (2 * h * m)
                largest = max(largest, estimate - least, most - estimate)
                start, at_start = end, at_end
            entered += entering <= leaving
            left += leaving < entering
        distances[row] = largest
    return distances


@kernel
def _pieces(x: Floats, h: float, own_h: float, low: float, high: float) -> tuple[Ints, Floats]:
    """List the ranges of positions within h of a point, with the least and most observations within `own_h` of it."""
    n = len(x)
    offsets = (-h, h, -own_h, own_h)
    passed = np.zeros(4, np.int64)
    windows, counts = np.empty((2 * n + 1, 2), np.int64), np.empty((2 * n + 1, 2))
    size, start = 0, low
    while start < high:
        end, which = high, 0
        for k in range(4):
            if passed[k] < n and x[passed[k]] + offsets[k] < end:
                end, which = x[passed[k]] + offsets[k], k
        if end > start + THINNEST_PIECE * h or end == high:
            count = passed[2] - passed[3]
            if size == 0 or windows[size - 1, 0] != passed[1] or windows[size - 1, 1] != passed[0]:
                windows[size, 0], windows[size, 1] = passed[1], passed[0]
                counts[size, 0] = counts[size, 1] = count
                size += 1
            counts[size - 1, 0], counts[size - 1, 1] = min(counts[size - 1, 0], count), max(counts[size - 1, 1], count)
            start = end
        passed[which] += 1
    return windows[:size], counts[:size]


@kernel
def _counts_under(positions: Positions, n: int) -> Positions:
    """Count each resample's positions below 0, 1, ..., n, with a column for each resample so that loops vectorise."""
    rows, m = positions.shape
    under = np.zeros((n + 1, rows), np.uint32)
    for row in range(rows):
        for i in range(m):
            under[np.uint64(positions[row, i] + 1), row] += 1
    running = np.zeros(rows, np.uint32)
    for i in range(n + 1):
        for row in range(rows):
            running[row] += under[i, row]
            under[i, row] = running[row]
    return under


@kernel
def _from_sample(under: Positions, windows: Ints, targets: Floats) -> Floats:
    """Return each resample's largest difference between its count in a window and either target."""
    rows = under.shape[1]
    largest = np.zeros(rows)
    for k in range(len(windows)):
        first, last = np.uint64(windows[k, 0]), np.uint64(windows[k, 1])
        least, most = targets[k, 0], targets[k, 1]
        for row in range(rows):
            count = np.float64(np.int32(under[last, row] - under[first, row]))
            largest[row] = max(largest[row], count - least, most - count)
    return largest
