"""Turn options' text into what the functions take. Nothing is evaluated as code."""

from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import Any

import pandas as pd

from rankboot.cli.options import number
from rankboot.methods.errors import InputError


def method_keywords(options: Namespace) -> dict[str, Any]:
    """Return the keywords that were given for a command's function."""
    given = {}
    for option in options.command.options:
        if hasattr(options, option.name):
            try:
                given[option.name] = _convert(option.name, option.repeated, getattr(options, option.name))
            except ArgumentTypeError as error:
                raise InputError(f"{option.flag}: {error}.") from None
    if options.command.name == "bootstrap-test":
        from rankboot.cli.functionals import Functional

        given.update(functional=Functional(given["functional"], given.pop("value", 0.0)), vectorized=True)
    return given


def _convert(name: str, repeated: bool, value: Any) -> Any:
    if name == "contrasts":
        return {f"contrast {i}": read_by_level(row) for i, row in enumerate(value, 1)}
    if name == "effects" and repeated:
        return [read_by_level(row) for row in value] if len(value) > 1 else read_by_level(value[0])
    if name in ("effects", "weights"):
        return "size" if value == ["size"] else read_by_level(value)
    if name == "null" and isinstance(value, list) and len(value) == 1:
        return value[0]
    if name == "known":
        return {key: number(text) for key, text in read_pairs("--known", value).items()}
    return value


def read_pairs(flag: str, words: Sequence[str]) -> dict[str, str]:
    """Read words such as ``a=1 b=2``, or one word such as ``a=1,b=2``.

    Examples
    --------
    >>> read_pairs("--codes", ["1=exact,0=right"])
    {'1': 'exact', '0': 'right'}
    """
    if len(words) == 1 and all("=" in piece for piece in words[0].split(",")):
        words = words[0].split(",")
    pairs = [word.rpartition("=") for word in words]
    if bare := [value for _, equals, value in pairs if not equals]:
        raise InputError(f"{flag} needs NAME=VALUE throughout; got {bare[0]!r}.")
    named = {name.strip(): value.strip() for name, _, value in pairs}
    if len(named) < len(pairs):
        raise InputError(f"{flag} has a name twice: {' '.join(words)}.")
    return named


def read_by_level(words: Sequence[str]) -> pd.Series | list[float]:
    """Read ``low=1 high=2`` by name, or ``1 2`` or ``1,2`` in order."""
    if any("=" in word for word in words):
        return pd.Series({level: number(text) for level, text in read_pairs("A list by level", words).items()})
    if len(words) == 1:
        words = words[0].replace(",", " ").split()
    return [number(word.removesuffix(",")) for word in words]
