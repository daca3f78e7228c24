"""Turn options' text into what the functions take. Nothing is evaluated as code."""

import difflib
import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import Any

import pandas as pd

from rankboot.cli.options import number
from rankboot.methods.errors import InputError

FAMILY_NAMES = {"normal": "norm", "exponential": "expon", "lognormal": "lognorm", "weibull": "weibull_min"}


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
    if name in ("null", "contamination"):
        laws = [read_distribution(text) for text in ([value] if isinstance(value, str) else value)]
        return laws[0] if len(laws) == 1 else laws
    if name == "known":
        return {key: number(text) for key, text in read_pairs("--known", value).items()}
    return read_family(value) if name == "family" else value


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


def read_family(name: str) -> Any:
    """Look up a family of distributions by its name in scipy.stats."""
    from scipy import stats

    families = {key: it for key, it in vars(stats).items() if isinstance(it, stats.rv_continuous | stats.rv_discrete)}
    key = FAMILY_NAMES.get(name.strip().lower(), name.strip().lower())
    if key not in families:
        close = difflib.get_close_matches(key, families, n=1)
        raise ArgumentTypeError(f"scipy.stats has no distribution {name!r}" + (f"; try {close[0]}" if close else ""))
    return families[key]


def read_distribution(text: str) -> Any:
    """Read a distribution as SciPy writes it: its shapes, then loc and scale.

    Examples
    --------
    >>> float(read_distribution("gamma(2, scale=3)").mean())
    6.0
    """
    written = re.fullmatch(r"\s*(\w+)\s*(?:\(([^()]*)\))?\s*", text)
    if not written:
        raise ArgumentTypeError(f"write a distribution like 'norm(10, 2)' or 'expon(scale=30)'; got {text!r}")
    family = read_family(written[1])
    parts = [part.partition("=") for part in (written[2] or "").split(",") if part.strip()]
    unnamed = [number(value) for value, equals, _ in parts if not equals]
    named = {name.strip(): number(value) for name, equals, value in parts if equals}
    order = ", ".join(filter(None, [family.shapes, "loc", "scale" * hasattr(family, "pdf")]))
    if family.a == 0 and hasattr(family, "pdf") and len(unnamed) == family.numargs + 1 and unnamed[-1] != 0:
        raise ArgumentTypeError(f"in {text!r} the last number is a shift, not a rate or scale. Name it: {order}")
    try:
        return family(*unnamed, **named)
    except TypeError:
        raise ArgumentTypeError(f"the parameters of {family.name} are {order}; got {text!r}") from None
