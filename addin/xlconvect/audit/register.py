"""The register lists every call of ours with its working. A filled column is one entry, with its exceptions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from xlconvect import progress
from xlconvect.cells.calling import CellFunction, Scalars
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.ranges import broadcast, unwrapped
from xlconvect.cells.values import Content, Result, Results, each_result, for_json, values_of
from xlconvect.engine.calculation import Calculation, Site
from xlconvect.engine.evaluation import CallRecord
from xlconvect.engine.outline import OurCall
from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import ConvectError
from xlconvect.understanding.labels import Labels
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import DefinedName
from xlconvect.xlsx.formulas import readable_formula

from .explaining import Explanation, explain
from .runs import runs

NOT_TAKEN, NOT_CHECKED = "not taken", "not checked"


@dataclass(slots=True)
class CallInstance:
    """This is one evaluation of a call: in one cell of a run, or for one element of an array."""

    cell: str
    status: str  # the name of a Status, NOT_TAKEN or NOT_CHECKED
    method: str = ""
    args: Scalars | None = None
    results: Results | None = None

    @property
    def value(self) -> Content:
        return None if self.results is None else values_of(self.results)

    @property
    def reason(self) -> str:
        return self.results.reason if isinstance(self.results, Result) else ""

    def as_json(self) -> dict[str, object]:
        return {"method": self.method, "value": for_json(self.value), "status": self.status, "reason": self.reason}


@dataclass
class RegisteredCall:
    site: Site  # the first of its run
    cells: str
    count: int
    label: str
    name: DefinedName | None  # the defined name that the call is written in, if any
    function: str
    formula: str
    typical: CallInstance
    explanation: Explanation  # of the typical instance
    exceptions: list[CallInstance]

    def as_json(self) -> dict[str, object]:
        return {
            "cell": str(self.site),
            "cells": self.cells,
            "count": self.count,
            "label": self.label,
            "name": self.name and str(self.name),
            "function": self.function,
            "formula": self.formula,
            "shown_for": self.typical.cell,
            **self.typical.as_json(),
            **self.explanation.as_json(),
            "exceptions": [{"cell": instance.cell, **instance.as_json()} for instance in self.exceptions],
        }


def register(calculation: Calculation, labels: Labels) -> list[RegisteredCall]:
    """List the calls. One in a defined name is listed where it is used, or under the name if no cell uses it."""
    entries = []
    cells = calculation.book.in_order(cell for cell in calculation.book.formulas if calculation.outline(cell).calls)
    for run in progress.counted(runs(calculation, cells), "Explaining"):
        for call in calculation.outline(run[0]).calls:
            entries.append(_register_entry(calculation, labels, run, call))
    for name in calculation.sites:
        if isinstance(name, DefinedName) and name not in calculation.names_in_cells:
            own_calls = [call for call in calculation.outline(name).calls if call.inside is None]
            entries += [_register_entry(calculation, labels, [name], call) for call in own_calls]
    return entries


def _register_entry(calculation: Calculation, labels: Labels, run: Sequence[Site], our_call: OurCall) -> RegisteredCall:
    (call, inside), first, last = our_call, run[0], run[-1]
    function = CATALOGUE[call.name]
    instances = [instance for site in run for instance in _instances(calculation, site, our_call)]
    kinds = Counter((instance.method, instance.status) for instance in instances if instance.args is not None)
    usual = kinds.most_common(1)[0][0] if kinds else (instances[0].method, instances[0].status)
    typical = next(instance for instance in instances if (instance.method, instance.status) == usual)
    if isinstance(first, Cell) and isinstance(last, Cell):
        cells = str(Area.of(first).spanning(Area.of(last)) if len(run) > 1 else calculation.extent(first))
        label = labels.near(first)
    else:
        cells = label = str(first)
    return RegisteredCall(
        site=first,
        cells=cells,
        count=len(instances),
        label=label,
        name=inside or (first if isinstance(first, DefinedName) else None),
        function=call.name,
        formula=readable_formula(call, calculation.home(inside or first)),
        typical=typical,
        explanation=explain(function, typical.args),
        exceptions=[instance for instance in instances if (instance.method, instance.status) != usual],
    )


def _instances(calculation: Calculation, site: Site, our_call: OurCall) -> Iterator[CallInstance]:
    records = [record for record in calculation.records.get(site, ()) if record.call is our_call.call]
    if not records:
        was_calculated = site in calculation.names if isinstance(site, DefinedName) else site not in calculation.kept
        yield CallInstance(str(site), NOT_TAKEN if was_calculated else NOT_CHECKED)
    for record in records:  # a call in a LAMBDA can have several
        yield from _element_instances(calculation, site, record)


def _element_instances(calculation: Calculation, site: Site, record: CallRecord) -> Iterator[CallInstance]:
    function, results = CATALOGUE[record.call.name], record.results
    args = [unwrapped(arg) for arg in record.args]
    if isinstance(results, Result) or list not in map(type, args):
        yield _instance(function, str(site), args, results)
        return
    spills = isinstance(site, Cell) and calculation.extent(site).shape == (len(results), len(results[0]))
    for down, row in enumerate(broadcast(args)):
        for right, scalars in enumerate(row):
            if spills and isinstance(site, Cell):
                where = str(site.moved(down, right))
            else:
                where = f"{site}, element {down + 1},{right + 1}"
            yield _instance(function, where, scalars, results[down][right])


def _instance(function: CellFunction, where: str, args: Scalars, results: Results) -> CallInstance:
    method = ""
    if "method" in function.function.words:
        typed = dict(zip(function.params, args, strict=False))
        with suppress(ConvectError):  # the default method may follow from the kind of fins
            deciding: Arguments = {
                name: function.readers[name](typed[name]) for name in typed if name in ("method", "fins")
            }
            method = function.function.chosen(deciding).name
    status = max(result.status for result in each_result(results))
    return CallInstance(where, status.name, method, args, results)
