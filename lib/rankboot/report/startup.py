"""Shorten the start of a process of our own that handles notebooks."""

import sys


def skip_slow_imports() -> None:
    """Keep jsonschema from loading its optional checker of IRIs, which takes over a second and no notebook needs."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
