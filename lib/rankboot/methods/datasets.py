"""The example data that ship with the package."""

from pathlib import Path

import pandas as pd

from rankboot.methods.checks import check_choice

FOLDER = Path(__file__).resolve().parents[1] / "data"


def load_dataset(name: str) -> pd.DataFrame:
    """Load an example data set.

    Parameters
    ----------
    name : str
        ``"rats"`` is Table 1 of Brunner and Puri, "A class of rank-score tests in factorial designs".
        ``"cocaine"`` is Table 7 of Babu, Padmanabhan and Puri, "Robust one-way ANOVA under possibly
        non-regular conditions". Names that start with ``"synthetic_"`` are simulated.

    Returns
    -------
    DataFrame
        One row for each observation.

    Examples
    --------
    >>> load_dataset("rats").shape
    (59, 3)
    """
    return pd.read_csv(dataset_path(name))


def dataset_path(name: str) -> Path:
    """Return an example's file."""
    check_choice("The example's name", name, sorted(file.stem for file in FOLDER.glob("*.csv")))
    return FOLDER / f"{name}.csv"
