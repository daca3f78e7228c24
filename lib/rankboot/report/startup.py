"""Shorten the start and the end of a process of our own. The library never calls these."""

import atexit
import gc
import sys


def collect_garbage_rarely() -> None:
    """Spare the collector its walks over SciPy's and numba's objects, which take a quarter of a short command."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def skip_slow_imports() -> None:
    """Keep jsonschema from loading its optional checker of IRIs, which takes over a second and no notebook needs."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
