"""List the reasons of the checks that are not OK, because a printed row shows only its status."""

from xlconvect.templates.check_names import REFUSALS, WARNING, check_names
from xlconvect.templates.contents import VERDICT
from xlconvect.templates.page import Item, formula_item
from xlconvect.templates.sheet import NAME, CalcSheet

_LINES_IF_DESIGN, _LINES_IF_EXAMPLE = 11, 5  # a worked example has little room left on its two pages
_LISTED = (*REFUSALS, WARNING, "NOTE")


class Reasons:
    """The list grows down the margin, a row at a time, so that a sheet of any length has short formulas."""

    def __init__(self) -> None:
        self._so_far = '""'

    def margin_item(self, name: str, is_step: bool) -> Item:
        """Return the cell that adds a row's reason to the list, unless an earlier row has given the same one."""
        names, earlier = check_names(name), self._so_far
        is_listed = ",".join(f'{names.status}="{status}"' for status in _LISTED)
        is_new = f'EXACT(SUBSTITUTE({earlier},{names.check},""),{earlier})'
        line = f'"• {name}: "&{names.check}&{names.advice}' if is_step else f'"• "&{names.check}'
        self._so_far = names.listed
        formula = f'{earlier}&IFERROR(IF(AND(OR({is_listed}),{is_new}),{line}&"   ",""),"")'
        return formula_item(formula, names.listed, "margin")

    def write(self, page: CalcSheet, is_design: bool) -> None:
        """This section comes last, where its unused lines do not show as a gap."""
        formula = f'IF({self._so_far}<>"",{self._so_far},IF(LEFT({VERDICT},2)="OK","None.",{VERDICT}))'
        lines = _LINES_IF_DESIGN if is_design else _LINES_IF_EXAMPLE
        page.section("Checks that are not OK")
        page.add(formula_item(formula, "xlc_reasons", "paragraph", NAME, longest_text="\n" * lines))
