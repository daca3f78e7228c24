"""How a method's command is declared, and the options that several commands share."""

from argparse import ArgumentTypeError
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal


def number(text: str) -> float:
    """Read a decimal or a fraction.

    Examples
    --------
    >>> number("1e-3"), number("-1/4")
    (0.001, -0.25)
    """
    top, slash, bottom = text.replace("−", "-").partition("/")
    try:
        return float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise ArgumentTypeError(f"{text!r} is not a number; write one like 0.25, 1e-3 or 1/3") from None


def count(text: str) -> int:
    """Read a whole number, also as 1e5."""
    if text.isdecimal() and len(text) < 40:
        return int(text)
    if not (value := number(text)).is_integer() or value < 0:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 0")
    return int(value)


def count_or_auto(text: str) -> int | str:
    """Read a whole number, or the word auto."""
    return text if text == "auto" else count(text)


@dataclass(frozen=True)
class Option:
    """A keyword of a public function, as a flag of the same name. A bool default makes it a switch."""

    name: str
    help: str
    default: Any = None  # only shown; the function's own default applies
    type: Callable[[str], Any] = str
    choices: Sequence[str] | None = None
    nargs: int | str | None = None
    metavar: str | tuple[str, ...] | None = None
    repeated: bool = False
    required: bool = False

    @property
    def flag(self) -> str:
        """The option as it is typed."""
        return f"--{'no-' * (self.default is True)}{self.name.replace('_', '-')}"


@dataclass(frozen=True)
class Command:
    """A public function as a command. `reads` names the shape of its data."""

    name: str
    summary: str
    reads: Literal["formula", "sample", "columns", "lifetimes", "first stage", "both stages", "nothing"]
    example: str
    options: Sequence[Option] = ()
    random: bool = False

    @property
    def function(self) -> str:
        """The name of the function."""
        return self.name.replace("-", "_")


def choice(name: str, help: str, *choices: str, default: str | None = "") -> Option:
    """Declare a choice of words, whose default is the first unless it is None."""
    return Option(name, help, choices[0] if default == "" else default, choices=choices)


def real(name: str, help: str, default: float | None = None, *, required: bool = False) -> Option:
    """Declare a number."""
    return Option(name, help, default, number, metavar="X", required=required)


def whole(name: str, help: str, default: int | None = None) -> Option:
    """Declare a whole number."""
    return Option(name, help, default, count, metavar="N")


def by_level(name: str, help: str, *, repeated: bool = False, required: bool = False) -> Option:
    """Declare a number for each level, as LEVEL=X or in the levels' order."""
    return Option(name, help, nargs="+", metavar="[LEVEL=]X", repeated=repeated, required=required)


def resamples(default: int = 9999) -> Option:
    """Declare the number of resamples."""
    return whole("n_resamples", "the number of resamples", default)


ALPHA = real("alpha", "the level of the test", 0.05)
CONFIDENCE = real("confidence", "the confidence level of the intervals", 0.95)
SIDES = ("two-sided", "greater", "less")
