"""The page templates. They escape every value that is not marked as HTML."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from rankboot.report.verdicts import VERDICTS

TEMPLATES = Path(__file__).with_name("templates")


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["VERDICTS"] = VERDICTS
    return environment


def fill(template: str, **values: Any) -> str:
    """Fill in a whole page."""
    return _environment().get_template(template).render(**values)


def part(name: str, *arguments: Any) -> str:
    """Fill in one of the pieces in ``parts.html``."""
    return str(getattr(_environment().get_template("parts.html").module, name)(*arguments))
