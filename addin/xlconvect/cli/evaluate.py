"""`xlconvect eval` evaluates formulas without a workbook."""

import sys
from typing import Annotated

import typer

from xlconvect.cells.values import figure
from xlconvect.terminal import say_table, warn

from .common import AsJson, long_job, print_json


def evaluate(formulas: Annotated[list[str], typer.Argument(metavar="FORMULA...")], as_json: AsJson = False) -> None:
    """Evaluate cell formulas, such as '=CD_SPHERE(100)'."""
    from xlconvect.engine import standalone_formula

    with long_job():
        answers = [standalone_formula.evaluate(formula) for formula in formulas]
    if as_json:
        print_json([answer.as_json() for answer in answers])
    else:
        for answer in answers:
            rows = answer.value if isinstance(answer.value, list) else [[answer.value]]
            say_table([[figure(value) for value in row] for row in rows])
            if answer.reason:
                sys.stdout.flush()
                warn(f"{answer.status.name}: {answer.reason}")
    raise typer.Exit(any(answer.failed for answer in answers))
