"""What a result keeps for its plot: a few curves of bounded length, and no plotting library."""

from dataclasses import dataclass

import numpy as np

from rankboot.core.types import Floats

MOST_POINTS = 2_000
CURVE_POINTS = 300


@dataclass(frozen=True)
class Curve:
    """A line, or a step function that is continuous from the right."""

    label: str
    x: Floats
    y: Floats
    steps: bool = False


@dataclass(frozen=True)
class Picture:
    """Curves, and vertical marks by label."""

    xlabel: str
    ylabel: str
    curves: tuple[Curve, ...]
    marks: tuple[tuple[str, float], ...] = ()


def thinned(label: str, x: Floats, y: Floats, *, steps: bool = False) -> Curve:
    """Keep as many points of a curve as a plot can show."""
    keep = np.linspace(0, len(x) - 1, MOST_POINTS).round().astype(int) if len(x) > MOST_POINTS else slice(None)
    return Curve(label, x[keep], y[keep], steps)


def distribution_curve(x: Floats, cdf: Floats | None = None, label: str = "data") -> Curve:
    """Describe the step function of a sorted sample, empirical unless its heights are given."""
    heights = np.arange(1, len(x) + 1) / len(x) if cdf is None else cdf
    return thinned(label, np.append(x[0], x), np.append(0, heights), steps=True)


def sample_picture(x: Floats, *others: Curve, marks: tuple[tuple[str, float], ...] = ()) -> Picture:
    """Describe a sorted sample's empirical distribution."""
    return Picture("value", "share at or below", (distribution_curve(x), *others), marks)


def span(x: Floats) -> Floats:
    """Return a grid across sorted values."""
    return np.linspace(x[0], x[-1], CURVE_POINTS)
