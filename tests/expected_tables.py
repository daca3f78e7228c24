"""The tables that nbval checks. Run this file to regenerate them: ``make expected [PAPERS=NAME]``."""

import ast
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat

from rankboot.report.execute import execute, read_notebook
from rankboot.report.page import closing_call, tags
from rankboot.report.sources import NOTEBOOKS
from rankboot.studies.study import study_names

EXPECTED = Path(__file__).with_name("expected")


def table_cells(notebook):
    """Return the cells that show tables, by the table's name."""
    found = [(call.args[0].value, cell) for cell in notebook.cells if (call := closing_call(cell, "table"))]
    calls = [
        node
        for cell in notebook.cells
        if cell.cell_type == "code"
        for node in ast.walk(ast.parse(cell.source))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "table"
    ]
    assert len(dict(found)) == len(calls), "each table needs a name of its own, and must end its cell"
    return dict(found)


def notebook_with_expected_tables(name, out, expected=EXPECTED):
    """Build a notebook from its source, with the stored text as the output of each table's cell."""
    notebook = read_notebook(NOTEBOOKS / f"{name}.py")
    cells = table_cells(notebook)
    stored = {file.stem: file.read_text(encoding="utf-8") for file in (expected / name).glob("*.txt")}
    assert cells and cells.keys() == stored.keys(), (
        f"tables in only one of {name}.py and {expected / name}: {cells.keys() ^ stored.keys()}"
    )
    for count, cell in enumerate(cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.execution_count = count + 1  # nbval passes any cell that has none
        if "parameters" in tags(cell):
            cell.source += f"\nout = {str(out)!r}"
    for table, cell in cells.items():
        data = {"text/plain": stored[table].removesuffix("\n")}
        cell.outputs = [nbformat.v4.new_output("execute_result", data, execution_count=cell.execution_count)]
        cell.metadata["tags"] = [*tags(cell), "nbval-check-output"]
    return notebook


def regenerate(name):
    with tempfile.TemporaryDirectory() as out:
        cells = table_cells(execute(NOTEBOOKS / f"{name}.py", {"out": out}, Path(out)))
    shutil.rmtree(EXPECTED / name, ignore_errors=True)
    (EXPECTED / name).mkdir(parents=True)
    for table, cell in cells.items():
        assert len(cell.outputs) == 1, f"the cell of table {table!r} prints something else too"
        (EXPECTED / name / f"{table}.txt").write_text(cell.outputs[0].data["text/plain"] + "\n", encoding="utf-8")
    print(f"{name}: {len(cells)} tables")


if __name__ == "__main__":
    for study in sys.argv[1:] or study_names():
        regenerate(study)
