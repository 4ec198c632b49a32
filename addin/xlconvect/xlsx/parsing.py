"""Parse a formula's text into a tree. Each method of the parser follows one rule of the grammar."""

import math
import re
import sys
from collections.abc import Callable
from functools import lru_cache

from xlconvect.cells.values import Error, Grid, Value
from xlconvect.files import Failure

from .addresses import MAX_COLUMN, MAX_ROW, Cell, column_number, unquoted_sheet
from .formulas import (
    COMPARISON_OPERATORS,
    INTERSECTION,
    OMITTED,
    RANGE,
    UNION,
    ArrayConstant,
    Axis,
    Brackets,
    Call,
    Chain,
    Constant,
    Invocation,
    Name,
    Node,
    Owner,
    Prefixed,
    Ref,
    Suffixed,
)
from .tokens import ERROR, NUMBER, TEXT, Token, TokenKind, tokenize

MAX_LENGTH = 16_384  # twice Excel's limit, since the stored form carries prefixes and paths
MAX_NESTING = 100  # Excel allows 64 levels of functions; brackets count here too
_LEVELS = (COMPARISON_OPERATORS, ("&",), ("+", "-"), ("*", "/"), ("^",))  # the loosest first
_PRECEDENCE = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}
_BOOLEANS = {"TRUE": True, "FALSE": False}
_ARRAY_ITEM = re.compile(rf"\s*({TEXT}|[+-]?{NUMBER}|{ERROR}|(?i:TRUE|FALSE))\s*([,;}}])")
_AXIS = re.compile(r"(\$?)([A-Za-z]+|\d+)")

Identify = Callable[[str], tuple[str, Owner]]  # from a function's name as written, its bare name and its owner
Axes = tuple[Axis, ...]


class _Unreadable(Exception):
    pass


def parse(text: str, cell: Cell, identify: Identify) -> Node | None:
    """Return the tree of a formula written without its "=", or None if the text is not a formula."""
    if len(text) > MAX_LENGTH:
        raise Failure(f"the formula has {len(text):,} characters, past the limit of {MAX_LENGTH:,}")
    try:
        return _Parser(tokenize(text), cell, identify).formula()
    except _Unreadable:
        return None


@lru_cache(maxsize=4096)
def _written_axes(area: str) -> tuple[Axes, Axes] | None:
    """Return an area's rows and columns as written, or None if they lie off the sheet and the text is a name."""
    rows, columns = [], []
    for dollar, part in _AXIS.findall(area):
        if part.isdigit():
            rows.append(Axis(int(part), dollar == "$"))
        else:
            columns.append(Axis(column_number(part), dollar == "$"))
    if any(row.number > MAX_ROW for row in rows) or any(column.number > MAX_COLUMN for column in columns):
        return None
    return tuple(rows), tuple(columns)


def parse_axes(area: str, cell: Cell) -> tuple[Axes, Axes] | None:
    """Return an area's rows and columns, with the relative ones as offsets from `cell`."""
    written = _written_axes(area)
    if written is None:
        return None
    rows, columns = written
    return (
        tuple([row if row.fixed else Axis(row.number - cell.row, False) for row in rows]),
        tuple([column if column.fixed else Axis(column.number - cell.column, False) for column in columns]),
    )


def _literal(text: str) -> Value:
    if text.startswith('"'):
        return text[1:-1].replace('""', '"')
    if text.startswith("#"):
        return Error(text.upper())
    if text.upper() in _BOOLEANS:
        return _BOOLEANS[text.upper()]
    if not math.isfinite(number := float(text)):
        raise _Unreadable
    return number


@lru_cache(maxsize=4096)
def _constant(text: str) -> Constant:
    return Constant(_literal(text), text)


def _array(text: str) -> ArrayConstant:
    rows: Grid = [[]]
    position = 1
    while position < len(text):
        item = _ARRAY_ITEM.match(text, position)
        if not item:
            raise _Unreadable
        rows[-1].append(_literal(item[1]))
        if item[2] == ";":
            rows.append([])
        position = item.end()
    if len({len(row) for row in rows}) > 1:
        raise _Unreadable
    return ArrayConstant(rows, text)


def _chain(operands: list[Node], operator: str) -> Node:
    return operands[0] if len(operands) == 1 else Chain(tuple(operands), (operator,) * (len(operands) - 1))


