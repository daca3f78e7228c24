"""Trimmed means, medians and their smooth bootstrap (Babu, Padmanabhan and Puri, Section 2).

The kernels hold one sorted sample in each column, so that their inner loops run across samples and vectorise.
"""

import math
from collections.abc import Sequence

import numpy as np

from rankboot.core.jit import inline, kernel
from rankboot.core.streams import bits
from rankboot.core.types import Floats

MEDIAN = 0.5  # as a trimming proportion, it selects the median and the paper's scale for it
WIDE, NARROW = 128, 32  # resamples drawn side by side, of small and of large samples; no result depends on it

_SQRT_HALF_BITS = np.float32(math.sqrt(0.5)).view(np.int32)


def estimates(ordered: Floats, trim: float) -> tuple[Floats, Floats]:
    """Return the location of each sorted row, and the square of the scale that studentises it.

    The second is v-hat for a trimmed mean, which estimates its variance. For the median it is w-hat, the
    squared mean absolute deviation over n, which is only proportional to its variance.

    Examples
    --------
    >>> estimates(np.array([[1.0, 2.0, 4.0, 9.0]]), MEDIAN)
    (array([3.]), array([1.5625]))
    """
    location, variance = np.empty((2, len(ordered)))
    _summarise(np.ascontiguousarray(ordered.T), ordered.shape[1], trim, location, variance)
    return location, variance


def sample_estimates(ordered: Sequence[Floats], trim: float) -> tuple[Floats, Floats]:
    """Return `estimates` for the sorted groups of one data set."""
    location, variance = np.empty(len(ordered)), np.empty(len(ordered))
    for i, group in enumerate(ordered):
        _summarise(group.reshape(-1, 1), len(group), trim, location[i : i + 1], variance[i : i + 1])
    return location, variance


@kernel
def resample_estimates(
    ordered: Floats, centre: float, trim: float, key: np.uint64, first: int, location: Floats, variance: Floats
) -> None:
    """Fill `location` and `variance` from smooth resamples of ``ordered - centre``, numbered from an even `first`."""
    n = len(ordered)
    lanes = WIDE if n <= 256 else NARROW
    lines = quantile_lines(ordered, centre)
    columns = np.empty((n + 1, lanes))
    lane_location, lane_variance = np.empty(lanes), np.empty(lanes)
    unread = 0 if trim == MEDIAN else int(n * trim)
    for start in range(0, len(location), lanes):
        draw_ordered(lines, key, first + start, unread, columns)
        _summarise(columns, n, trim, lane_location, lane_variance)
        for lane in range(min(lanes, len(location) - start)):
            location[np.uint64(start + lane)] = lane_location[lane]
            variance[np.uint64(start + lane)] = lane_variance[lane]


@kernel
def quantile_lines(ordered: Floats, centre: float) -> Floats:
    """Return the intercept and slope of the line from X(i) at i to X(i + 1) at i + 1, less `centre`, for i = 0..n.

    The outer lines continue their neighbours, which gives the paper's X(0) and X(n + 1). One more line serves
    a draw that rounds up to n + 1.
    """
    n = len(ordered)
    lines = np.empty(2 * (n + 2))
    for line in range(n + 2):
        i = min(max(line, 1), n - 1)
        slope = ordered[i] - ordered[i - 1]
        lines[2 * line], lines[2 * line + 1] = ordered[i - 1] - centre - i * slope, slope
    return lines


@kernel
def draw_ordered(lines: Floats, key: np.uint64, first: int, unread: int, columns: Floats) -> None:
    """Fill the first n of the n + 1 rows of `columns` with sorted resamples, but for `unread` rows at each end.

    Nothing is sorted: partial sums of n + 1 exponentials, over their total, are uniform order statistics,
    and the smooth distribution's quantile function keeps their order.
    """
    n, lanes = columns.shape[0] - 1, columns.shape[1]
    total, words = np.empty(lanes), np.empty(lanes // 2, np.uint64)
    halves, gaps = words.view(np.uint32), np.empty(lanes, np.float32)
    for lane in range(lanes):
        total[lane] = 0.0
    for i in range(n + 1):
        row_key = bits(key, i)
        for word in range(len(words)):
            words[word] = bits(row_key, first // 2 + word)
        for lane in range(lanes):  # a loop of its own: with no doubles in it, twice as many lanes fit a register
            gaps[lane] = _exponential(halves[lane])
        for lane in range(lanes):
            total[lane] += gaps[lane]
            columns[i, lane] = total[lane]
    for lane in range(lanes):
        total[lane] = (n + 1) / total[lane]
    for i in range(unread, n - unread):
        row = columns[i]
        for lane in range(lanes):
            row[lane] *= total[lane]
            halves[lane] = 2 * np.int32(row[lane])
        for lane in range(lanes):
            line = np.uint64(halves[lane])
            row[lane] = lines[line] + lines[line + np.uint64(1)] * row[lane]


@inline
def _exponential(word: np.uint32) -> np.float32:
    """Return -log(u) to single precision, by the series of 2 artanh.

    The C library's log does not vectorise. With it, resampling 20 values takes 2.2 times as long.
    """
    single = np.float32
    u_bits = single(single(np.int32(word >> np.uint32(1))) + single(0.5)).view(np.int32)  # of u times 2^31
    exponent = np.int32(np.int32(u_bits - _SQRT_HALF_BITS) >> np.int32(23))
    mantissa = np.int32(u_bits - np.int32(exponent << np.int32(23))).view(np.float32)
    s = (mantissa - single(1)) / (mantissa + single(1))
    x = s * s
    series = single(2) + x * (single(2 / 3) + x * (single(2 / 5) + x * single(2 / 7)))
    return single(single(np.int32(31 - exponent)) * single(math.log(2)) - s * series)


@kernel
def _summarise(columns: Floats, n: int, trim: float, location: Floats, variance: Floats) -> None:
    lanes = len(location)
    for lane in range(lanes):
        location[lane] = variance[lane] = 0.0
    if trim == MEDIAN:
        # The absolute deviations from the median add up to the upper half less the lower half.
        for i in range(n // 2):
            for lane in range(lanes):
                variance[lane] += columns[n - 1 - i, lane] - columns[i, lane]
        for lane in range(lanes):
            location[lane] = (columns[(n - 1) // 2, lane] + columns[n // 2, lane]) / 2
            variance[lane] = (variance[lane] / n) ** 2 / n
        return
    g = int(n * trim) + 1
    r = g - n * trim
    kept = n * (1 - 2 * trim)
    # Sums are taken about a central value: little cancels, and a constant sample has variance exactly 0.
    for i in range(g, n - g):
        for lane in range(lanes):
            x = columns[i, lane] - columns[n // 2, lane]
            location[lane] += x
            variance[lane] += x * x
    for lane in range(lanes):
        middle = columns[n // 2, lane]
        lowest, highest = columns[g - 1, lane] - middle, columns[n - g, lane] - middle
        x_l = (1 - r) * (columns[g, lane] - middle) + r * lowest
        x_u = (1 - r) * (columns[n - g - 1, lane] - middle) + r * highest
        winsorised_sum = location[lane] + g * (x_l + x_u)
        squares = variance[lane] + g * (x_l * x_l + x_u * x_u) - winsorised_sum * winsorised_sum / n
        location[lane] = middle + (location[lane] + r * (lowest + highest)) / kept
        variance[lane] = squares / (kept * (kept - 1))
