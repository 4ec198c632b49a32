"""Number the sources in the order in which the steps cite them, and list them."""

from xlconvect.cells.facts import LEGEND
from xlconvect.templates.equation_sheet import LiveText
from xlconvect.templates.page import formula_item
from xlconvect.templates.sheet import CalcSheet
from xlconvect.templates.template import Template


def _is_publication(source: str) -> bool:
    """Tell a publication, which has a year or is one of a list, from a principle."""
    return ";" in source or any(map(str.isdigit, source))


class Sources:
    def __init__(self) -> None:
        self.cited: list[str | LiveText] = []

    def cite(self, source: str | LiveText) -> str:
        """Return what a step shows as its source: a publication's number, or a principle such as "Energy balance"."""
        if isinstance(source, str) and not _is_publication(source):
            return source
        if source not in self.cited:
            self.cited.append(source)
        return f"[{self.cited.index(source) + 1}]"

    def write(self, page: CalcSheet, template: Template) -> None:
        page.section("Sources")
        for number, source in enumerate(self.cited, 1):
            if isinstance(source, str):
                page.wide(f"[{number}] {source}.", "footnote")
            else:
                formula = f'"[{number}] "&{source.formula}&"."'
                page.add(formula_item(formula, f"xlc_source_{number}", "footnote", len(page.widths), source.longest))
        if template.source:
            page.wide(f"Worked example: {template.source}.", "footnote")
        if self.cited:
            page.wide(f"In a range: {'; '.join(LEGEND.values())}.", "footnote")
