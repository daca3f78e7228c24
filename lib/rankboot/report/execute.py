"""Run a jupytext notebook through papermill."""

import json
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from traitlets.config import Config

from rankboot.methods.errors import InputError, listing

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
KERNEL_OPTIONS = [
    "--HistoryManager.enabled=False",
    "--InteractiveShell.colors=nocolor",
    "--log-level=CRITICAL",  # or a kernel may log the interrupt that shuts it down as an error
    "--IPKernelApp.exec_lines=import rankboot.report.startup as _; _.collect_garbage_rarely(); del _",
    # What libraries log about their caches, as in a home folder that cannot be written, is no part of a page.
    "--IPKernelApp.exec_lines=import logging; logging.disable(logging.WARNING); del logging",
]
LONGEST_SOCKET = 100  # bytes in the path of a Unix socket, on any system


class NotebookError(RuntimeError):
    """A cell of a notebook raised an exception."""


class _OwnPython(AsyncKernelManager):
    """Start this interpreter, even where the user has registered another kernel as python3."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)


def read_notebook(source: Path) -> NotebookNode:
    """Read a py:percent source."""
    notebook: NotebookNode = jupytext.read(source, fmt="py:percent")
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    return notebook


def execute(source: Path, parameters: Mapping[str, Any], folder: Path) -> NotebookNode:
    """Run a notebook in a folder, refusing parameters that it does not declare (papermill only warns)."""
    notebook = read_notebook(source)
    declared = "\n".join(cell.source for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    if unknown := [name for name in parameters if not re.search(rf"^{re.escape(name)}\s*[:=]", declared, re.M)]:
        raise InputError(f"{source.name} has no parameter {listing(map(repr, unknown))}.")
    with tempfile.TemporaryDirectory(prefix="rankboot-") as sockets:
        # Kernels that start together race for TCP ports; files of their own cannot collide.
        socket = str(Path(sockets, "k"))
        usable = os.name == "posix" and len(os.fsencode(socket)) + 2 <= LONGEST_SOCKET
        transport = {"transport": "ipc", "ip": socket} if usable else {}
        try:
            executed: NotebookNode = papermill.execute_notebook(
                notebook,
                None,
                parameters=dict(parameters),
                kernel_name=KERNEL["name"],
                cwd=str(folder),
                progress_bar=False,
                start_timeout=300,
                kernel_manager_class=_OwnPython,
                config=Config(KernelManager=transport),
                extra_arguments=KERNEL_OPTIONS,
            )
        except papermill.PapermillExecutionError as error:
            traceback = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
            raise NotebookError(f"{source.name} failed in cell {error.cell_index}:\n{traceback}") from None
    executed.metadata.pop("papermill", None)  # it holds local paths and a second copy of the notebook
    return executed


def take_summaries(notebook: NotebookNode) -> list[dict[str, Any]]:
    """Remove and return the summaries that `overview` attached to an executed notebook's outputs."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    attached = [output.get("metadata", {}).get("text/html", {}).pop("summary", None) for output in outputs]
    return [json.loads(text) for text in attached if text]
