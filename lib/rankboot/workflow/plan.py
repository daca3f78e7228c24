"""The files that a run builds. Each name holds a hash of what determines the file, so none is ever stale."""

import atexit
import json
import sys
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rankboot.core.fingerprint import PACKAGE, code_fingerprint, digest
from rankboot.methods.errors import InputError, listing
from rankboot.report.sources import NOTEBOOKS
from rankboot.report.templating import TEMPLATES
from rankboot.studies.shards import Shard, inputs_fingerprint, plan_jobs
from rankboot.studies.store import is_intact, shard_path
from rankboot.studies.study import FOLDER, load_study, study_names
from rankboot.workflow import folder
from rankboot.workflow.config import read_config
from rankboot.workflow.folder import WORK


class Chapter:
    """One study's files, relative to the output folder."""

    def __init__(self, name: str, jobs: dict[str, list[Shard]], settings: str) -> None:
        # A job's output is a receipt: Snakemake would delete its finished shards if it were interrupted.
        self.receipts = {
            _working("receipts", name, f"{key}.txt"): [shard_path(shard).as_posix() for shard in shards]
            for key, shards in jobs.items()
        }
        self.shard_files = sorted(file for files in self.receipts.values() for file in files)
        study, source = FOLDER / name / "study.py", NOTEBOOKS / f"{name}.py"
        results = digest(settings, self.shard_files, _contents(study.parent, "*.csv"))
        code = inputs_fingerprint(study, source, PACKAGE / "report" / "run.py", PACKAGE / "report" / "execute.py")
        executed = digest(results, code, source.read_bytes(), _contents(TEMPLATES, "parts.html"))
        rendered = digest(executed, layout_fingerprint("page.py"))
        self.summary = _working("summaries", name, f"{executed}.json")
        self.notebook = _working("notebooks", name, f"{executed}.ipynb")
        self.page = _working("pages", name, f"{rendered}.html")


class Plan:
    """What the Snakefile needs to know about a run."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        checked = read_config(config)
        self.out = checked.out
        self.settings, self._settings = checked.settings.as_word(), asdict(checked.settings)
        self.chapters = {
            name: Chapter(name, plan_jobs(name, checked.settings), self.settings) for name in checked.papers
        }
        # The closing chapters use every paper's kernels. Started early, they would compile those a second time.
        self.latest_first = sorted(self.chapters, key=lambda name: -load_study(name).order)
        self.index_layout = layout_fingerprint("front_page.py")

    def folder_to_look_at(self) -> Path:
        """Return where a dry run looks."""
        return folder.to_look_at(self.out)

    def begin(self, directory: Path | None) -> None:
        """Take the output folder, and withdraw the receipt of any job whose shards are missing or damaged."""
        if directory is not None and Path.cwd().resolve() != self.out:
            raise InputError(f"--directory is {Path.cwd()}, but out is {self.out}. Give the folder as out alone.")
        self._lock = folder.lock(self.out)
        atexit.register(self._explain_failure)
        for chapter in self.chapters.values():
            for receipt, shards in chapter.receipts.items():
                files = [self.out / receipt, folder.completion_mark(self.out / receipt)]
                if any(map(Path.exists, files)) and (lost := [s for s in shards if not is_intact(self.out / s)]):
                    print(f"Damaged or missing, and to be computed again: {listing(lost)}.", file=sys.stderr)
                    for file in files:
                        file.unlink(missing_ok=True)

    def finish(self) -> None:
        """Delete the working files that this run has superseded."""
        atexit.unregister(self._explain_failure)
        planned = {
            file
            for chapter in self.chapters.values()
            for file in (*chapter.receipts, *chapter.shard_files, chapter.summary, chapter.notebook, chapter.page)
        }
        marks = {folder.completion_mark(Path(file)).as_posix() for file in planned}
        folder.discard_unplanned(self._lock, self.chapters, planned | marks)

    def _explain_failure(self) -> None:
        """Name a full disk, since neither a job nor Snakemake can then write its log."""
        if problem := folder.lack_of_space(self.out):
            print(problem, file=sys.stderr)

    def listed_summaries(self) -> list[str]:
        """List this run's summaries, and those of other papers that are in the folder under the same settings."""
        files = {name: _working("published", f"{name}.json") for name in study_names()}
        return [file for name, file in files.items() if name in self.chapters or self._has_our_settings(file)]

    def _has_our_settings(self, summary: str) -> bool:
        try:
            found = json.loads((self.out / summary).read_bytes())
            return "code" in found and found["settings"] == self._settings  # those of version 1.0 lack the first
        except (OSError, ValueError):
            return False


def layout_fingerprint(module: str) -> str:
    """Hash a module of the report layer together with the templates."""
    return digest(
        code_fingerprint(PACKAGE / "report" / module), _contents(TEMPLATES, "*.*"), _contents(PACKAGE, "*.toml")
    )


def _working(*parts: str) -> str:
    """Name a working file with forward slashes, as the rules do on every system."""
    return WORK.joinpath(*parts).as_posix()


def _contents(place: Path, pattern: str) -> list[bytes]:
    return [file.read_bytes() for file in sorted(place.rglob(pattern))]
