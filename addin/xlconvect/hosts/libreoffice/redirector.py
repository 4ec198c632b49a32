"""Send calls through the Basic forwarders. This runs in LibreOffice's own Python, on the standard library alone.

Calc hides something on each route. To the extension it passes a blank cell as 0; to Basic, a skipped argument as 0.
So a call goes through Basic with its skips written out, and then all three differ:

    ORG.XLCONVECT.FUNCTIONS.T_SURFACE(10;20;B1;0.9;)   becomes   T_SURFACE(10;20;B1;0.9;"")

That is done when the extension asks, and before each save, since Excel can read only the bare name.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.sheet import FormulaMapGroupSpecialOffset as Special
from com.sun.star.sheet import FormulaToken
from com.sun.star.sheet.CellFlags import FORMULA
from com.sun.star.sheet.FormulaMapGroup import SEPARATORS, SPECIAL
from com.sun.star.task import XJob
from com.sun.star.util import XModifyListener

SETTINGS: dict[str, Any] = {}  # filled in when the extension is built
_SERVICE = "org.xlconvect.Functions"
_PREFIX = _SERVICE.upper() + "."
_SKIP = re.compile(r"[(;]\s*;|;\s*\)")
_CALLED = re.compile(r"([\w.]+)\s*\(")
_pending: set[str] = set()  # the functions whose direct calls are waiting to be redirected
_redirected: set[str] = set()


class _Bracket:
    """This holds what has been read so far inside one pair of brackets."""

    def __init__(self, function: str) -> None:
        self.function = function  # empty unless it is a forwarder's
        self.arguments: list[list[Any]] = [[]]  # the tokens of each so far

    def must_show_skip(self, is_last: bool) -> bool:
        """Return whether a 0 could be meant for the present argument. The worker takes a last 0 as meant."""
        position, function = len(self.arguments) - 1, self.function
        if function and is_last:
            return position > 0
        if function in SETTINGS["about"] and position > 0:
            first = self.arguments[0]
            position, function = position - 1, str(first[0].Data).upper() if len(first) == 1 else ""
            if function not in SETTINGS["zero_is_valid"]:
                return True
        return position in SETTINGS["zero_is_valid"].get(function, ())


class _Rewriter:
    """This rewrites one document: the direct calls of the given functions, and the skips of every forwarded call."""

    def __init__(self, document: Any, functions: Collection[str]) -> None:
        self.document, self.direct = document, {_PREFIX + name for name in functions}
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        special = [entry.Token.OpCode for entry in mapper.getAvailableMappings(0, SPECIAL)]
        separators = {entry.Name: entry.Token.OpCode for entry in mapper.getAvailableMappings(0, SEPARATORS)}
        self.open, self.close, self.separator = (separators[sign] for sign in "();")
        self.external, self.macro, self.push = mapper.OpCodeExternal, special[Special.MACRO], special[Special.PUSH]
        self.missing = special[Special.MISSING]
        self.spaces = {special[Special.SPACES]}
        if len(special) > Special.WHITESPACE:  # not every version of Calc lists this code
            self.spaces.add(special[Special.WHITESPACE])

    def may_change(self, formula: str) -> bool:
        called = set(_CALLED.findall(formula.upper()))
        if called & self.direct:
            return True
        return bool(called & SETTINGS["zero_is_valid"].keys() and _SKIP.search(formula))

    def rewritten(self, tokens: Any) -> tuple[Any, ...] | None:
        """Return the new tokens, or None if nothing needs to change."""
        result: list[Any] = []
        brackets, function, changed = [_Bracket("")], "", False
        for token in tokens:
            if token.OpCode in self.spaces or token.OpCode == self.missing:
                result.append(token)
                continue
            if token.OpCode == self.external and token.Data.upper() in self.direct:
                token, changed = FormulaToken(self.macro, token.Data.upper().removeprefix(_PREFIX)), True
            inner = brackets[-1]
            if token.OpCode not in (self.separator, self.close):
                inner.arguments[-1].append(token)
            elif not inner.arguments[-1] and inner.must_show_skip(is_last=token.OpCode == self.close):
                self._write_out_skip(result)
                changed = True
            if token.OpCode == self.open:
                brackets.append(_Bracket(function))
            elif token.OpCode == self.separator:
                inner.arguments.append([])
            elif token.OpCode == self.close and len(brackets) > 1:
                brackets.pop()
            is_ours = token.OpCode == self.macro and token.Data.upper() in SETTINGS["zero_is_valid"]
            function = token.Data.upper() if is_ours else ""
            result.append(token)
        return tuple(result) if changed else None

    def _write_out_skip(self, result: list[Any]) -> None:
        while result[-1].OpCode in self.spaces or result[-1].OpCode == self.missing:
            result.pop()
        result.append(FormulaToken(self.push, ""))

    def places(self) -> Iterator[tuple[Any, str]]:
        """Yield each cell, array or name that may change, with the property that holds its tokens."""
        for sheet in self.document.Sheets:
            for cell in self._cells(sheet):
                if not cell.ArrayFormula:
                    yield cell, "Tokens"
                    continue
                array = sheet.createCursorByRange(cell)
                array.collapseToCurrentArray()
                corner, own = array.RangeAddress, cell.CellAddress
                if (corner.StartRow, corner.StartColumn) == (own.Row, own.Column):
                    yield array, "ArrayTokens"
        for owner in (self.document, *self.document.Sheets):
            for name in owner.NamedRanges:
                if self.may_change(name.Content):
                    yield name, "Tokens"

    def _cells(self, sheet: Any) -> Iterator[Any]:
        for block in sheet.queryContentCells(FORMULA):
            for r, row in enumerate(block.getFormulaArray()):
                for c, formula in enumerate(row):
                    if self.may_change(formula):
                        yield block.getCellByPosition(c, r)

    def run(self, context: Any) -> None:
        changes = [
            (place, token_property, self.rewritten(getattr(place, token_property)))
            for place, token_property in self.places()
        ]
        changes = [change for change in changes if change[2]]
        if not changes:
            return
        with _without_undo_or_modified(self.document):
            for place, token_property, tokens in changes:
                setattr(place, token_property, tokens)
            # An array on a protected sheet cannot be changed. Its 0 must then be refused, not believed.
            locked = [place.ArrayTokens for place, token_property, _ in changes if token_property == "ArrayTokens"]
            doubted = {t.Data for tokens in locked if self.rewritten(tokens) for t in tokens if t.OpCode == self.macro}
            for name in doubted:
                context.ServiceManager.createInstanceWithContext(_SERVICE, context).doubt(name.upper())
            if doubted:
                self.document.calculateAll()


@contextmanager
def _without_undo_or_modified(document: Any) -> Iterator[None]:
    """Keep the changes out of the undo list and the modified flag, since the formulas still mean the same."""
    was_modified = document.isModified()
    document.UndoManager.lock()
    could_change, document.IsChangeReadOnlyEnabled = document.IsChangeReadOnlyEnabled, True
    document.addActionLock()
    try:
        yield
    finally:
        document.removeActionLock()
        document.IsChangeReadOnlyEnabled = could_change
        document.UndoManager.unlock()
        if document.isModified() and not was_modified:
            document.setModified(False)


def _is_spreadsheet(document: Any) -> bool:
    return hasattr(document, "Sheets")


class _Redirector(unohelper.Base, XJob, XCallback, XModifyListener):  # type: ignore[misc]
    busy = False

    def __init__(self, context: Any, *unused: Any) -> None:
        self.context = context

    def _service(self, name: str) -> Any:
        return self.context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", self.context)

    def execute(self, arguments: Any) -> None:
        given = {argument.Name: argument.Value for argument in arguments}
        if "Function" in given:  # a formula cannot be changed while it is being calculated
            if not _pending:
                self._service("awt.AsyncCallback").addCallback(self, None)
            _pending.add(given["Function"])
            return
        environment = {item.Name: item.Value for item in given["Environment"]}
        document, event = environment.get("Model"), environment.get("EventName")
        if document is None or not _is_spreadsheet(document):
            return
        if event in SETTINGS["saving"]:
            self._rewrite(document, SETTINGS["zero_is_valid"])
        else:
            document.addModifyListener(self)
            # A call that is calculated while the file loads asks before its document can be found.
            self._rewrite(document, _redirected | _pending)

    def notify(self, unused: Any) -> None:
        functions = set(_pending)
        _pending.clear()
        _redirected.update(functions)
        if functions:
            for document in filter(_is_spreadsheet, self._service("frame.GlobalEventBroadcaster")):
                self._rewrite(document, functions)

    def modified(self, unused: Any) -> None:
        """Redirect sooner than the callback would, so that a macro can enter a formula and read its value at once."""
        if not _Redirector.busy:
            self.notify(None)

    def disposing(self, unused: Any) -> None:
        pass

    def _rewrite(self, document: Any, functions: Collection[str]) -> None:
        libraries = self._service("script.ApplicationScriptLibraryContainer")
        if not libraries.getByName("Standard").hasByName("xlconvect"):
            return
        _Redirector.busy = True
        try:
            _Rewriter(document, functions).run(self.context)
        finally:
            _Redirector.busy = False


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(_Redirector, "org.xlconvect.Redirector", ("com.sun.star.task.Job",))
