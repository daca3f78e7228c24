"""The robust tests' decisions under each reading of the paper's critical value."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from rankboot.core import robust
from rankboot.core.robust_resampling import sample_estimates
from rankboot.core.types import Bools, Floats
from rankboot.studies.babu.designs import ALPHA, SHIFTS

# T1, T2, the one-sided T3 as printed, and its two-sided form.
SUMMARIES = {
    "overall": "absolute_sum",
    "pairs": "largest_absolute",
    "contrasts": "largest",
    "two_sided": "largest_absolute",
}


class Bootstrap(NamedTuple):
    """One data set's estimates, a column for each shift, and its centred resamples, a column for each resample."""

    location: Floats
    variance: Floats
    resampled_location: Floats
    resampled_variance: Floats

    def statistic(self, test: str) -> tuple[Floats, Floats]:
        """Return a test's observed values, and its centred resamples in order."""
        count = len(self.location)
        family = robust.all_pairs(count) if test in ("overall", "pairs") else _against_rest(count)
        summary = SUMMARIES[test]
        observed = getattr(robust.statistics(family, self.location, self.variance), summary)
        null = getattr(robust.statistics(family, self.resampled_location, self.resampled_variance), summary)
        return observed, np.sort(null) + robust.SLACK

    def uncentred_pairs(self, shift: int) -> Floats:
        """Return T2 of the resamples as they were drawn, in order, for the data at one of the shifts."""
        location = self.resampled_location + self.location[:, [shift]]
        family = robust.all_pairs(len(location))
        return np.sort(robust.statistics(family, location, self.resampled_variance).largest_absolute)


def bootstraps(
    rng: np.random.Generator, groups: Sequence[Floats], trims: Floats, resamples: int, multiples: Floats
) -> Iterator[Bootstrap]:
    """Resample each data set once. Shifting a group moves no centred resample, so all the shifts share them."""
    shifts = np.outer(SHIFTS, multiples) if multiples.any() else np.zeros((len(groups), len(multiples)))
    for sample, trim in zip(zip(*groups, strict=True), trims, strict=True):
        location, variance = sample_estimates(sample, trim)
        resampled = robust.centred_resamples(sample, location, trim, robust.group_keys(sample, rng), range(resamples))
        yield Bootstrap(location[:, None] + shifts, variance[:, None].repeat(len(multiples), axis=1), *resampled)


def plain(observed: Floats, null: Floats) -> Bools:
    """Reject above the resamples' 95% quantile."""
    return observed > robust.plain_critical_value(null, ALPHA)


def printed(observed: Floats, null: Floats) -> Bools:
    """Reject above the bias-corrected quantile of Section 2."""
    return np.array([value > robust.corrected_critical_value(null, value, ALPHA) for value in observed])


def reversed_critical_value(null: Floats, statistic: float) -> float:
    """Return the bias-corrected quantile with -2 z in place of 2 z, as if the sign were a misprint."""
    z = ndtri(np.searchsorted(null, statistic) / len(null))
    return float(null[max(math.ceil(len(null) * ndtr(-2 * z - ndtri(ALPHA))), 1) - 1])


@cache
def _against_rest(count: int) -> robust.Family:
    return robust.family_of(robust.each_against_rest(count))
