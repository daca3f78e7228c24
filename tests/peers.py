"""Results from R packages. Their data are under the GPL, so they are read from beside the checkout."""

import json
from pathlib import Path

import pandas as pd
import pytest

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "peer-cases"


def peer_cases(method):
    """Parametrise a test's `case` argument, or skip it where the cases are absent."""
    if not FOLDER.is_dir():
        skip = pytest.mark.skip(reason=f"the R packages' results are not in {FOLDER}")
        return pytest.mark.parametrize("case", [pytest.param(None, marks=skip)])
    cases = json.loads((FOLDER / "expected.json").read_text())["cases"]
    chosen = {name: case for name, case in cases.items() if case["method"] == method}
    assert chosen, f"no peer case for {method}"
    return pytest.mark.parametrize("case", chosen.values(), ids=chosen)


def peer_data(case):
    return pd.read_csv(FOLDER / case["data"])
