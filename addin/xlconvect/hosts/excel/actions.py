"""The work behind the ribbon's buttons. Each reads a saved copy of the workbook, and gives one text."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlconvect.audit.auditing import audit as audited
from xlconvect.audit.report import report
from xlconvect.engine.calculation import Options, calculate
from xlconvect.files import Failure, write_whole
from xlconvect.portable.converting import make_portable
from xlconvect.templates import builder, template
from xlconvect.xlsx.addresses import Cell, parse_position
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.macros import macro_functions
from xlconvect.xlsx.package import Package

from .explaining import explanation

_copies: set[Path] = set()  # only these are ever deleted


def _new_folder() -> Path:
    return Path(tempfile.mkdtemp(prefix="xlconvect-"))


def place_for_copy(name: str) -> str:
    """Where Excel is to save the copy. A workbook that was never saved has no suffix."""
    file = Path(Path(name).name)
    copy = _new_folder() / (file if file.suffix else file.with_suffix(".xlsx"))
    _copies.add(copy)
    return str(copy)


@contextmanager
def _used_once(copy: str) -> Iterator[Path]:
    path = Path(copy)
    try:
        yield path
    finally:
        if path in _copies:
            _copies.remove(path)
            shutil.rmtree(path.parent, ignore_errors=True)


def why(copy: str, sheet: str, address: str) -> str:
    with _used_once(copy) as path:
        calculation = calculate(open_book(path), Options(record=True, keep_volatile=True))
    return explanation(calculation, Cell(sheet, *parse_position(address)))


def new_sheet(name: str) -> str:
    """The path of a template, from which Excel makes a workbook that has no file yet."""
    chosen = template.load(name)
    path = _new_folder() / f"{chosen.name}.xltx"
    write_whole(path, builder.build(chosen, path.suffix))
    return str(path)


def audit(copy: str) -> str:
    """The path of the report."""
    with _used_once(copy) as path:
        page = report([audited(path)])
    target = _new_folder() / "audit.html"
    write_whole(target, page.encode(errors="replace"))
    return str(target)


def portable(copy: str, target: str) -> str:
    output = Path(target)
    with _used_once(copy) as path:
        if output.exists():
            raise Failure(f"{output} exists; choose a new name")
        made = make_portable(open_book(path), output.suffix)
    write_whole(output, made.data, force=False)
    live = sum(cell.is_live for cell in made.converted)
    counts = f"Formulas converted: {len(made.converted):,}, of which fully live: {live:,}."
    warnings = [f"Warning: {warning}." for warning in made.warnings]
    return "\n\n".join([f"Wrote {output}.", f'{counts} The sheet "Portable notes" lists them.', *warnings])


def own_functions(copy: str) -> str:
    """The names of the workbook's own VBA functions, which VBA itself is not allowed to list."""
    with _used_once(copy) as path:
        return " ".join(sorted(macro_functions(Package.open(path))))
