"""Write the sheet that holds a list: the entries in one plain block, the results, and the working in the margin."""

from collections.abc import Mapping
from typing import Any

from xlconvect.cells.values import Value
from xlconvect.literals import quoted
from xlconvect.templates import units
from xlconvect.templates.check_names import ROW_CHECKS
from xlconvect.templates.contents import VERDICT
from xlconvect.templates.listing import EntryColumn, EntryKind, Listing, RowStep
from xlconvect.templates.page import Item, Page, formula_item
from xlconvect.templates.sheet import NO_UNIT
from xlconvect.templates.steps import renamed
from xlconvect.xlsx.addresses import Area, Cell, column_letters

from . import row_formulas
from .entry_formulas import typed_name, unit_name
from .materials_sheet import MATERIALS
from .row_formulas import ENTRIES, FILLED, NUMBER, REASON, STATUS, RowFormula, shown_name, shown_result

SHEET = "Lines"
_NUMBER_WIDTH, _RESULT_WIDTH, _STATUS_WIDTH, _REASON_WIDTH, _WORKING_WIDTH = 3.5, 8.5, 9.5, 58, 16
_ROW_HEIGHT = 21  # points, for two lines of a reason; a row does not grow when its formulas give a longer text
_FIRST_ENTRY = 2  # a column
_LAST_ROW = 1_048_576
_ANY_ROW = "§"  # it stands for the row in an address, so that each formula is parsed only once
_LONG_VERDICT = "reason " * 60
_NOT_CONVERTED = "The numbers below are read in the unit that you pick. They are not changed for you."
# These are the filled cells under the entries' heads that no row has counted.
_STRAYS = f"COUNTA(xlc_list_from_head)-COUNTA(xlc_list_head)-SUM(xlc_each_{FILLED})"
_TEXT_KINDS = (EntryKind.LABEL, EntryKind.PIPE_SIZE)


def write_list(workbook: Any, listing: Listing, title: str, values: Mapping[Cell, Value]) -> None:
    page = _ListSheet(workbook, listing, values)
    page.write_banner(title)
    page.write_heads()
    page.write_rows()
    page.set_up_printing()


