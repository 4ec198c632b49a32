"""List a formula's references and calls, including those inside the defined names that it uses."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book, DefinedName
from xlconvect.xlsx.formulas import Call, Constant, Name, Node, Owner, Ref, children, variable_name
from xlconvect.xlsx.names import BrokenReference, find_defined_name, sheets_of, table_part

from .operands import REF


class OurCall(NamedTuple):
    call: Call
    inside: DefinedName | None  # the name that it is written in


@dataclass(eq=False, slots=True)
class Outline:
    refs: list[Ref] = field(default_factory=list)  # each on one sheet, named as the workbook spells it
    calls: list[OurCall] = field(default_factory=list)  # outermost first
    functions: tuple[str, ...] = ()  # ours included
    faults: tuple[str, ...] = ()  # why it may give an error

    def areas(self, cell: Cell) -> list[Area]:
        return [ref.area(cell) for ref in self.refs]


def _declared_variables(call: Call) -> set[str]:
    """Return the variables that a LET or LAMBDA declares."""
    declarations = {"LET": call.args[:-1:2], "LAMBDA": call.args[:-1]}.get(call.name, ())
    return {node.variable for node in declarations if isinstance(node, Name)}


class _Step(NamedTuple):
    node: Node
    within: tuple[DefinedName, ...] = ()
    variables: frozenset[str] = frozenset()


def outline(book: Book, tree: Node | None, cell: Cell) -> Outline:
    found = Outline()
    if tree is None:
        return found
    followed: set[DefinedName] = set()

    def into_name(name: DefinedName, step: _Step) -> Iterator[_Step]:
        if name in step.within and not _is_lambda(name):
            found.faults += (f"The name {name} is defined in terms of itself.",)
        elif name not in followed and name.pattern.tree:
            followed.add(name)
            yield _Step(name.pattern.tree, (*step.within, name))

    def add_ref(ref: Ref | BrokenReference) -> None:
        sheets = ref if isinstance(ref, BrokenReference) else sheets_of(book, ref, cell)
        if isinstance(sheets, BrokenReference):
            found.faults += (sheets.reason,)
        elif isinstance(ref, Ref):
            found.refs += [ref if sheet == (ref.sheet or cell.sheet) else ref._replace(sheet=sheet) for sheet in sheets]

    waiting = [_Step(tree)]
    while waiting:
        step = waiting.pop()
        node, within, variables = step
        if isinstance(node, Ref):
            add_ref(node)
        elif isinstance(node, Constant) and node.value == REF:
            found.faults += ("It refers to cells that were deleted.",)
        elif isinstance(node, Name) and not node.linked and node.variable not in variables:
            if name := find_defined_name(book, node, cell.sheet):
                waiting += into_name(name, step)
            else:
                add_ref(table_part(book, node, cell))
        elif isinstance(node, Call):
            if node.name not in found.functions:
                found.functions += (node.name,)
            if node.ours:
                found.calls.append(OurCall(node, within[-1] if within else None))
            elif node.owner is Owner.OTHER and variable_name(node.written) not in variables:
                name = book.name(node.name, cell.sheet)
                if name and _is_lambda(name):
                    waiting += into_name(name, step)
            variables = variables.union(_declared_variables(node))
        waiting += [_Step(child, within, variables) for child in reversed(children(node))]
    found.refs = list(dict.fromkeys(found.refs))
    return found


def _is_lambda(name: DefinedName) -> bool:
    return "LAMBDA(" in name.pattern.text.upper()
