"""This part of the extension runs in LibreOffice's own Python, so it uses the standard library alone.

It passes each call to a worker process over pipes. The worker ends when those close, and so with Calc.
"""

from __future__ import annotations

import json
import struct
import subprocess
import threading
import time
from typing import Any

import unohelper
from com.sun.star.beans import NamedValue
from com.sun.star.lang import XServiceInfo, XServiceName

SERVICE = "org.xlconvect.Functions"
REDIRECTOR = "org.xlconvect.Redirector"
SETTINGS: dict[str, Any] = {}  # filled in when the extension is built
_ERRORS = {"#NUM!": 503, "#VALUE!": 519, "#DIV/0!": 532, "#REF!": 524, "#NAME?": 525, "#N/A": 32767}
_QUIET_NAN = 0x7FF8_0000_0000_0000
_RETRY_AFTER = 30  # seconds; a worker that cannot start is not tried again for every cell


def _to_calc(value: Any) -> Any:
    """Convert a value for Calc. An error becomes a NaN whose payload is Calc's number for that error."""
    if isinstance(value, dict):
        bits = _QUIET_NAN | _ERRORS.get(value["error"], _ERRORS["#VALUE!"])
        return struct.unpack("<d", struct.pack("<Q", bits))[0]
    return value


_NOT_AVAILABLE = _to_calc({"error": "#N/A"})
Rows = tuple[tuple[Any, ...], ...]


class _Worker:
    def __init__(self) -> None:
        self.process: Any = None
        self.lock = threading.Lock()
        self.failed_at = -float("inf")

    def _exchange(self, *request: Any) -> Rows | None:
        """Send a request and return the answer, or None if the worker has died. The next exchange starts another."""
        try:
            if self.process is None:
                pipe, hidden = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
                self.process = subprocess.Popen(
                    SETTINGS["command"], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=hidden
                )
            self.process.stdin.write(json.dumps(request, default=str).encode() + b"\n")
            self.process.stdin.flush()
            return tuple(tuple(map(_to_calc, row)) for row in json.loads(self.process.stdout.readline()))
        except (OSError, ValueError):
            if self.process:
                self.process.kill()
                self.process.wait()
            self.process = None
            return None

    def call(self, name: str, args: Any, route: str) -> Rows:
        with self.lock:
            if time.monotonic() - self.failed_at < _RETRY_AFTER:
                return ((_NOT_AVAILABLE,),)
            rows = self._exchange(name, args, route)
            if rows is None:
                can_start = self._exchange("CONV_VERSION", (), route) is not None
                if can_start:
                    rows = self._exchange(name, args, route)
                else:
                    self.failed_at = time.monotonic()
        return rows or ((_NOT_AVAILABLE,),)


_WORKER = _Worker()
_DOUBTED: set[str] = set()  # functions with a skipped argument that could not be written out


def _forwarded_call(self: Any, name: str, args: Any) -> Rows:
    return _WORKER.call(name, args, "doubted" if name in _DOUBTED else "basic")


def _direct_call(context: Any, name: str, args: Any) -> Any:
    """Answer a call that did not come through Basic. Where only Basic can do it rightly, have it sent that way.

    A 0 may be a blank cell here. And the answer is one bare value: in a grid from an extension, text never compares
    equal, and an iterated loop never converges.
    """
    rows = _WORKER.call(name, args, "direct")
    is_grid = len(rows) > 1 or len(rows[0]) > 1
    if is_grid or 0 in args:
        context.ServiceManager.createInstanceWithContext(REDIRECTOR, context).execute((NamedValue("Function", name),))
    return _NOT_AVAILABLE if is_grid else rows[0][0]


def _create(context: Any) -> Any:
    from org.xlconvect import XFunctions  # not known to UNO until the extension is registered

    def function(name: str) -> Any:
        return lambda self, *args: _direct_call(context, name, args)

    members = {name: function(name) for name in SETTINGS["functions"]}
    members["forward"] = _forwarded_call
    members["doubt"] = lambda self, name: _DOUBTED.add(name)
    members["getServiceName"] = members["getImplementationName"] = lambda self: SERVICE
    members["getSupportedServiceNames"] = lambda self: (SERVICE, "com.sun.star.sheet.AddIn")
    members["supportsService"] = lambda self, name: name in self.getSupportedServiceNames()
    return type("Functions", (unohelper.Base, XFunctions, XServiceName, XServiceInfo), members)()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(_create, SERVICE, (SERVICE, "com.sun.star.sheet.AddIn"))
