"""The one figure style, for results' plots and for the reports. Import it only where a plot is drawn."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart under colour blindness; markers and dashes do so in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES = ("-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3)))
GREY = "#6b6b6b"

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.4, 3.8),
    "figure.constrained_layout.use": True,
    "font.size": 10.5,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
    "svg.hashsalt": "rankboot",
}
REFERENCE: dict[str, Any] = {"color": GREY, "linewidth": 0.9, "linestyle": ":", "zorder": 1}


def series(index: int) -> dict[str, Any]:
    """Return the colour, marker and dashes of a figure's `index`-th line."""
    index %= len(COLOURS)
    return {"color": COLOURS[index], "marker": MARKERS[index], "linestyle": DASHES[index]}


def literal(label: object, most: int = 40) -> str:
    """Prepare a user's label for a plot, where '$' would start a formula and '_' would hide a legend entry."""
    text = " ".join(str(label).split())
    text = (
        text if len(text) <= most else f"{text[: (most - 1) // 2]}…{text[-(most // 2) :]}"
    )  # labels often differ at the end
    return ("\u200a" if text.startswith("_") else "") + text.replace("$", r"\$")


@contextmanager
def styled_axes(ax: Axes | None, height: float = 3.8) -> Iterator[Axes]:
    """Draw in the house style on the given axes, or on a new figure, leaving the user's settings alone."""
    with mpl.rc_context(STYLE):
        if ax is None:
            from matplotlib import pyplot

            _, ax = pyplot.subplots(figsize=(6.4, height))
        yield ax
