"""Write what the Why? button says about one cell."""

from xlconvect.cells.about import check_text
from xlconvect.cells.values import Result, each_result
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.error_causes import error_causes
from xlconvect.engine.evaluation import CallRecord
from xlconvect.engine.summary import describe_value, not_calculated
from xlconvect.engine.value_comparison import values_agree
from xlconvect.xlsx.addresses import Cell


def explanation(calculation: Calculation, cell: Cell) -> str:
    if obstacle := not_calculated(calculation).get(calculation.anchor_of(cell) or cell):
        return f"{cell} could not be checked. {obstacle}"
    paragraphs = []
    in_excel, here = calculation.book.values.get(cell), calculation.values.get(cell)
    if not values_agree(in_excel, here):
        shows, gives = describe_value(in_excel), describe_value(here)
        paragraphs.append(f"{cell} shows {shows}, but its formula gives {gives}. Choose Mend to recalculate.")
    if cause := error_causes(calculation).get(cell):
        paragraphs.append(f"{cell} is {cause.error}. {cause.explained(cell)}")
    else:
        paragraphs += _statuses(calculation, cell) or [f"{cell} calls no xlconvect function itself."]
    return "\n\n".join(paragraphs)


def _statuses(calculation: Calculation, cell: Cell) -> list[str]:
    anchor = calculation.anchor_of(cell) or cell
    lines = [
        f"{record.call.name}: {check_text(result.status, result.reason)}"
        for record in reversed(calculation.records.get(anchor, ()))
        for result in _worst_first(record)
    ]
    return list(dict.fromkeys(lines))


def _worst_first(record: CallRecord) -> list[Result]:
    """Return a call's results that have a remark, worst first, or any one result if none has."""
    results = sorted(each_result(record.results), key=lambda result: result.status, reverse=True)
    return [result for result in results if result.reason] or results[:1]
