"""Measure how far the engine agrees with Excel: python tools/agreement.py FOLDER [--cells]

Every workbook under the folder is recalculated, and compared with the values that Excel saved in it. A formula's cell
agrees, differs (an audit would call it stale), or is declined: not calculated, or resting on one that is not.
"""

import argparse
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from xlconvect.engine.calculation import Options, calculate
from xlconvect.engine.staleness import stale_values
from xlconvect.engine.summary import describe_value
from xlconvect.files import Failure
from xlconvect.terminal import say, say_table
from xlconvect.xlsx.folders import workbooks_in
from xlconvect.xlsx.loading import open_book


@dataclass
class Tally:
    files: int = 0
    differing_files: int = 0
    agree: int = 0
    differ: int = 0
    declined: int = 0
    reasons: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        for name, count in vars(other).items():
            setattr(self, name, getattr(self, name) + count)

    def row(self, title: str) -> list[str]:
        cells = self.agree + self.differ + self.declined
        counts = (self.files, self.differing_files, self.agree, self.differ, self.declined)
        return [title, *(f"{count:,}" for count in counts), f"{1 - self.declined / cells:.1%}" if cells else "–"]


def compare(path: Path, list_cells: bool) -> Tally:
    book = open_book(path)
    calculation = calculate(book, Options(keep_volatile=True))
    declined = calculation.kept.keys() | calculation.dependents_of_kept.keys() | calculation.circular
    stale = {difference.cell: difference for difference in stale_values(calculation)}
    tally = Tally(files=1, reasons=Counter(calculation.kept.values()))
    for anchor, formula in book.formulas.items():
        for cell in calculation.cells_of(anchor) if anchor in book.values else ():
            if cell in stale and anchor not in calculation.circular:
                tally.differ += 1
                if list_cells:
                    _, saved, now = stale[cell]
                    text = formula.pattern.shown(anchor)[:160]
                    say(f"{path.name} {cell} {text}: Excel {describe_value(saved)}, here {describe_value(now)}")
            elif anchor in declined:
                tally.declined += 1
            else:
                tally.agree += 1
    tally.differing_files = 1 if tally.differ else 0
    return tally


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cells", action="store_true", help="list each difference, and why cells are declined")
    options = parser.parse_args(arguments)
    by_folder: dict[str, Tally] = {}
    total = Tally()
    for path in workbooks_in([options.folder]):
        try:
            tally = compare(path, options.cells)
        except Failure as failure:
            say(f"{path}: {failure}")
            continue
        by_folder.setdefault(path.parent.name, Tally()).add(tally)
        total.add(tally)
    for reason, count in total.reasons.most_common() if options.cells else ():
        say(f"{count:>7,}  It {reason}.")
    headings = ["folder", "files", "that differ", "cells agree", "differ", "declined", "calculated"]
    say_table([headings, *(tally.row(folder) for folder, tally in by_folder.items()), total.row("all")])


if __name__ == "__main__":
    main(sys.argv[1:])
