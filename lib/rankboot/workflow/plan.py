"""The files that a run builds. Each name holds a hash of what determines the file, so none is ever stale."""

import json
import sys
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rankboot.core.fingerprint import PACKAGE, code_fingerprint, digest
from rankboot.report.sources import NOTEBOOKS
from rankboot.report.templating import TEMPLATES
from rankboot.studies.shards import Shard, inputs_fingerprint, plan_shards
from rankboot.studies.store import shard_path
from rankboot.studies.study import FOLDER, load_study, study_names
from rankboot.workflow import folder
from rankboot.workflow.config import read_config
from rankboot.workflow.folder import WORK


class Chapter:
    """One study's files, relative to the output folder."""

    def __init__(self, name: str, shards: list[Shard], settings: str) -> None:
        self.shards = {shard.name: shard for shard in shards}
        self.shard_files = [str(shard_path(shard)) for shard in shards]
        study, source = FOLDER / name / "study.py", NOTEBOOKS / f"{name}.py"
        results = digest(settings, self.shard_files, _contents(study.parent, "*.csv"))
        judged = digest(results, inputs_fingerprint(study, PACKAGE / "report" / "run.py"))
        executed = digest(
            judged,
            source.read_bytes(),
            inputs_fingerprint(source, PACKAGE / "report" / "execute.py"),
            _contents(TEMPLATES, "parts.html"),
        )
        rendered = digest(executed, layout_fingerprint("page.py"))
        self.summary = str(WORK / "summaries" / name / f"{judged}.json")
        self.notebook = str(WORK / "notebooks" / name / f"{executed}.ipynb")
        self.page = str(WORK / "pages" / name / f"{rendered}.html")


class Plan:
    """What the Snakefile needs to know about a run."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        checked = read_config(config)
        self.out = checked.out
        self.settings = json.dumps(asdict(checked.settings))
        self.chapters = {}
        for name in checked.papers:
            experiments = load_study(name).experiments
            shards = [shard for each in experiments for shard in plan_shards(name, each, checked.settings)]
            self.chapters[name] = Chapter(name, shards, self.settings)
        self.index_layout = layout_fingerprint("front_page.py")

    def begin(self) -> None:
        """Take the output folder, and clear it of damaged shards."""
        folder.hold(self.out)
        shards = [self.out / file for chapter in self.chapters.values() for file in chapter.shard_files]
        for path in folder.discard_damaged(shards):
            print(f"{path.name} is damaged, and will be computed again.", file=sys.stderr)

    def finish(self) -> None:
        """Delete the working files that this run has superseded."""
        planned = {
            Path(file)
            for chapter in self.chapters.values()
            for file in (*chapter.shard_files, chapter.summary, chapter.notebook, chapter.page)
        }
        folder.discard_unplanned(self.out, self.chapters, planned)

    def explain_failure(self) -> None:
        """Name a full disk, since a job that meets one cannot write its log."""
        if problem := folder.lack_of_space(self.out):
            print(problem, file=sys.stderr)

    def listed_summaries(self) -> list[str]:
        """List this run's summaries, and those of other papers that are in the folder under the same settings."""
        files = {name: WORK / "published" / f"{name}.json" for name in study_names()}
        return [str(file) for name, file in files.items() if name in self.chapters or self._has_our_settings(file)]

    def _has_our_settings(self, summary: Path) -> bool:
        try:
            return bool(json.loads((self.out / summary).read_bytes())["settings"] == json.loads(self.settings))
        except (OSError, ValueError):
            return False


def layout_fingerprint(module: str) -> str:
    """Hash a module of the report layer together with the templates."""
    return digest(code_fingerprint(PACKAGE / "report" / module), _contents(TEMPLATES, "*.*"))


def _contents(place: Path, pattern: str) -> list[bytes]:
    return [file.read_bytes() for file in sorted(place.rglob(pattern))]
