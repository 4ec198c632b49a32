"""`xlconvect calc` recalculates a workbook."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlconvect.cells.values import figure
from xlconvect.files import check_free, write_whole
from xlconvect.terminal import say, say_table, warn

from .common import OUTPUT, AsJson, BookPath, Force, errors_prefixed_with, long_job, print_json, truncate_lines

if TYPE_CHECKING:
    from xlconvect.engine.calculation import Calculation
    from xlconvect.engine.summary import Summary
    from xlconvect.templates.contents import Contents
    from xlconvect.xlsx.book import DefinedName

Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set an input: a defined name or Sheet!B7.")
]


def calc(
    path: BookPath,
    settings: Settings = None,
    output: Annotated[Path | None, OUTPUT] = None,
    as_json: AsJson = False,
    force: Force = False,
) -> None:
    """Recalculate a workbook and print its named results. With -o, save the values in a copy."""
    from xlconvect.engine.calculation import Options, calculate
    from xlconvect.engine.saving import store_values
    from xlconvect.engine.settings import apply_settings
    from xlconvect.engine.summary import summarise
    from xlconvect.templates.rewording import reword_reasons
    from xlconvect.xlsx.loading import open_book
    from xlconvect.xlsx.patching import Patch

    if output:
        check_free(output, force)
    with long_job(), errors_prefixed_with(path):
        patch = Patch(open_book(path))
        calculation = calculate(patch.book, Options(changed=apply_settings(patch, settings or [])))
        reword_reasons(calculation)
        summary = summarise(calculation, store_values(patch, calculation) if output else [])
        copy = patch.saved(output.suffix) if output else b""
    if output:
        write_whole(output, copy)
    if as_json:
        print_json(summary.as_json())
    else:
        _print_results(calculation, summary)
    _print_warnings(calculation, summary)
    raise typer.Exit(bool(summary.errors) or _has_refused_input(calculation))


def _has_refused_input(calculation: Calculation) -> bool:
    """Return whether a calc sheet refuses one of its inputs. It may do so although every cell has a value."""
    from xlconvect.templates.check_names import REFUSALS
    from xlconvect.templates.rewording import input_checks

    return any(check.startswith(REFUSALS) for _, check in input_checks(calculation))


def _named_value(calculation: Calculation, summary: Summary, name: DefinedName) -> str:
    from xlconvect.engine.summary import unit_beside

    content = summary.names[name]
    if isinstance(content, list):
        return f"{name} = {len(content)}×{len(content[0])} cells"
    unit = unit_beside(calculation, name) if isinstance(content, float) else ""
    return f"{name} = {figure(content, grouped=True)} {unit}".rstrip()


def _print_sheet(calculation: Calculation, summary: Summary, sheet: Contents) -> None:
    """Print one of our calc sheets, with its verdict and answers first."""
    from xlconvect.engine.summary import unit_beside
    from xlconvect.templates.lists.reading import rows_in_use

    say(_named_value(calculation, summary, sheet.verdict))
    for name, shown_in in sheet.answers.items():
        line = _named_value(calculation, summary, name)
        value, unit = calculation.values.get(shown_in), calculation.values.get(shown_in.moved(0, 1))
        own_unit = unit_beside(calculation, name)
        if isinstance(value, float) and own_unit and unit != own_unit:
            line += f" ({figure(value, grouped=True)} {unit})"
        say(line)
    if rows := rows_in_use(calculation):
        say()
        say_table(rows)
    for heading, names in sheet.rest.items():
        say()
        say(heading)
        for name in names:
            say(f"  {_named_value(calculation, summary, name)}")


def _print_results(calculation: Calculation, summary: Summary) -> None:
    from xlconvect.engine.summary import describe_errors
    from xlconvect.templates.contents import contents

    if sheet := contents(calculation, summary.names):
        _print_sheet(calculation, summary, sheet)
        errors = describe_errors(summary.errors)
    else:
        for name in summary.names:
            say(_named_value(calculation, summary, name))
        errors = [f"{each.cell}: {each.error} {each.reason}" for each in summary.errors]
    for line in truncate_lines(errors):
        say(line)
    if not summary.names:
        calculated = len(calculation.book.formulas) - len(calculation.kept)
        warn(f"Formulas calculated: {calculated:,}. The workbook names no results; -o FILE saves the values.")


def _print_warnings(calculation: Calculation, summary: Summary) -> None:
    from xlconvect.engine.summary import ALTERED_LAMBDA_WARNING, describe_replacement
    from xlconvect.templates.rewording import refusal_status

    for name in calculation.book.altered_lambdas:
        warn(f"warning: {name}: {ALTERED_LAMBDA_WARNING}")
    for line in truncate_lines([f"warning: {cell}: {why}" for cell, why in summary.not_calculated.items()]):
        warn(line)
    replaced = [
        f"warning: {describe_replacement(each)}, though no changed input reaches it" for each in summary.replaced
    ]
    for line in truncate_lines(replaced):
        warn(line)
    if calculation.book.precision_as_displayed:
        warn('warning: the workbook is set to "precision as displayed", but these values are at full precision')
    if not summary.errors and (status := refusal_status(calculation)):
        warn(f"warning: the sheet's verdict is {status}, so do not use these results, although no cell shows an error")
