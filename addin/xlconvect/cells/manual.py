"""Describe the catalogue in words, for `xlconvect functions`."""

import textwrap
from itertools import groupby

from xlconvect.equations.function import BY_DEFINITION, NOT_APPLICABLE, NOT_STATED
from xlconvect.equations.outcome import ConvectError
from xlconvect.files import Failure
from xlconvect.physics.problems.whole_problem import WholeProblem
from xlconvect.words import folded, match

from .calling import CellFunction
from .catalogue import CATALOGUE
from .facts import UNLIMITED, facts, with_legend

_LINE_WIDTH = 110


def by_category() -> list[tuple[str, list[CellFunction]]]:
    return [(category, list(entries)) for category, entries in groupby(CATALOGUE.values(), lambda e: e.category)]


def listing() -> str:
    lines = []
    for category, entries in by_category():
        lines += [category, *(f"  {entry.name:<24} {entry.summary}" for entry in entries), ""]
    return "\n".join(
        [*lines, "`xlconvect functions NAME` explains one; `xlconvect functions fluids` and `units` list those."]
    )


def arguments(entry: CellFunction) -> list[tuple[str, str]]:
    listed = [(name, param.help) for name, param in entry.params.items()]
    if entry.extra_arguments_help:
        listed.append(("args…", entry.extra_arguments_help))
    return listed


def returns(entry: CellFunction) -> str:
    result = entry.function.result
    return f"Returns {result.name}, in {result.unit}." if result.unit else ""


def methods(entry: CellFunction) -> dict[str, dict[str, str]]:
    """Return the facts that are worth stating for each method. A whole problem refers to its correlation."""
    function = entry.function
    if isinstance(function, WholeProblem) and function.heat.name in CATALOGUE:
        which = "those" if "method" in entry.params else "the default"
        own = {"methods": f"{which} of {function.heat.name}", "range": f"that of the method; {function.scope}"}
        return {"": own | ({"accuracy": function.accuracy} if function.accuracy else {})}
    uninformative = (NOT_APPLICABLE, NOT_STATED, UNLIMITED, BY_DEFINITION, " ".join(function.doc.split()))
    found = {}
    for name, method in function.methods.items():
        fields = facts(function, method)._asdict()
        heading = name if "method" in entry.params else ""
        found[heading] = {field: text for field, text in fields.items() if text not in uninformative}
    return found


def explanation(name: str) -> str:
    try:
        entry = CATALOGUE[match("function", name.strip(" =()"), {folded(known): known for known in CATALOGUE}, most=6)]
    except ConvectError as error:
        raise Failure(str(error)) from None

    def item(label: str, text: str) -> str:
        return textwrap.fill(text, _LINE_WIDTH, initial_indent=f"  {label:<12} ", subsequent_indent=" " * 15)

    lines = [entry.function.signature, "", textwrap.fill(f"{entry.function.doc} {returns(entry)}", _LINE_WIDTH), ""]
    lines += [item(*argument) for argument in arguments(entry)]
    for method, found in methods(entry).items():
        lines += ["", f"Method {method}"] if method else [""]
        for field, text in found.items():
            first, *others = map(with_legend, text.split(" | "))
            lines += [item(field, first), *(item("", case) for case in others)]
    return "\n".join(lines).rstrip()
