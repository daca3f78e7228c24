"""The paper's distributions and designs (Section 4)."""

import math

import numpy as np

from rankboot.core.types import Floats

ALPHA = 0.05
SYMMETRIC = ("B", "N", "5% cN", "10% cN", "15% cN")
SKEWED = ("E", "L")
SCALED_BETA = "B, variance 1"
MEDIANS = {"E": math.log(2), "L": 1.0}  # before the shift to 0
MIXED = {"case 1": ("N", "E", "L"), "case 2": ("B", "E", "10% cN")}
SHIFTS = np.array([0.0, 0.5, 0.75])  # of Table 6a

# Each design's group sizes, and the factors by which the groups' errors are multiplied.
DESIGNS = {
    "3 of 10": ((10, 10, 10), (1, 2, 4)),
    "3 of 15": ((15, 15, 15), (1, 2, 4)),
    "3 of 20": ((20, 20, 20), (1, 2, 4)),
    "3 of 100": ((100, 100, 100), (1, 2, 4)),
    "3 of 200": ((200, 200, 200), (1, 2, 4)),
    "5 of 20": ((20,) * 5, (1, 2, 3, 4, 5)),
    "unscaled": ((20, 20, 20), (1, 1, 1)),
    "unequal sizes": ((10, 20, 30), (4, 2, 1)),
}


def draw_errors(rng: np.random.Generator, name: str, shape: tuple[int, int]) -> Floats:
    """Draw from one of the paper's distributions, shifted to have median 0."""
    if name in ("B", SCALED_BETA):
        return (rng.beta(3, 3, shape) - 0.5) * (1 if name == "B" else math.sqrt(28))
    if name in SKEWED:
        return (rng.exponential(size=shape) if name == "E" else rng.lognormal(size=shape)) - MEDIANS[name]
    contaminated = {"N": 0, "5% cN": 0.05, "10% cN": 0.1, "15% cN": 0.15}[name]
    return rng.normal(size=shape) * np.where(rng.random(shape) < contaminated, 4, 1)


def draw_groups(rng: np.random.Generator, replications: int, errors: str, design: str) -> list[Floats]:
    """Draw data sets with all medians 0: an array for each group, with a sorted sample in each row."""
    sizes, scales = DESIGNS[design]
    names = MIXED.get(errors, (errors,) * len(sizes))
    return [
        np.sort(scale * draw_errors(rng, name, (replications, size)))
        for name, size, scale in zip(names, sizes, scales, strict=True)
    ]


def shifted(groups: list[Floats], multiples: Floats) -> list[Floats]:
    """Repeat each data set of three groups at each multiple of Table 6a's shifts."""
    return [
        (group[:, None] + shift * multiples[:, None]).reshape(-1, group.shape[1])
        for group, shift in zip(groups, SHIFTS, strict=True)
    ]
