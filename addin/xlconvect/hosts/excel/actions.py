"""Do the work behind the ribbon's buttons. Each action reads a saved copy of the workbook and returns one text."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlconvect.audit.auditing import audit as audit_workbook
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
    """Return the path at which Excel is to save the copy. A workbook that was never saved has no suffix."""
    file = Path(Path(name).name)
    copy = _new_folder() / (file if file.suffix else file.with_suffix(".xlsx"))
    _copies.add(copy)
    return str(copy)


@contextmanager
def _deleted_after_use(copy: str) -> Iterator[Path]:
    path = Path(copy)
    try:
        yield path
    finally:
        if path in _copies:
            _copies.remove(path)
            shutil.rmtree(path.parent, ignore_errors=True)


def why(copy: str, sheet: str, address: str) -> str:
    with _deleted_after_use(copy) as path:
        calculation = calculate(open_book(path), Options(record=True, keep_volatile=True))
    return explanation(calculation, Cell(sheet, *parse_position(address)))


def new_sheet(name: str) -> str:
    """Write a template and return its path. Excel makes from it a workbook that has no file yet."""
    chosen = template.load(name)
    path = _new_folder() / f"{chosen.name}.xltx"
    write_whole(path, builder.build(chosen, path.suffix))
    return str(path)


def audit(copy: str) -> str:
    """Audit the copy, and return the path of the report."""
    with _deleted_after_use(copy) as path:
        page = report([audit_workbook(path)])
    target = _new_folder() / "audit.html"
    write_whole(target, page.encode(errors="replace"))
    return str(target)


def portable(copy: str, target: str) -> str:
    output = Path(target)
    with _deleted_after_use(copy) as path:
        if output.exists():
            raise Failure(f"{output} exists; choose a new name")
        portable_copy = make_portable(open_book(path), output.suffix)
    write_whole(output, portable_copy.data, force=False)
    live = sum(cell.is_live for cell in portable_copy.converted)
    counts = f"Formulas converted: {len(portable_copy.converted):,}, of which fully live: {live:,}."
    warnings = [f"Warning: {warning}." for warning in portable_copy.warnings]
    return "\n\n".join([f"Wrote {output}.", f'{counts} The sheet "Portable notes" lists them.', *warnings])


def own_functions(copy: str) -> str:
    """Return the names of the workbook's own VBA functions, which VBA itself is not allowed to list."""
    with _deleted_after_use(copy) as path:
        return " ".join(sorted(macro_functions(Package.open(path))))
