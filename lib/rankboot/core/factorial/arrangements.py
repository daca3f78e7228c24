"""Rearrange items within strata: in every distinct way, or at random.

Items are whole numbers, and equal ones are interchangeable. Each slot belongs to a stratum, which its item may not
leave, and to a cell, inside which order does not matter. A batch of arrangements has one in each column.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rankboot.core.types import Floats, Ints

MOST_DEALT = 2_000  # items that are enumerated; more would be slow even where they have few arrangements


@dataclass(frozen=True)
class Shuffle:
    """The item, stratum and cell of each slot."""

    items: Ints
    strata: Ints
    cells: Ints

    @cached_property
    def _slots(self) -> Ints:
        return np.lexsort((self.cells, self.strata))

    @cached_property
    def _sorted_items(self) -> Ints:
        """The items, in an order that owes nothing to the order of the data's rows."""
        return self.items[np.lexsort((self.items, self.strata))]

    @cached_property
    def _sizes(self) -> Ints:
        return np.unique(self.strata, return_counts=True)[1]

    def at_random(self, count: int, rng: np.random.Generator) -> Ints:
        """Return some arrangements, each from an independent permutation of every stratum."""
        batch = np.empty((len(self.items), count), dtype=np.intp)
        size_of_slot = np.repeat(self._sizes, self._sizes)
        for size in np.unique(self._sizes):
            chosen = size_of_slot == size
            copies = np.tile(self._sorted_items[chosen], count).reshape(-1, size)
            batch[self._slots[chosen]] = rng.permuted(copies, axis=1, out=copies).reshape(count, -1).T
        return batch

    def enumerated(self, most: int) -> "Enumeration | None":
        """Return all distinct arrangements, or None if there are more than `most`."""
        strata = []
        for number in range(len(self._sizes)):
            if len(self.items) > MOST_DEALT or (stratum := self.stratum(number, most)) is None:
                return None
            strata.append(stratum)
            most //= len(stratum.chances)
        return Enumeration(strata)

    def stratum(self, number: int, most: int) -> "Stratum | None":
        """Return one stratum's distinct arrangements, or None if there are more than `most`."""
        start = self._sizes[:number].sum()
        part = slice(start, start + self._sizes[number])
        slots, items = self._slots[part], self._sorted_items[part]
        dealt = deals(_run_lengths(items), _run_lengths(self.cells[slots]), most)
        return dealt and Stratum(slots, items, *dealt)


@dataclass(frozen=True)
class Stratum:
    """Its slots and items, the item in each slot under each deal, and the deals' probabilities."""

    slots: Ints
    items: Ints
    dealt: Ints
    chances: Floats


@dataclass(frozen=True)
class Enumeration:
    """Every combination of the strata's deals."""

    strata: list[Stratum]

    @property
    def count(self) -> int:
        """The number of arrangements."""
        return math.prod(len(stratum.chances) for stratum in self.strata)

    def batches(self, size: int) -> Iterator[tuple[Ints, Floats]]:
        """Yield the arrangements with their probabilities, `size` at a time."""
        slots = sum(len(stratum.slots) for stratum in self.strata)
        for start in range(0, self.count, size):
            rest = np.arange(start, min(start + size, self.count))
            batch, chances = np.empty((slots, len(rest)), dtype=np.intp), np.ones(len(rest))
            for stratum in self.strata:
                rest, deal = np.divmod(rest, len(stratum.chances))
                batch[stratum.slots] = stratum.items.take(stratum.dealt.take(deal, axis=1))
                chances *= stratum.chances[deal]
            yield batch, chances


def _run_lengths(values: Ints) -> tuple[int, ...]:
    """Count each of some sorted values."""
    return tuple(Counter(values.tolist()).values())


def deals(ties: tuple[int, ...], sizes: tuple[int, ...], most: int) -> tuple[Ints, Floats] | None:
    """Deal items, which tie in runs of the given lengths, to cells in every distinct way; None if there are too many.

    Returns
    -------
    dealt, chances
        A column for each deal, with the items' numbers cell after cell, and each deal's probability.

    Examples
    --------
    >>> dealt, chances = deals((2, 1), (1, 2), 10)
    >>> dealt.T.tolist(), chances.round(3).tolist()
    ([[0, 1, 2], [2, 0, 1]], [0.667, 0.333])
    """
    fewest = math.lgamma(sum(sizes) + 1) - sum(math.lgamma(count + 1) for count in (*ties, *sizes))
    if sum(sizes) > MOST_DEALT or fewest > math.log(most) + 1e-9:
        return None
    return (_remembered_deals if most * sum(sizes) <= 2**22 else _deals)(ties, sizes, most)


def _deals(ties: tuple[int, ...], sizes: tuple[int, ...], most: int) -> tuple[Ints, Floats] | None:
    """Extend partial deals by one item at a time. Tied items go to cells in rising order, so no deal comes twice."""
    free, chances, numbers = np.array([sizes], dtype=np.int16), np.ones(1), np.arange(len(sizes))
    left, ends, steps = sum(sizes), np.cumsum(sizes), []
    for tie in ties:
        last, run = np.zeros(len(free), dtype=np.intp), np.zeros(len(free), dtype=np.intp)
        for place in range(tie):
            allowed = free > 0
            if tie > 1:
                room = np.cumsum(free[:, ::-1], axis=1)[:, ::-1]
                allowed &= (numbers >= last[:, None]) & (room >= tie - place)
            if np.count_nonzero(allowed) > most:
                return None
            parent, cell = np.nonzero(allowed)
            last, run = cell, np.where(cell == last[parent], run[parent] + 1, 1)
            vacant = free[parent, cell]
            chances = chances[parent] * vacant / left * (place + 1) / run
            free, left = free[parent], left - 1
            free[np.arange(len(cell)), cell] -= 1
            steps.append((parent.astype(np.int32), (ends[cell] - vacant).astype(np.int16)))
    dealt: np.ndarray = np.empty((sum(sizes), len(chances)), dtype=np.int16)
    column = state = np.arange(len(chances))
    for item, (parents, slot) in reversed(list(enumerate(steps))):
        dealt[slot[state], column] = item
        state = parents[state]
    return dealt, chances


_remembered_deals = lru_cache(maxsize=8)(_deals)  # a loop over untied data sets asks for the same deals each time
