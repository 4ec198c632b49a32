"""Represent a formula as a tree, and write a tree out as text.

A relative reference is held as an offset, so cells filled from one formula share one tree.
In B2, `SUM(A1,2)*3` is `Chain((Call("SUM", (Ref(…), Constant(2.0))), Constant(3.0)), ("*",))`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from xlconvect.cells.values import Grid, Value

from .addresses import MAX_COLUMN, MAX_ROW, Area, Cell, column_letters

COMPARISON_OPERATORS = ("=", "<>", "<", "<=", ">", ">=")
RANGE, INTERSECTION, UNION = ":", " ", ","  # the operators on references


@dataclass(eq=False, slots=True)
class Constant:
    value: Value
    text: str


@dataclass(eq=False, slots=True)
class ArrayConstant:
    rows: Grid
    text: str


class Omitted:
    """This node stands for an argument that is left out, such as the second of F(a,,c)."""


OMITTED = Omitted()


class Axis(NamedTuple):
    """An Axis is a row or column number, which is either fixed or an offset from the formula's cell."""

    number: int
    fixed: bool = True

    def at(self, origin: int, size: int) -> int:
        """Return the row or column as seen from `origin`. An offset wraps round the edge of the sheet, as in Excel."""
        return self.number if self.fixed else (origin + self.number - 1) % size + 1

    @property
    def dollar(self) -> str:
        return "$" if self.fixed else ""


class Ref(NamedTuple):
    prefix: str  # the sheet as written, with its "!"
    sheet: str  # its name; "" for the formula's own, and "first:last" for a span of sheets
    rows: tuple[Axis, ...]  # none for whole columns, one for a cell, or two
    columns: tuple[Axis, ...]

    @property
    def single(self) -> bool:
        return all(axes and axes[0] == axes[-1] for axes in (self.rows, self.columns))

    @property
    def relative(self) -> bool:
        return not all(axis.fixed for axis in self.rows + self.columns)

    def area(self, cell: Cell) -> Area:
        if len(self.rows) == len(self.columns) == 1:
            row, column = self.rows[0].at(cell.row, MAX_ROW), self.columns[0].at(cell.column, MAX_COLUMN)
            return Area(self.sheet or cell.sheet, row, column, row, column)
        rows = [axis.at(cell.row, MAX_ROW) for axis in self.rows] or [1, MAX_ROW]
        columns = [axis.at(cell.column, MAX_COLUMN) for axis in self.columns] or [1, MAX_COLUMN]
        return Area(self.sheet or cell.sheet, min(rows), min(columns), max(rows), max(columns))

    def text(self, cell: Cell) -> str:
        rows = [axis.dollar + str(axis.at(cell.row, MAX_ROW)) for axis in self.rows]
        columns = [axis.dollar + column_letters(axis.at(cell.column, MAX_COLUMN)) for axis in self.columns]
        if rows and columns:
            return self.prefix + ":".join(column + row for column, row in zip(columns, rows, strict=True))
        return self.prefix + ":".join(rows or columns)


class Name(NamedTuple):
    """A Name is a defined name, a variable of LET or LAMBDA, a part of a table, or anything in another workbook."""

    prefix: str
    name: str

    @property
    def linked(self) -> bool:
        """Return whether the name is in another workbook. The prefix [0] means this workbook."""
        return "[" in self.prefix and self.prefix != "[0]!"

    @property
    def variable(self) -> str:
        return variable_name(self.name)


def variable_name(written: str) -> str:
    """Return a variable's bare name in lower case.

    It is x as typed, _xlpm.x in a file, and [x] or _xlop.x where it is declared as optional.
    """
    return written.strip("[]").lower().removeprefix("_xlpm.").removeprefix("_xlop.")


class Owner(Enum):
    """An Owner says whose function a call means."""

    XLCONVECT = auto()
    MACRO = auto()  # the workbook's own VBA
    FOREIGN = auto()  # another add-in or workbook
    OTHER = auto()  # built in, or a defined name


@dataclass(eq=False, slots=True)
class Call:
    written: str  # as in "_xlfn.XLOOKUP" or "[1]!NU_PLATE"
    args: tuple[Node, ...]
    name: str  # bare, in capitals
    owner: Owner

    @property
    def ours(self) -> bool:
        return self.owner is Owner.XLCONVECT


@dataclass(eq=False, slots=True)
class Invocation:
    """An Invocation calls the result of an expression, as in LAMBDA(x,x+1)(2)."""

    callee: Node
    args: tuple[Node, ...]


@dataclass(eq=False, slots=True)
class Brackets:
    inner: Node


@dataclass(eq=False, slots=True)
class Prefixed:
    operator: str  # -, + or @
    inner: Node


@dataclass(eq=False, slots=True)
class Suffixed:
    operator: str  # % or #
    inner: Node


@dataclass(eq=False, slots=True)
class Chain:
    """A Chain joins operands by operators of one precedence, from left to right, so a long sum is not deep."""

    operands: tuple[Node, ...]
    operators: tuple[str, ...]


Node = Constant | ArrayConstant | Omitted | Ref | Name | Call | Invocation | Brackets | Prefixed | Suffixed | Chain
Rewrite = Callable[[Node], str | None]


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Chain():
            return node.operands
        case Call():
            return node.args
        case Brackets() | Prefixed() | Suffixed():
            return (node.inner,)
        case Invocation():
            return (node.callee, *node.args)
    return ()


def walk(tree: Node | None) -> Iterator[Node]:
    """Yield every node of a tree in reading order."""
    waiting = [] if tree is None else [tree]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(children(node)))


def has_relative_references(tree: Node | None) -> bool:
    """Return whether a formula reads different cells when it is moved."""
    return any(isinstance(node, Ref) and node.relative for node in walk(tree))


def unbracketed(node: Node) -> Node:
    while isinstance(node, Brackets):
        node = node.inner
    return node


def write_formula(node: Node, cell: Cell, rewrite: Rewrite | None = None) -> str:
    """Write a formula as it reads in this cell. Where `rewrite` returns text for a node, that text is used."""
    if rewrite and (text := rewrite(node)) is not None:
        return text
    match node:
        case Ref():
            return node.text(cell)
        case Constant() | ArrayConstant():
            return node.text
        case Name():
            return node.prefix + node.name
    parts = [write_formula(child, cell, rewrite) for child in children(node)]
    match node:
        case Call():
            return f"{node.written}({','.join(parts)})"
        case Chain():
            return parts[0] + "".join(sign + part for sign, part in zip(node.operators, parts[1:], strict=True))
        case Brackets():
            return f"({parts[0]})"
        case Prefixed():
            return node.operator + parts[0]
        case Suffixed():
            return parts[0] + node.operator
        case Invocation():
            return f"{parts[0]}({','.join(parts[1:])})"
    return ""


def readable_formula(tree: Node, cell: Cell, rewrite: Rewrite | None = None) -> str:
    """Write a formula as its author sees it, without the prefixes that a file adds to names."""

    def bare(node: Node) -> str | None:
        if isinstance(node, Call) and node.owner is not Owner.FOREIGN:
            return f"{node.name}({','.join([write_formula(arg, cell, bare) for arg in node.args])})"
        if isinstance(node, Name) and not node.prefix:
            return re.sub(r"(?i)^_xl(pm|op)\.", "", node.name)
        return rewrite(node) if rewrite else None

    return write_formula(tree, cell, bare)
