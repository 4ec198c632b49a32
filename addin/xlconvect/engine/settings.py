"""Change a workbook's inputs, as `calc --set V=1.2` does."""

from collections.abc import Sequence

from xlconvect.decimals import decimal
from xlconvect.equations.outcome import ConvectError
from xlconvect.files import Failure
from xlconvect.literals import formula_number, quoted
from xlconvect.words import excerpt, nearest
from xlconvect.xlsx.addresses import Cell, parse_position, unquoted_sheet
from xlconvect.xlsx.book import Book, DefinedName, Sheet
from xlconvect.xlsx.formulas import Call, Name, Ref, walk
from xlconvect.xlsx.names import named_area
from xlconvect.xlsx.patching import Edit, Patch

from .calculation import Site
from .entries import Entry, entries, entry_names

InputValue = float | str | bool | None
_LARGEST_NUMBER = 1e308  # Excel's limit for a typed number
_MAX_SUGGESTIONS = 5
_SET_ITS_INPUTS = "not an input; set the inputs that it is calculated from"


def apply_settings(patch: Patch, settings: Sequence[str]) -> set[Site]:
    """Apply each NAME=VALUE to the workbook and its patch, and return the inputs whose values have changed."""
    changed: set[Site] = set()
    asked: dict[Site, tuple[str, InputValue]] = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals:
            raise Failure(f"--set needs NAME=VALUE, not {excerpt(setting)}")
        asked[_find_input(patch.book, key)] = key, _parse_value(text)
    for cell, entry in entries(patch.book).items():
        if cell in asked:
            _redirect_to_entry(entry, asked.pop(cell), asked)
    for site, (key, value) in asked.items():
        differs = _set_name(patch, site, value) if isinstance(site, DefinedName) else _set_cell(patch, site, value, key)
        if differs:
            changed.add(site)
    return changed


def _redirect_to_entry(
    entry: Entry, setting: tuple[str, InputValue], asked: dict[Site, tuple[str, InputValue]]
) -> None:
    """Redirect a setting to the entry's number cell, and pick the entry's own unit.

    An input's name always means its own unit, whichever one is picked on the sheet.
    """
    if entry.number in asked or entry.unit in asked:
        names = entry_names(entry.name)
        raise Failure(
            f"--set: {entry.name} is always in {entry.own_unit}; for another unit, set {names.number} and {names.unit}"
        )
    asked[entry.number], asked[entry.unit] = setting, (setting[0], entry.own_unit)


def _set_name(patch: Patch, name: DefinedName, value: InputValue) -> bool:
    book, before = patch.book, name.pattern
    if any(isinstance(node, Ref | Name | Call) for node in walk(before.tree)):
        raise Failure(f"--set: {name} is a formula, {_SET_ITS_INPUTS}")
    if isinstance(value, bool):
        literal = str(value).upper()
    else:
        literal = formula_number(value) if isinstance(value, float) else quoted(value or "")
    name.pattern = book.patterns.of(literal, book.home(name))
    patch.define(name, literal)
    return name.pattern is not before


def _set_cell(patch: Patch, cell: Cell, value: InputValue, key: str) -> bool:
    book = patch.book
    if cell in book.formulas or any(
        formula.extent.contains(cell) for formula in book.formulas.values() if formula.extent
    ):
        raise Failure(f"--set: {key} holds a formula, {_SET_ITS_INPUTS}")
    before = book.values.get(cell)
    book.put(cell, value)
    patch.cells[cell] = Edit(value)
    return type(before) is not type(value) or before != value


def _parse_value(text: str) -> InputValue:
    """Read text as a cell would take it when typed, except that text is never a formula."""
    try:
        parsed = decimal(text)
    except ConvectError as error:
        raise Failure(f"--set: {error}") from None
    number, rest = parsed if parsed else (None, None)
    if number is not None and rest in ("", "%"):
        if abs(number) > _LARGEST_NUMBER:
            raise Failure(f"--set: {excerpt(text)} is too large for a cell")
        return number / 100 if rest == "%" else number
    return {"TRUE": True, "FALSE": False, "": None}.get(text.strip().upper(), text.encode(errors="replace").decode())


def _find_input(book: Book, key: str) -> Site:
    prefix, _, last = key.strip().rpartition("!")
    sheet = book.sheet(unquoted_sheet(prefix)) if prefix else None
    if prefix and not sheet:
        raise Failure(f"--set: there is no sheet {excerpt(prefix)}; the sheets are {', '.join(book.sheets)}")
    if name := _find_name(book, last, sheet):
        area = named_area(book, name)
        if area and area.size > 1:
            raise Failure(f"--set: {name} is the range {area}; set its cells one at a time")
        return area.first if area else name
    try:
        at = parse_position(last)
    except ValueError:
        public = {str(name).lower(): str(name) for name in book.names.values() if not name.name.startswith("xlc_")}
        hint = "give a cell, as in Sheet1!B7"
        if public:
            hint = f"the nearest are {', '.join(nearest(last, public)[:_MAX_SUGGESTIONS])}"
        raise Failure(f"--set: there is no defined name {excerpt(key)}; {hint}") from None
    if not sheet and len(book.sheets) > 1:
        raise Failure(f"--set: say which sheet {last} is on, as in {Cell(book.first_cell.sheet, *at)}")
    return Cell(sheet.name if sheet else book.first_cell.sheet, *at)


def _find_name(book: Book, typed: str, sheet: Sheet | None) -> DefinedName | None:
    """Find a defined name. One that belongs to a sheet needs no prefix if no other sheet has the same name."""
    if sheet:
        return book.name(typed, sheet.name)
    alike = [name for name in book.names.values() if name.name.lower() == typed.lower()]
    return book.name(typed) or (alike[0] if len(alike) == 1 else None)
