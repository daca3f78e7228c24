"""Write the notebooks as .ipynb files for readers and students."""

from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from rankboot.core.atomic import write_atomically
from rankboot.methods.errors import InputError, listing
from rankboot.report.execute import read_notebook
from rankboot.report.page import tags
from rankboot.report.sources import NOTEBOOKS
from rankboot.studies.study import load_study, study_names


def export_notebooks(folder: Path, *, student: bool, keep: bool) -> list[Path]:
    """Write each chapter, numbered in reading order. An existing copy may hold work, so it is kept or refused."""
    names = sorted(study_names(), key=lambda name: load_study(name).order)
    paths = {name: folder / f"{number}-{name}.ipynb" for number, name in enumerate(names, 1)}
    if not keep and (present := [path.name for path in paths.values() if path.exists()]):
        raise InputError(f"{folder} already has {listing(present)}. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in paths.items():
        if not path.exists():
            notebook = read_notebook(NOTEBOOKS / f"{name}.py")
            notebook.cells = _without_solutions(notebook.cells) if student else list(map(_folded, notebook.cells))
            write_atomically(path, nbformat.writes(notebook))
    return list(paths.values())


def _without_solutions(cells: list[NotebookNode]) -> list[NotebookNode]:
    runs = groupby(cells, key=lambda cell: "solution" in tags(cell))
    return [
        cell
        for is_solution, run in runs
        for cell in ([nbformat.v4.new_code_cell("# Your answer")] if is_solution else run)
    ]


def _folded(cell: NotebookNode) -> NotebookNode:
    if "solution" in tags(cell):
        cell.metadata["jupyter"] = {"source_hidden": True}
    return cell
