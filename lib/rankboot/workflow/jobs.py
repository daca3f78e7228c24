"""The jobs that Snakemake runs, in the output folder: ``python -m rankboot.workflow.jobs JOB ARGUMENT...``.

Each job imports only what it needs, since start-up is much of a short job's time.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from rankboot.core.atomic import write_atomically
from rankboot.report.startup import collect_garbage_rarely, skip_slow_imports


def simulate(settings: str, study: str, receipt: str) -> None:
    """Compute those of a job's shards that are not yet there, and then write its receipt."""
    from rankboot.studies.settings import Settings
    from rankboot.studies.shards import plan_jobs
    from rankboot.studies.store import compute_shard, is_intact, shard_path
    from rankboot.workflow.folder import completion_mark

    shards = plan_jobs(study, Settings.from_word(settings)).get(Path(receipt).stem)
    if shards is None:
        sys.exit("The code or libraries here are not those with which this job was planned. Start the run again.")
    if (mark := completion_mark(Path(receipt))).exists():  # a finished job runs again only if it is forced to
        for file in (*map(shard_path, shards), mark):
            file.unlink(missing_ok=True)
    for shard in shards:
        if not is_intact(shard_path(shard)):
            start = time.process_time()
            compute_shard(shard, Path())
            print(f"{shard.name}: {time.process_time() - start:.1f} s, planned {shard.seconds:.1f} s", flush=True)
    write_atomically(Path(receipt), "".join(f"{shard.name}\n" for shard in shards))
    write_atomically(mark, "")


def execute(settings: str, study: str, executed: str, summary: str) -> None:
    """Run a study's notebook, and keep the verdicts and findings that it showed for the front page."""
    import nbformat

    from rankboot.report.execute import NotebookError, execute, take_summaries
    from rankboot.report.provenance import provenance
    from rankboot.report.sources import NOTEBOOKS
    from rankboot.studies.settings import Settings

    chosen = Settings.from_word(settings)
    try:
        notebook = execute(NOTEBOOKS / f"{study}.py", {**asdict(chosen), "out": "."}, Path())
    except NotebookError as error:
        sys.exit(str(error))
    ours = [each for each in take_summaries(notebook) if (each["name"], each["settings"]) == (study, asdict(chosen))]
    if not ours:  # a notebook need not show its overview
        from rankboot.report.run import Run

        ours = [Run(study, chosen, Path()).summary()]
    notebook.metadata["rankboot"] = {**asdict(chosen), **provenance()}
    write_atomically(Path(summary), json.dumps(ours[0]))
    write_atomically(Path(executed), nbformat.writes(notebook))


def render(executed: str, summary: str, page: str) -> None:
    """Render an executed notebook."""
    import nbformat

    from rankboot.report.page import render_page

    notebook = nbformat.read(executed, as_version=4)
    footer = {
        key: notebook.metadata["rankboot"][key] for key in ("profile", "seed", "multiplier", "commit", "versions")
    }
    write_atomically(Path(page), render_page(notebook, footer, json.loads(Path(summary).read_bytes())))


def gather(settings: str, page: str, claims: str, exhibits: str, record: str, *summaries: str) -> None:
    """Write the front page and the ledger."""
    from rankboot.report.front_page import claims_csv, computed_from, exhibits_csv, index_page
    from rankboot.report.provenance import provenance
    from rankboot.studies.settings import Settings

    loaded = [json.loads(Path(summary).read_bytes()) for summary in summaries]
    write_atomically(Path(page), index_page(loaded, {**asdict(Settings.from_word(settings)), **provenance()}))
    write_atomically(Path(claims), claims_csv(loaded))
    write_atomically(Path(exhibits), exhibits_csv(loaded))
    write_atomically(Path(record), computed_from(loaded, provenance()["versions"]))


def publish(*files: str) -> None:
    """Copy the first half of the files to the second."""
    half = len(files) // 2
    for source, target in zip(files[:half], files[half:], strict=True):
        write_atomically(Path(target), Path(source).read_bytes())


JOBS: dict[str, Callable[..., None]] = {job.__name__: job for job in (simulate, execute, render, gather, publish)}

if __name__ == "__main__":
    skip_slow_imports()
    collect_garbage_rarely()
    try:
        JOBS[sys.argv[1]](*sys.argv[2:])
    except OSError as problem:
        sys.exit(f"Cannot use {Path(problem.filename or '').resolve()}: {problem.strerror}.")
