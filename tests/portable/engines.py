"""Two engines that read a whole workbook and can run LAMBDAs, with none of our own evaluator."""

import re

import formulon
import ironcalc

from tests.support import parts, rezip
from xlconvect.engine.formulon_adapter import MirrorWorkbook
from xlconvect.xlsx.addresses import parse_position

ERRORS = ["#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA", "#SPILL!", "#CALC!"]


class Formulon:
    def __init__(self, path, scratch):
        MirrorWorkbook()  # it keeps the compiled WebAssembly in the cache
        scratch.write_bytes(path.read_bytes())
        book = re.sub(rb"_xlop\.(\w+)", rb"[_xlpm.\1]", parts(path)["xl/workbook.xml"])  # its way for an optional one
        self.book = formulon.Workbook.load(rezip(scratch, {"xl/workbook.xml": book}).read_bytes())

    @staticmethod
    def _plain(value):
        return ERRORS[value.error_code] if value.kind == formulon.ValueKind.ERROR else value.to_python()

    def grid(self, formula):
        return [[self._plain(value) for value in row] for row in self.book.evaluate_formula_array(0, 500, 20, formula)]

    def value(self, formula):
        ((value,),) = self.grid(formula)
        return value

    def cells(self, addresses):
        self.book.recalc()
        return [
            self._plain(self.book.get_value(0, row - 1, column - 1)) for row, column in map(parse_position, addresses)
        ]


def by_ironcalc(path, formulas):
    model = ironcalc.load_from_xlsx(str(path))
    for row, formula in enumerate(formulas, 1):
        model.set_user_input(0, row, 20, formula)
    model.evaluate()
    return [model.get_cell_value(0, row, 20) for row in range(1, len(formulas) + 1)]