class _Parser:
    def __init__(self, tokens: list[Token], cell: Cell, identify: Identify) -> None:
        self.rest = iter(tokens)
        self.next = next(self.rest)
        self.cell, self.identify = cell, identify
        self.depth = 0

    def take(self) -> Token:
        token = self.next
        self.next = next(self.rest, token)
        return token

    def accept(self, sign: str) -> bool:
        if self.next.text != sign:
            return False
        self.take()
        return True

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            raise _Unreadable

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Failure(f"the formula is nested past the limit of {MAX_NESTING} levels")

    def formula(self) -> Node:
        """Parse `union END`. Only a defined name has a union with no brackets round it."""
        tree = self.union()
        if self.next.kind != TokenKind.END:
            raise _Unreadable
        return tree

    def union(self) -> Node:
        """Parse `expression ("," expression)*`."""
        operands = [self.expression()]
        while self.accept(UNION):
            operands.append(self.expression())
        return _chain(operands, UNION)

    def expression(self, loosest: int = 0) -> Node:
        """Parse `signed (operator signed)*`, and group the operands by precedence."""
        tree = self.signed()
        while (level := _PRECEDENCE.get(self.next.text, -1)) >= loosest:
            operands, operators = [tree], []
            while _PRECEDENCE.get(self.next.text) == level:
                operators.append(self.take().text)
                operands.append(self.expression(level + 1))
            tree = Chain(tuple(operands), tuple(operators))
        return tree

    def signed(self) -> Node:
        """Parse `("-" | "+" | "@") signed | intersection "%"*`. A sign binds tighter than ^, so -2^2 is 4."""
        depth = self.depth
        if self.next.text in ("-", "+", "@"):
            self.deeper()
            tree: Node = Prefixed(self.take().text, self.signed())
        else:
            tree = self.intersection()
            while self.accept("%"):
                self.deeper()
                tree = Suffixed("%", tree)
        self.depth = depth
        return tree

    def intersection(self) -> Node:
        """Parse `range (" " range)*`."""
        operands = [self.range()]
        while self.next.spaced and self._starts_reference() and not isinstance(operands[-1], Constant):
            operands.append(self.range())
        return _chain(operands, INTERSECTION)

    def _starts_reference(self) -> bool:
        return self.next.kind in (TokenKind.AREA, TokenKind.NAME, TokenKind.CALL) or self.next.text == "("

    def range(self) -> Node:
        """Parse `called (":" called)*`."""
        operands = [self.called()]
        while self.accept(RANGE):
            end, start = self.called(), operands[0]
            if isinstance(start, Ref) and isinstance(end, Ref) and not end.prefix:
                end = end._replace(prefix=start.prefix, sheet=start.sheet)
            operands.append(end)
        return _chain(operands, RANGE)

    def called(self) -> Node:
        """Parse `atom ("#" | "(" arguments)*`."""
        tree, depth = self.atom(), self.depth
        while self.next.text in ("#", "(") and not self.next.spaced:
            if self.take().text == "#":
                tree = Suffixed("#", tree)
            elif isinstance(tree, Constant):
                raise _Unreadable
            else:
                tree = Invocation(tree, self.arguments())
            self.deeper()
        self.depth = depth
        return tree

    def arguments(self) -> tuple[Node, ...]:
        """Parse `[expression] ("," [expression])* ")"`."""
        if self.accept(")"):
            return ()
        self.deeper()
        args: list[Node] = []
        while not args or self.accept(","):
            args.append(OMITTED if self.next.text in (",", ")") else self.expression())
        self.expect(")")
        self.depth -= 1
        return tuple(args)

    def atom(self) -> Node:
        """Parse `constant | array | area | name | function arguments | "(" union ")"`."""
        kind, text, prefix, _ = self.take()
        if prefix == "#REF!":  # a cell of a deleted sheet
            return Constant(Error(prefix), prefix + text)
        if kind == TokenKind.AREA and "[" not in prefix and (found := parse_axes(text, self.cell)):
            return Ref(prefix, unquoted_sheet(prefix[:-1]), *found)
        if kind == TokenKind.CALL:
            written = sys.intern(prefix + text[:-1])
            return Call(written, self.arguments(), *self.identify(written))
        if kind in (TokenKind.NUMBER, TokenKind.TEXT, TokenKind.ERROR) or text.upper() in _BOOLEANS:
            return _constant(text)
        if kind in (TokenKind.NAME, TokenKind.AREA):
            return Name(prefix, text)
        if kind == TokenKind.ARRAY:
            return _array(text)
        if text != "(":
            raise _Unreadable
        self.deeper()
        inner = self.union()
        self.expect(")")
        self.depth -= 1
        return Brackets(inner)
