"""Mid-ranks and their weighted form."""

import numpy as np

from rankboot.core.types import Floats, Ints


def rising_groups(values: Floats | Ints) -> tuple[Ints, Ints]:
    """Return the order that sorts the values, and in that order each one's number among the distinct values."""
    order = values.argsort()  # np.unique does the same, and takes twice as long on small samples
    ordered = values[order]
    rising = np.zeros(len(values), dtype=np.int64)
    (ordered[1:] != ordered[:-1]).cumsum(out=rising[1:])
    return order, rising


def tie_groups(values: Floats | Ints) -> tuple[Ints, Ints]:
    """Number the distinct values in increasing order; return each observation's number and each count."""
    order, rising = rising_groups(values)
    group = np.empty_like(rising)
    group[order] = rising
    return group, np.bincount(rising)


def midranks(values: Floats) -> Floats:
    """Rank a sample from 1, giving tied values the mean of their positions.

    Examples
    --------
    >>> midranks(np.array([7.0, 3.0, 7.0, 9.0]))
    array([2.5, 1. , 2.5, 4. ])
    """
    group, counts = tie_groups(values)
    return (counts.cumsum() - (counts - 1) / 2)[group]


def mid_distribution(values: Floats, weights: Floats) -> Floats:
    """Evaluate a weighted empirical distribution function, with half of each tie counted, at its own sample.

    Samples lie along the last axis. Equal weights give (R - 1/2)/N for the mid-ranks R; weights that are
    inverse to the cells' sizes give the same for pseudo-ranks.

    Examples
    --------
    >>> mid_distribution(np.array([7.0, 3.0, 7.0, 9.0]), np.ones(4))
    array([0.5  , 0.125, 0.5  , 0.875])
    """
    order = np.argsort(values, axis=-1)
    ordered = np.take_along_axis(values, order, axis=-1)
    through = np.cumsum(weights[order], axis=-1)
    before = np.concatenate([np.zeros_like(through[..., :1]), through[..., :-1]], axis=-1)
    tied = ordered[..., 1:] == ordered[..., :-1]
    if tied.any():
        before[..., 1:][tied] = 0
        through[..., :-1][tied] = np.inf
        before = np.maximum.accumulate(before, axis=-1)
        through = np.minimum.accumulate(through[..., ::-1], axis=-1)[..., ::-1]
    result = np.empty(values.shape)
    np.put_along_axis(result, order, (before + through) / (2 * through[..., -1:]), axis=-1)
    return result
