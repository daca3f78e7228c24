"""Run the command line inside the test's process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from rankboot.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def rankboot(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
    return Outcome(code, out.getvalue(), err.getvalue())


def as_json(*arguments):
    outcome = rankboot(*arguments, "--json")
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out, parse_constant=lambda constant: 1 / 0)


def refusal(*arguments):
    outcome = rankboot(*arguments)
    assert (outcome.code, outcome.out) == (2, ""), outcome
    return outcome.err
