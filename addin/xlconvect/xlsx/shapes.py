"""Describe a formula apart from the cells that it reads: `A1*2` and `Data!$C$9*2.0` have one shape, `□*2`."""

from typing import NamedTuple

from .addresses import Cell
from .formulas import Call, Constant, Name, Node, Owner, Ref, variable_name, write_formula
from .patterns import Pattern

_ANYWHERE = Cell("", 1, 1)


class Shape(NamedTuple):
    text: str  # the same however a program spells its numbers, names and functions
    places: list[Ref | Name]  # its references, and its names that give a sheet, in reading order


def shape_of(pattern: Pattern) -> Shape:
    places: list[Ref | Name] = []

    def plain(node: Node) -> str | None:
        match node:
            case Ref():
                places.append(node)
                return "□"
            case Name() if not node.linked:
                if not node.prefix:
                    return variable_name(node.name)
                places.append(node)
                return "□!" + variable_name(node.name)
            case Constant(value=float(number)):
                return f"{number:.15g}"
            case Constant(value=bool(truth)):
                return f"{str(truth).upper()}()"  # as LibreOffice saves it
            case Call() if node.owner is not Owner.FOREIGN:
                return f"{node.name}({','.join([write_formula(arg, _ANYWHERE, plain) for arg in node.args])})"
        return None

    return Shape(pattern.text if pattern.tree is None else write_formula(pattern.tree, _ANYWHERE, plain), places)
