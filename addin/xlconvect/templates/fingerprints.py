"""A fingerprint holds what an audit needs to know of one version of a template, so no old builder has to be kept.

A fingerprint has one line for each defined name: `"h_avg": ["Calculation", "D31", "H_FROM_NU(Nu_D,D,k_f)", ""]`.
"""

import json
from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import NamedTuple

from xlconvect.engine.entries import entry_names
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.formulas import write_formula
from xlconvect.xlsx.names import named_area

from .check_names import RANGES
from .sheet import NAME

FOLDER = "versions"


class FingerprintEntry(NamedTuple):
    area: Area
    formula: str = ""  # that of the area's first cell, from which the others are filled
    symbol: str = ""  # the name of an input, as its row shows it


def file_name(template: str, version: object) -> str:
    return f"{template}.{version}.json"


@cache
def load(template: str, version: str) -> Mapping[str, FingerprintEntry] | None:
    """Return a fingerprint's entries by lower-case name, or None if the version is unknown.

    The template and version come from a workbook, so they are compared with file names and never made into a path.
    """
    for file in resources.files(__package__).joinpath(FOLDER).iterdir():
        if file.name == file_name(template, version):
            lines = json.loads(file.read_text("utf-8"))
            return {key: FingerprintEntry(Area.parse(sheet, a1), *rest) for key, (sheet, a1, *rest) in lines.items()}
    return None


def _names_of_input(name: str) -> tuple[str, ...]:
    return name, *entry_names(name)


def fingerprint(book: Book) -> str:
    lines = []
    for (scope, key), name in book.names.items():
        area = named_area(book, name)
        if scope or key in RANGES or area is None:  # the rows of those ranges have names of their own
            continue
        formula, label = book.formulas.get(area.first), book.values.get(area.first._replace(column=NAME))
        text = write_formula(formula.pattern.tree, area.first) if formula and formula.pattern.tree else ""
        symbol = label if not text and isinstance(label, str) and key in _names_of_input(label.lower()) else ""
        if text or symbol or area.size > 1:
            lines.append(f"{json.dumps(key)}: {json.dumps([area.sheet, area.a1, text, symbol], ensure_ascii=False)}")
    return "{\n" + ",\n".join(lines) + "\n}\n"
