"""A call with no native form keeps its value while its arguments stay the same, and otherwise shows #N/A.

With A1 at 15, `V_TERMINAL(A1,…)` becomes `IF(IFERROR(ISNUMBER(A1)*(ABS(A1-15)<=2E-09),0),6.72,NA())`.
"""

from collections.abc import Sequence

from xlconvect.cells.reading import is_blank
from xlconvect.cells.values import Content, Grid, elements
from xlconvect.literals import formula_number
from xlconvect.xlsx.addresses import Cell

from .added_sheets import NewSheet
from .operands import Argument, Wanted, constant

_RELATIVE_TOLERANCE = 1e-10  # programs differ in the last digits of what feeds a frozen call
_TOLERANCE_AT_ZERO = 1e-13  # a relative tolerance would allow no rounding at all around 0


class Freezer:
    def __init__(self, working: NewSheet, cell: Cell) -> None:
        self.working, self.cell = working, cell

    def frozen(self, args: Sequence[Argument], result: Content, wanted: Wanted) -> str:
        return self.while_same(args, self._block(result) if isinstance(result, list) else constant(result), wanted)

    def while_same(self, args: Sequence[Argument], formula: str, wanted: Wanted) -> str:
        return self.if_same(args, formula, wanted.lapsed())

    def if_same(self, args: Sequence[Argument], formula: str, otherwise: str) -> str:
        tests = [self._is_same(arg) for arg in args if not arg.literal]
        return f"IF(IFERROR({'*'.join(tests)},0),{formula},{otherwise})" if tests else formula

    def _block(self, rows: Grid) -> str:
        heading = self.working.put([[str(self.cell)]])
        return self.working.put(rows, column=2, row=heading.top).absolute

    def _is_same(self, arg: Argument) -> str:
        text, value = arg.text, arg.value
        if isinstance(value, list) and arg.cut:
            head = Argument(f"(INDEX({text},1,1):INDEX({text},{len(value)},{len(value[0])}))", value)
            filled = sum(item is not None for item in elements(value))
            return f"{self._is_same(head)}*(COUNTA({text})={filled})"
        if isinstance(value, list):
            saved = self._block(value)
            close = (
                f"ISNUMBER({text})*IFERROR(ABS({text}-{saved})<={formula_number(_RELATIVE_TOLERANCE)}*ABS({saved}),0)"
            )
            alike = f"IFERROR(EXACT({text},{saved}),ISERROR({text})*ISERROR({saved}))"
            # Inside a defined name, LibreOffice goes through whole ranges for SUMPRODUCT but not for SUM.
            return f"(SUMPRODUCT(1-IF(ISNUMBER({saved}),{close},{alike}))=0)"
        if isinstance(value, float):
            tolerance = abs(value) * _RELATIVE_TOLERANCE or _TOLERANCE_AT_ZERO
            near = f"(ABS({text}-{constant(value)})<={tolerance:.0E})"
            return near if arg.numeric else f"ISNUMBER({text})*{near}"
        if is_blank(value):
            return f'(TRIM({text})="")'
        return f"EXACT({text},{constant(value)})" if isinstance(value, str) else f"({text}={constant(value)})"
