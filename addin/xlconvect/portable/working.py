"""The working sheet holds parts of the portable formulas, one to a row. A part that many cells need is there once."""

import re

from xlconvect.xlsx.addresses import sheet_prefix
from xlconvect.xlsx.patching import Edit, Patch

from .added_sheets import WORKING, NewSheet

MAX_LENGTH, MAX_DEPTH = 8192, 64  # Excel's limits


class TooLong(Exception):
    """The formula cannot be written in this way, so the next strategy is to be tried."""

    pass


def within_limits(formula: str) -> str:
    """Return the formula, or raise TooLong if it passes Excel's limit of length or of nesting."""
    if len(formula) >= MAX_LENGTH:
        raise TooLong
    if formula.count("(") > MAX_DEPTH:
        depth = 0
        for bracket in re.findall(r'"[^"]*"|[()]', formula):
            depth += {"(": 1, ")": -1}.get(bracket, 0)
            if depth > MAX_DEPTH:
                raise TooLong
    return formula


class Working(NewSheet):
    def __init__(self, patch: Patch) -> None:
        heading = "Parts of the portable formulas, by the first cell that they serve. Do not edit."
        super().__init__(patch, WORKING, [40, 18], heading)
        self._rows: dict[str, int] = {}  # by formula
        self._prefix = sheet_prefix(self.name)
        self._own_cell = re.compile(rf'("[^"]*")|{re.escape(self._prefix)}\$B\$(\d+)(?![\d:])')

    def keep(self, label: str, formula: str) -> str:
        """Return the address of a cell with this formula."""
        # Relative references to its own sheet are short, and give the parts of a filled column one pattern.
        formula = within_limits(self._own_cell.sub(lambda found: found[1] or f"B{found[2]}", formula))
        if formula not in self._rows:
            self._rows[formula] = self.put([[label, Edit(None, formula)]]).top
        return f"{self._prefix}$B${self._rows[formula]}"

    def truncate(self, row: int) -> None:
        """Take back the rows from this one on."""
        while self._rows and next(reversed(self._rows.values())) >= row:
            self._rows.popitem()
        while self.row > row and next(reversed(self.cells))[0] >= row:
            self.cells.popitem()
        self.row = row
