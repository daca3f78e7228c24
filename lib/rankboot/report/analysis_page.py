"""Write the report on a user's data."""

import pickle
import tempfile
from pathlib import Path

from rankboot.report.analysis import Analysis
from rankboot.report.execute import execute
from rankboot.report.page import render_page
from rankboot.report.provenance import provenance
from rankboot.report.sources import NOTEBOOKS


def analysis_page(analysis: Analysis) -> str:
    """Run the report's notebook and render it. Only a file's name is a parameter, so no label can become code."""
    with tempfile.TemporaryDirectory(prefix="rankboot-") as folder:
        Path(folder, "analysis.pickle").write_bytes(pickle.dumps(analysis))
        notebook = execute(NOTEBOOKS / "your_data.py", {"analysis_file": "analysis.pickle"}, Path(folder))
    seed = "none needed" if analysis.seed is None else analysis.seed
    return render_page(notebook, {"seed": seed, **provenance()}, None)
