"""What a notebook imports: its study's results, and the ways to show them."""

import json
import logging
import textwrap
import warnings
from pathlib import Path

import matplotlib as mpl
from IPython.display import HTML, Markdown

from rankboot.methods.errors import RankbootWarning
from rankboot.methods.plotting import COLOURS, GREY, REFERENCE, STYLE, series
from rankboot.report.figures import figure, rates, show
from rankboot.report.run import Run
from rankboot.report.tables import table
from rankboot.report.templating import part
from rankboot.studies.estimates import Estimate, mean
from rankboot.studies.settings import Settings

__all__ = [
    "COLOURS",
    "GREY",
    "REFERENCE",
    "Estimate",
    "figure",
    "mean",
    "open_study",
    "overview",
    "rates",
    "say",
    "series",
    "show",
    "table",
]


def open_study(name: str, profile: str, seed: int, multiplier: int, out: str | None) -> Run:
    """Set the notebook's style and open its study's results, in `out` or else where ``make reports`` keeps them."""
    mpl.rcParams.update(STYLE)
    warnings.simplefilter("ignore", RankbootWarning)  # a displayed result lists its own warnings
    logging.getLogger("rankboot").setLevel(logging.ERROR)  # the notice that code is being compiled
    settings = Settings(profile, seed, multiplier)
    here = Path.cwd()
    project = here.parent if here.name.endswith("notebooks") else here
    return Run(name, settings, Path(out) if out else project / "reports" / profile)


def say(text: str) -> Markdown:
    """Show a paragraph of Markdown with computed numbers in it. A cell that only does this hides its code."""
    return Markdown(textwrap.dedent(text).strip())


def overview(run: Run) -> HTML:
    """Show the study's findings and the verdict on each exhibit, as on the front page."""
    summary = run.summary()
    return HTML(part("overview", summary), metadata={"summary": json.dumps(summary)})  # the workflow takes it from here
