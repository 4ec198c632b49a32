"""Call Excel's several hundred functions in formulon, which is slow to start and so starts on first need.

It is asked about one call at a time. For `SUMIF(A1:A3,"a",B1:B3)` the six cells' values are copied to a mirror of the
workbook, and it evaluates `SUMIF(_2!A1:A3,"a",_2!B1:B3)` there.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from xlconvect.cells.values import Content, Error, Grid, Value, elements
from xlconvect.literals import formula_number
from xlconvect.xlsx.addresses import MAX_ROW, Area, Cell
from xlconvect.xlsx.formulas import Omitted

from .operands import NAME, VALUE, Areas, Closure, Operand, Unsupported

if TYPE_CHECKING:
    import formulon

_ERRORS = ["#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA", "#SPILL!", "#CALC!"]
_WRITABLE_ERRORS = _ERRORS[: _ERRORS.index("#GETTING_DATA")]  # those that a formula can hold as constants
_MAX_TEXT_LITERAL = 255  # characters; Excel's limit for text in a formula
_SCRATCH_INDEX = 1
_POLL_SECONDS = 0.05  # how soon Ctrl-C is noticed while formulon compiles
# The mirror's first sheet stays empty, so that results have space to spill.
# Its second holds arguments that cannot be written out.
_EMPTY_SHEET, _SCRATCH_SHEET = "Sheet1", "Scratch"
_BLANK_MARKER = "(a blank, to xlconvect)"  # formulon reports a blank in a result as 0, so it is asked to mark them
_MAX_ARRAY_LITERAL = 1000  # characters; a longer array goes through the scratch sheet
_starting = threading.Lock()


@cache
def _start() -> None:
    """Load formulon. Its WebAssembly takes seconds to compile, so wasmtime keeps the result in the user's cache."""
    import formulon
    import wasmtime

    config = wasmtime.Config()
    with suppress(wasmtime.WasmtimeError):  # there is nowhere to keep it
        config.cache = True
    engine, usual = wasmtime.Engine(config), wasmtime.Engine

    def first_use() -> None:
        with _starting:
            setattr(wasmtime, "Engine", lambda: engine)  # noqa: B010  formulon takes no engine of ours
            try:
                formulon.Workbook.create_default().close()
            finally:
                setattr(wasmtime, "Engine", usual)  # noqa: B010

    compiling = threading.Thread(target=first_use, daemon=True)  # so that this thread still hears Ctrl-C
    compiling.start()
    while compiling.is_alive():
        compiling.join(_POLL_SECONDS)