class _ListSheet(Page):
    def __init__(self, workbook: Any, listing: Listing, values: Mapping[Cell, Value]) -> None:
        results = [_RESULT_WIDTH] * len(listing.shown_steps)
        widths = [_NUMBER_WIDTH, *(entry.width for entry in listing.entries), *results, _STATUS_WIDTH, _REASON_WIDTH]
        super().__init__(workbook, SHEET, widths, values)
        self.listing, self.working = listing, row_formulas.working(listing)
        self.shown = [RowFormula(shown_name(step), step.head, shown_result(step)) for step in listing.shown_steps]
        self.shown += [RowFormula(f"shown_{name}", name.title(), name) for name in (STATUS, REASON)]
        names = [NUMBER, *map(typed_name, listing.entries), *(each.name for each in (*self.shown, *self.working))]
        self.columns = {name: column for column, name in enumerate(names, 1)}
        self.last_entry = _FIRST_ENTRY + len(listing.entries) - 1
        self.head_rows = 0
        self.sheet.set_column(len(widths), len(names) - 1, _WORKING_WIDTH)

    def write_banner(self, title: str) -> None:
        left, right = self.last_entry, len(self.widths) - self.last_entry
        project = 'TRIM("Project: "&xlc_project&" | Reference: "&xlc_reference&" | Revision: "&xlc_revision)'
        self.add(Item(title, "title", left), formula_item(project, "xlc_list_project", "origin", right))
        self.add(Item("Notes", "group", 2), Item(self.listing.notice, "note", len(self.widths) - 2))
        verdict = formula_item(VERDICT, "xlc_list_verdict", "verdict", len(self.widths) - 2, _LONG_VERDICT)
        self.add(Item("Verdict of the checks", "group", 2), verdict)
        self._write_total()

    def _write_total(self) -> None:
        """The total stands above its column, where it is seen on every page."""
        step = next(step for step in self.listing.steps if step.name == self.listing.total)
        column, unit = self.columns[shown_name(step)], unit_name(step.name)
        total = f'IF(ISNUMBER({step.name}),CONV_UNITS({step.name},{quoted(step.unit)},{unit}),"no total")'
        self.add(
            Item("Total of all the rows", "group", column - 2),
            formula_item(total, "xlc_list_total", "answer", 2),
            formula_item(unit, "xlc_list_total_in", "unit", len(self.widths) - column),
            Item("Stray cells", "margin"),
            formula_item(_STRAYS, "xlc_list_strays", "margin"),
        )
        self.keep_significant_digits(self.column_from(self.row, column - 1))

    def write_heads(self) -> None:
        entries, steps = self.listing.entries, self.listing.shown_steps
        self.add(
            Item("No.", "head centre"),
            *(Item(entry.text, "head" if entry.kind in _TEXT_KINDS else "head right") for entry in entries),
            *(Item(step.head, "head right") for step in steps),
            *(Item(title, "head inset") for title in ("Status", "Reason")),
            *(Item(each.head, "margin head") for each in self.working),
            ruled=False,
        )
        columns: list[EntryColumn | RowStep] = [*entries, *steps]
        pickers = [self._unit_cell(column, each) for column, each in enumerate(columns, _FIRST_ENTRY)]
        self.add(Item(None, "head"), *pickers, Item(None, "head"), Item(None, "head"))
        self.head_rows = self.row
        self.sheet.freeze_panes(self.row, _FIRST_ENTRY)

    def _unit_cell(self, column: int, each: EntryColumn | RowStep) -> Item:
        if not each.unit:
            is_text = isinstance(each, EntryColumn) and each.kind in _TEXT_KINDS
            return Item(None if is_text else NO_UNIT, "head right")
        rule = {"validate": "list", "source": units.choices(each.unit), "error_message": "Pick one from the list."}
        prompt = _NOT_CONVERTED if isinstance(each, EntryColumn) else ""
        self.sheet.data_validation(self.row, column - 1, self.row, column - 1, rule | {"input_message": prompt})
        return Item(each.picked or each.unit, "column picker", name=unit_name(each.name))

    def write_rows(self) -> None:
        listing = self.listing
        addresses = {name: column_letters(column) + _ANY_ROW for name, column in self.columns.items()}
        addresses[ENTRIES] = f"{column_letters(_FIRST_ENTRY)}{_ANY_ROW}:{column_letters(self.last_entry)}{_ANY_ROW}"
        styles = [*["value"] * len(listing.shown_steps), "check", "small", *["margin"] * len(self.working)]
        formulas = [renamed(_unthreaded(each.formula), addresses) for each in (*self.shown, *self.working)]
        for number in range(1, listing.rows + 1):
            given = listing.examples[number - 1] if number <= len(listing.examples) else [""] * len(listing.entries)
            row = str(self.row + 1)
            self.add(
                Item(number, "row number"),
                *map(_entry_cell, listing.entries, given),
                *(
                    formula_item(each.replace(_ANY_ROW, row), "", style)
                    for each, style in zip(formulas, styles, strict=True)
                ),
                least_height=_ROW_HEIGHT,
            )
        self._name_columns()
        self._style_columns()
        # The text runs on over its neighbours. Merged cells would stop a longer paste without saying why.
        self.add(Item(f"The list ends here, after {listing.rows} rows. Anything below is not calculated.", "margin"))

    def _column(self, name: str) -> Area:
        return self.column_from(self.head_rows + 1, self.columns[name])

    def _name_columns(self) -> None:
        public = {each.name for each in self.working if each.is_public}
        for name in self.columns:
            self.define(f"each_{name}" if name in public else f"xlc_each_{name}", self._column(name))
        self.define(ROW_CHECKS, self._column("check"))
        # These start in the row of units, so that they also take in a row that is inserted above the first.
        head = Area(SHEET, self.head_rows, _FIRST_ENTRY, self.head_rows, self.last_entry)
        self.define("xlc_list_head", head)
        self.define("xlc_list_from_head", head._replace(bottom=_LAST_ROW))

    def _style_columns(self) -> None:
        for step in self.listing.shown_steps:
            self.keep_significant_digits(self._column(shown_name(step)))
        self.colour(self._column(f"shown_{STATUS}"))
        for entry in self.listing.entries:
            if entry.kind is EntryKind.CONDUCTIVITY:
                rule = {"validate": "list", "source": f"={MATERIALS}", "show_error": False}
                self.sheet.data_validation(self._column(typed_name(entry)).a1, rule)

    def set_up_printing(self) -> None:
        """A print area cannot follow the rows in use in every program, so a filter leaves out the blank ones."""
        last, status = self.head_rows + self.listing.rows - 1, self.columns[f"shown_{STATUS}"] - 1
        self.sheet.set_landscape()
        self.sheet.repeat_rows(0, self.head_rows - 1)
        self.sheet.print_area(0, 0, last, len(self.widths) - 1)
        self.sheet.autofilter(self.head_rows - 1, status, last, status)


def _unthreaded(formula: str) -> str:
    """LibreOffice 7.4 calculates a long column in threads, and then lets the first row read old values.

    It never does so to a formula that holds MATCH. No row has the number 0, so the test always passes.
    """
    return f"IF(ISERROR(MATCH(0,{NUMBER},0)),{formula},NA())"


def _entry_cell(entry: EntryColumn, value: float | str) -> Item:
    """A cell that is formatted as text keeps 3/4 from becoming a date."""
    return Item(None if value == "" else value, "typed" if entry.kind in _TEXT_KINDS else "input")
