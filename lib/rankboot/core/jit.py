"""Compile kernels with numba, cached outside the package and keyed on their sources."""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from rankboot.core.fingerprint import code_fingerprint

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function for one thread, with IEEE arithmetic so that every CPU gives the same result.

    Division by zero gives inf or NaN, as in NumPy: the check for it would stop loops from vectorising.
    """
    folder = _cache_folder(Path(function.__code__.co_filename))
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = folder or users_folder  # type: ignore[attr-defined]
    try:
        return cast(F, numba.njit(function, cache=folder is not None, nogil=True, error_model="numpy"))
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]


def inline(function: F) -> F:
    """Compile a small helper into each kernel that calls it, so that the caller's loop can vectorise."""
    return cast(F, numba.njit(function, forceinline=True, error_model="numpy"))


@cache
def _cache_folder(source: Path) -> str | None:
    """Name a folder after the module and its imports: numba alone misses edits to a helper in another file."""
    root = os.environ.get("RANKBOOT_CACHE_DIR") or platformdirs.user_cache_dir("rankboot")
    try:
        folder = Path(root, "kernels", f"{source.stem}-{code_fingerprint(source)}")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None
