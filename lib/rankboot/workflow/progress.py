"""Turn Snakemake's running commentary into one line for each finished job."""

import logging
import time
from pathlib import Path
from typing import Any

CHATTER = (
    "Assuming unrestricted shared",
    "Building DAG",
    "Using shell",
    "Provided cores",
    "Rules claiming more",
    "Job stats",
    "Select jobs",
    "Execute ",
    "Complete log",
    "RuleException:\nCalledProcessError",  # the job's own log follows
)


class Progress(logging.Filter):
    """A filter for Snakemake's logger. Any message that it does not know passes unchanged."""

    def __init__(self) -> None:
        super().__init__()
        self._start = time.monotonic()
        self._names: dict[int, str] = {}
        self._finished: list[str] = []
        self._failed: set[int] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        """Say whether to show a record, rewriting it if it counts the finished jobs."""
        fields = record.__dict__
        event = str(fields.get("event"))
        if event == "job_info":
            words = [fields["rule_name"].replace("_", " "), dict(fields["wildcards"]).get("study")]
            self._names[fields["jobid"]] = " ".join(filter(None, words))
            return False
        if event == "job_error":
            return self._show_failure(fields)
        if event == "job_finished":
            self._finished.append(self._names.get(fields["job_id"], "a group of jobs"))
            return False
        if event == "progress" and self._finished:
            minutes, seconds = divmod(round(time.monotonic() - self._start), 60)
            count = f"{fields['done']:>{len(str(fields['total']))}}/{fields['total']}"
            record.msg = f"[{count}] {minutes}:{seconds:02}  {', '.join(self._finished)}"
            fields["event"] = None
            self._finished.clear()
        return not str(record.msg).startswith(CHATTER)

    def _show_failure(self, fields: dict[str, Any]) -> bool:
        """Show a failed job's log, once. If it left none, Snakemake's own account is all there is."""
        if fields["jobid"] in self._failed:
            return False
        self._failed.add(fields["jobid"])
        if text := "".join(path.read_text(errors="replace") for path in map(Path, fields["log"]) if path.exists()):
            fields.update(event=None, msg=f"\n{self._names.get(fields['jobid'], 'A job')} failed:\n{text}")
        return True
