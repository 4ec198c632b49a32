"""`xlconvect portable` writes a copy of a workbook that needs no add-in."""

from pathlib import Path
from typing import Annotated

import typer

from xlconvect.files import check_free, write_whole
from xlconvect.terminal import say, warn

from .common import OUTPUT, BookPath, Force, errors_prefixed_with, long_job, truncate_lines

Lambdas = Annotated[
    bool,
    typer.Option(
        "--lambda", help="Keep the formulas as written, and add our functions as LAMBDAs (Excel 2024 or 365)."
    ),
]


def portable(path: BookPath, output: Annotated[Path, OUTPUT], force: Force = False, lambdas: Lambdas = False) -> None:
    """Write a copy in which our calls have become ordinary formulas, so that it needs no add-in."""
    from xlconvect.portable.converting import make_portable
    from xlconvect.xlsx.loading import open_book

    check_free(output, force, path)
    with long_job(), errors_prefixed_with(path):
        copy = make_portable(open_book(path), output.suffix, lambdas)
    write_whole(output, copy.data)
    not_fully_live = [f"  {cell.where} {cell.description}" for cell in copy.converted if not cell.is_live]
    count = len(copy.converted)
    tally = f"{count:,}, of which fully live: {count - len(not_fully_live):,}."
    if lambdas:
        say(f"Wrote {output}. Functions held as LAMBDAs: {', '.join(copy.lambdas) or 'none'}.")
        if count:
            say(f"Formulas that the LAMBDAs cannot serve, converted instead: {tally}")
    else:
        say(f"Wrote {output}. Formulas converted: {tally}")
    for line in truncate_lines(not_fully_live, 'the sheet "Portable notes"', most=200):
        say(line)
    for warning in copy.warnings:
        warn(f"warning: {warning}")
