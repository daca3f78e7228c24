"""Turn Snakemake's running commentary into one line for each finished job."""

import logging
import time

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
)


class Progress(logging.Filter):
    """A filter for Snakemake's logger. Warnings, errors and any message that it does not know pass unchanged."""

    def __init__(self) -> None:
        super().__init__()
        self._start = time.monotonic()
        self._names: dict[int, str] = {}
        self._finished: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        """Say whether to show a record, rewriting it if it counts the finished jobs."""
        fields = record.__dict__
        event = str(fields.get("event"))
        if event == "job_info":
            wildcards = dict(fields["wildcards"])
            experiment = wildcards.get("shard", "").rpartition("-")[0]
            words = [fields["rule_name"].replace("_", " "), wildcards.get("study"), experiment]
            self._names[fields["jobid"]] = " ".join(filter(None, words))
        elif event == "job_finished":
            self._finished.append(self._names.get(fields["job_id"], "a group of jobs"))
            return False
        elif event == "progress" and self._finished:
            minutes, seconds = divmod(round(time.monotonic() - self._start), 60)
            count = f"{fields['done']:>{len(str(fields['total']))}}/{fields['total']}"
            record.msg = f"[{count}] {minutes}:{seconds:02}  {', '.join(self._finished)}"
            fields["event"] = None
            self._finished.clear()
        return record.levelno > logging.INFO or not str(record.msg).startswith(CHATTER)