def _literal(value: Value) -> str | None:
    """Write a value as a constant of a formula, or return None if formulon would not read it back exactly."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        # formulon reads only 15 digits of a number.
        return formula_number(value) if float(f"{value:.15g}") == value else None
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"' if len(value) <= _MAX_TEXT_LITERAL and value.isprintable() else None
    return value.code if value and value.code in _WRITABLE_ERRORS else None


class MirrorWorkbook:
    def __init__(self, sheets: Iterable[str] = (), from_1904: bool = False) -> None:
        _start()
        import formulon

        self._workbook = formulon.Workbook.create_default()
        self._workbook.set_date1904(from_1904)
        self._sheets = {name: index for index, name in enumerate(sheets, _SCRATCH_INDEX + 1)}
        self._workbook.add_sheet(_SCRATCH_SHEET)
        for index in self._sheets.values():
            self._workbook.add_sheet(f"_{index}")
        self._scratch_row = 0  # the last in use

    def put(self, cell: Cell, value: Value) -> None:
        self._put(self._sheets[cell.sheet], cell.row, cell.column, value)

    def _put(self, sheet: int, row: int, column: int, value: Value) -> None:
        at = sheet, row - 1, column - 1
        if isinstance(value, bool):
            self._workbook.set_bool(*at, value)
        elif isinstance(value, float):
            self._workbook.set_number(*at, value)
        elif isinstance(value, str):
            self._workbook.set_text(*at, value.replace("\0", "\1").encode(errors="replace").decode())
        elif value is None:
            self._workbook.set_blank(*at)
        else:
            self._workbook.set_error(*at, _ERRORS.index(value.code if value.code in _ERRORS else VALUE.code))

    def call(self, name: str, args: Sequence[Operand], keep_blanks: bool = False) -> Content:
        """Return a function's result. The cells of any areas among its arguments must have been `put`."""
        self._scratch_row = 0
        formula = f"{name}({','.join(map(self._argument, args))})"
        if keep_blanks:
            formula = f'LET(result,{formula},IF(ISBLANK(result),"{_BLANK_MARKER}",result))'
        return self.evaluate(formula)

    def evaluate(self, formula: str) -> Content:
        import formulon

        try:
            rows = self._workbook.evaluate_formula_array(0, 0, 1, "=" + formula)
        except formulon.FormulonError as error:
            raise Unsupported(f"stops the library that calculates {formula.partition('(')[0]}") from error
        grid = [[_from_formulon(item) for item in row] for row in rows]
        return grid if len(grid) > 1 or len(grid[0]) > 1 else grid[0][0]

    def _argument(self, operand: Operand) -> str:
        match operand:
            case Omitted():
                return ""
            case Area():
                return self._reference(operand)
            case Areas(areas, spans_sheets=True):
                return f"_{self._sheets[areas[0].sheet]}:{self._reference(areas[-1])}"
            case Areas(areas):
                return f"({','.join(map(self._reference, areas))})"
            case Closure():
                return VALUE.code
            case list():
                return self._array(operand)
        return self.scalar(operand)

    def _reference(self, area: Area) -> str:
        return f"_{self._sheets[area.sheet]}!{area.a1}"

    def scalar(self, value: Value) -> str:
        if value is None:
            return f"{_EMPTY_SHEET}!A1"
        literal = _literal(value)
        if literal is not None:
            return literal
        cell = self._in_scratch([[value]])
        return f'({cell}&"")' if isinstance(value, str) else cell  # functions treat a cell's text differently

    def _array(self, grid: Grid) -> str:
        if len(grid) * len(grid[0]) < _MAX_ARRAY_LITERAL:
            literals = [[_literal(value) for value in row] for row in grid]
            if all(None not in row for row in literals):
                constant = "{" + ";".join(",".join(map(str, row)) for row in literals) + "}"
                if len(constant) < _MAX_ARRAY_LITERAL:
                    return constant
        return f"VSTACK({self._in_scratch(grid)})"

    def _in_scratch(self, grid: Grid) -> str:
        area = Area.of(Cell(_SCRATCH_SHEET, self._scratch_row + 1, 1), len(grid), len(grid[0]))
        if area.bottom > MAX_ROW:
            raise Unsupported("passes arrays that are too long for the library")
        for cell, value in zip(area.cells(), elements(grid), strict=True):
            self._put(_SCRATCH_INDEX, cell.row, cell.column, value)
        self._scratch_row = area.bottom
        return f"{_SCRATCH_SHEET}!{area.a1}"


def _from_formulon(item: formulon.Value) -> Value:
    if item.error_code is not None:
        return Error(_ERRORS[item.error_code]) if item.error_code < len(_ERRORS) else NAME
    if item.text is not None:
        return None if item.text == _BLANK_MARKER else item.text
    return item.boolean if item.number is None else item.number + 0.0  # never −0


@cache
def _blank_mirror() -> MirrorWorkbook:
    return MirrorWorkbook()


@lru_cache(maxsize=4096)
def as_number(text: str) -> float | Error:
    mirror = _blank_mirror()
    number = mirror.evaluate(f"{mirror.scalar(text)}+0")
    return number if isinstance(number, float) else VALUE


@lru_cache(maxsize=4096)
def text_order(left: str, right: str) -> int:
    mirror = _blank_mirror()
    a, b = mirror.scalar(left), mirror.scalar(right)
    order = mirror.evaluate(f"({a}>{b})-({a}<{b})")
    return int(order) if isinstance(order, float) else 0
