"""A run's configuration, checked before any work."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rankboot.methods.errors import InputError, listing
from rankboot.studies.settings import Settings
from rankboot.studies.study import study_names

KEYS = ("papers", "profile", "seed", "multiplier", "out")


@dataclass(frozen=True)
class Config:
    """Which studies to build, under which settings, and where."""

    papers: tuple[str, ...]
    settings: Settings
    out: Path


def read_config(config: Mapping[str, Any]) -> Config:
    """Check Snakemake's ``config``, and fill in the defaults."""
    if unknown := [key for key in config if key not in KEYS]:
        raise InputError(f"Unknown parameter {listing(map(repr, unknown))}. The parameters are {listing(KEYS)}.")
    settings = Settings(**{key: config[key] for key in ("profile", "seed", "multiplier") if key in config})
    known = study_names()
    papers = config.get("papers") or known
    papers = [name.strip() for name in str(papers).split(",")] if not isinstance(papers, list) else papers
    if unknown := [name for name in papers if name not in known]:
        raise InputError(f"Unknown paper {listing(map(repr, unknown))}. Choose from {listing(known, 20)}.")
    out = Path(str(config.get("out") or Path("reports", settings.profile))).expanduser().resolve()
    return Config(tuple(dict.fromkeys(papers)), settings, out)
