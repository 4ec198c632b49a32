"""The part of the extension that runs in LibreOffice's own Python, so it uses the standard library alone.

It passes each call to a worker process over pipes. The worker ends when those close, and so with Calc.
"""

from __future__ import annotations

import json
import struct
import subprocess
import threading
import time
from contextlib import suppress
from typing import Any

import unohelper
from com.sun.star.beans import NamedValue
from com.sun.star.lang import XServiceInfo, XServiceName
from com.sun.star.sheet.CellFlags import FORMULA
from com.sun.star.sheet.FormulaMapGroup import SPECIAL
from com.sun.star.sheet.FormulaMapGroupSpecialOffset import MACRO
from com.sun.star.task import XJob

SERVICE = "org.xlconvect.Functions"
SETTINGS: dict[str, Any] = {}  # filled in when the extension is built
_ERRORS = {"#NUM!": 503, "#VALUE!": 519, "#DIV/0!": 532, "#REF!": 524, "#NAME?": 525, "#N/A": 32767}
_RETRY_AFTER = 30  # seconds; a worker that cannot start is not tried again for every cell


def _cell(value: Any) -> Any:
    """Calc shows a NaN as the error that its payload numbers."""
    if isinstance(value, dict):
        return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _ERRORS.get(value["error"], 519)))[0]
    return value


class _Worker:
    def __init__(self) -> None:
        self.process: Any = None
        self.lock = threading.Lock()
        self.failed_at = -float("inf")

    def _exchange(self, request: bytes) -> Any:
        if self.process is None:
            pipe, hidden = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
            self.process = subprocess.Popen(
                SETTINGS["command"], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=hidden
            )
        self.process.stdin.write(request)
        self.process.stdin.flush()
        return json.loads(self.process.stdout.readline())

    def call(self, name: str, args: Any, forwarded: bool = False) -> Any:
        request = json.dumps([name, args, forwarded], default=str).encode() + b"\n"
        with self.lock:
            if time.monotonic() - self.failed_at > _RETRY_AFTER:
                for _ in range(2):  # once more, with a new worker, if the old one has died
                    with suppress(OSError, ValueError):
                        return tuple(tuple(map(_cell, row)) for row in self._exchange(request))
                    if self.process:
                        self.process.kill()
                        self.process.wait()
                    self.process = None
                self.failed_at = time.monotonic()
        return ((_cell({"error": "#N/A"}),),)


_WORKER = _Worker()


def _create(context: Any) -> Any:
    from org.xlconvect import XFunctions  # not known to UNO until the extension is registered

    def function(name: str) -> Any:
        return lambda self, *args: _WORKER.call(name, args)

    members = {name: function(name) for name in SETTINGS["functions"]}
    members["forward"] = lambda self, name, args: _WORKER.call(name, args, forwarded=True)
    members["getServiceName"] = members["getImplementationName"] = lambda self: SERVICE
    members["getSupportedServiceNames"] = lambda self: (SERVICE, "com.sun.star.sheet.AddIn")
    members["supportsService"] = lambda self, name: name in self.getSupportedServiceNames()
    return type("Functions", (unohelper.Base, XFunctions, XServiceName, XServiceInfo), members)()


class _BareNames(unohelper.Base, XJob):  # type: ignore[misc]
    """Calc 7 saves a typed call as org.xlconvect.Functions.NAME, which Excel cannot read.

    Before each save, such calls are pointed at the Basic forwarders, whose names are saved bare.
    """

    def __init__(self, context: Any, *unused: Any) -> None:
        self.context = context

    def execute(self, arguments: Any) -> None:
        environment = {item.Name: item.Value for item in next(a.Value for a in arguments if a.Name == "Environment")}
        document = environment.get("Model")
        if not (document and document.supportsService("com.sun.star.sheet.SpreadsheetDocument") and self._is_old()):
            return
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        macro = mapper.getAvailableMappings(0, SPECIAL)[MACRO].Token.OpCode

        def bare(tokens: Any) -> tuple[Any, ...]:
            for token in tokens:
                if token.OpCode == mapper.OpCodeExternal and _typed(token.Data):
                    token.OpCode, token.Data = macro, token.Data.rpartition(".")[2].upper()
            return tuple(tokens)

        for sheet in document.Sheets:
            for block in sheet.queryContentCells(FORMULA):
                for r, row in enumerate(block.getFormulaArray()):
                    for cell in [block.getCellByPosition(c, r) for c, formula in enumerate(row) if _typed(formula)]:
                        if cell.ArrayFormula:
                            array = sheet.createCursorByRange(cell)
                            array.collapseToCurrentArray()
                            if (array.RangeAddress.StartRow, array.RangeAddress.StartColumn) == (
                                cell.CellAddress.Row,
                                cell.CellAddress.Column,
                            ):
                                array.ArrayTokens = bare(array.ArrayTokens)
                        else:
                            cell.Tokens = bare(cell.Tokens)
        for name in document.NamedRanges:
            if _typed(name.Content):
                name.Tokens = bare(name.Tokens)

    def _is_old(self) -> bool:
        provider = self.context.ServiceManager.createInstance("com.sun.star.configuration.ConfigurationProvider")
        node = (NamedValue("nodepath", "/org.openoffice.Setup/Product"),)
        product = provider.createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", node)
        return int(product.ooSetupVersion.partition(".")[0]) < 25


def _typed(formula: str) -> bool:
    return SERVICE.lower() in formula.lower()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(_create, SERVICE, (SERVICE, "com.sun.star.sheet.AddIn"))
g_ImplementationHelper.addImplementation(_BareNames, "org.xlconvect.BareNames", ("com.sun.star.task.Job",))
