"""Run xlwings' real Windows code, and the built VBA, where there is no Excel. Only COM itself is replaced."""

import ctypes
import datetime
import importlib
import re
import shutil
import sys
import types
from functools import cache
from pathlib import Path
from unittest import mock

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAObject, method
from pyopenvba.interpreter._values import error

from xlconvect.hosts.excel.loading import import_xlwings

COM_ERROR, COM_MISSING = -2146828288, -2147352572
CODES = {2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!"}


def _pretend_pywin32():
    def refuse(*args):
        raise TypeError("not a COM object")

    classes = {name: type(name, (), {}) for name in ("CDispatch", "DispatchBaseClass")}
    empty = "win32api win32con win32event win32gui win32process win32timezone win32com win32com.server"
    contents = {name: {} for name in f"{empty} win32com.server.policy win32com.server.dispatcher".split()} | {
        "pywintypes": {"TimeType": datetime.datetime, "IID": str, "com_error": type("com_error", (Exception,), {})},
        "pythoncom": {"CoInitialize": int, "IID_IDispatch": 0, "TypeIIDs": {0: classes["CDispatch"]}, "__file__": ""},
        "win32com.client": {"Dispatch": refuse, "DispatchEx": refuse, **classes},
        "win32com.server.util": {"unwrap": refuse},
    }
    for name, content in contents.items():
        sys.modules[name] = module = types.ModuleType(name)
        vars(module).update(content)
        if "." in name:
            setattr(sys.modules[name.rpartition(".")[0]], name.rpartition(".")[2], module)
    ctypes.oledll = ctypes.windll = mock.Mock()


@cache
def real_xlwings():
    """xlwings' udfs and com_server modules, with xlconvect.udfs decorated by the real decorators."""
    xlwings = import_xlwings()
    if sys.platform != "win32":
        _pretend_pywin32()
        with mock.patch("ctypes.PyDLL"):
            windows = importlib.import_module("xlwings._xlwindows")
        xlwings.engines.add(xlwings.Engine(impl=windows.engine))
        xlwings.engines.active = xlwings.engines["excel"]
    udfs, server = map(importlib.import_module, ("xlwings.udfs", "xlwings.com_server"))
    xlwings.func, xlwings.arg = udfs.xlfunc, udfs.xlarg
    for name in ("xlconvect.udfs", "xlconvect.hosts.excel.buttons"):
        importlib.reload(importlib.import_module(name))
    return udfs, server


def _to_com(value):
    if isinstance(value, VBAArray):
        down, *across = (range(low, high + 1) for low, high in value.bounds)
        if across:
            return tuple(tuple(_to_com(value.get([r, c])) for c in across[0]) for r in down)
        return tuple(_to_com(value.get([r])) for r in down)
    if isinstance(value, VBAErrorValue):
        return COM_ERROR + value.number
    assert not isinstance(value, VBAObject), "a Range must not cross to Python"
    return None if value is EMPTY else COM_MISSING if value is MISSING else value


def _from_com(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=value)
    items = [item for column in zip(*value, strict=True) for item in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


def as_shown(value):
    """What VBA returns, as nested lists with errors as text. A flat array is a row."""
    if isinstance(value, VBAArray):
        rows = _to_com(value)
        return [[as_shown(item) for item in row] for row in (rows if len(value.bounds) == 2 else [rows])]
    if isinstance(value, VBAErrorValue) or (type(value) is int and value < -2e9):
        return CODES[_to_com(value) - COM_ERROR]
    assert not str(value).startswith("#"), "an error must be a real error value, not text"
    return value


class _Server(VBAObject):
    @method
    def CallUDF(self, script, name, args):
        return _from_com(real_xlwings()[1].XLPython().CallUDF(script, name, _to_com(args)))


_NOT_MODELLED = {
    r"Application\.MacroOptions": "MacroOptions",
    r"\b(?:Book|ActiveWorkbook)\.(IsAddin|HasVBProject|LinkSources|ChangeLink)\b": r"Desk.\1",
    r"(?:Application|ThisWorkbook)\.(GetSaveAsFilename|CalculateFull|FollowHyperlink)\b": r"Desk.\1",
    r"Book\.SaveCopyAs ": "Desk.SaveCopyAs Book, ",
    r"Workbooks\.Add\(": "Workbooks.Open(",  # it cannot start from a template
}


class Desk(VBAObject):
    """The members of Excel that the model lacks. They answer as a test has set them, and note what was done."""

    def __init__(self, app):
        self.app, self.links, self.has_macros, self.chosen_file, self.refuses = app, [], False, False, False
        self.copies, self.followed, self.relinked, self.recalculations = [], [], [], 0

    @method
    def IsAddin(self):
        return False

    @method
    def HasVBProject(self):
        return self.has_macros

    @method
    def LinkSources(self, kind):
        if self.refuses:
            raise error(1004, "as on leaving Protected View")
        return _from_com(self.links) if self.links else EMPTY

    @method
    def ChangeLink(self, old, new, kind):
        self.relinked.append(old)

    @method
    def GetSaveAsFilename(self, suggested, kinds):
        return self.chosen_file

    @method
    def CalculateFull(self):
        self.recalculations += 1

    @method
    def FollowHyperlink(self, address):
        self.followed.append(Path(address))

    @method
    def SaveCopyAs(self, book, target):
        self.copies.append(Path(shutil.copyfile(Path(book.path, book.name), target)))


def modules_of(path):
    with ExcelFile(path) as addin:
        return {name: addin.get_module(name) for name in addin.module_names()}


# In place of the two DLL functions that xlwings declares, and of MacroOptions, which the model lacks.
_DLL = """
Public Server As Object
Public Desk As Object
Public Starts As Long
Public Library As String
Public Started As String
Public Wizard As String
Sub MacroOptions(Macro, Description, Category, Optional ArgumentDescriptions)
    Wizard = Wizard & Macro & "|" & Category & "|" & Description
    If Not IsMissing(ArgumentDescriptions) Then Wizard = Wizard & "|" & Join(ArgumentDescriptions, "|")
    Wizard = Wizard & vbLf
End Sub
Sub Attach(Given)
    Set Server = Given
End Sub
Sub AttachDesk(Given)
    Set Desk = Given
End Sub
Function LoadLibrary(Path)
    Library = Path
    LoadLibrary = 1
End Function
Function XLPyDLLActivateAuto(ByRef Result, Config, Mode)
    Starts = Starts + 1
    Started = Config
    If Server Is Nothing Then Result = "Python exited": XLPyDLLActivateAuto = 1 Else Set Result = Server
End Function
"""


def excel_with(path, python_starts=True):
    """pyOpenVBA's model of Excel, running the modules of a built add-in."""
    app = ExcelApplication()
    app.add_workbook()
    for name, source in modules_of(path).items():
        if name not in ("ThisWorkbook", "Sheet2"):
            source = re.sub(r"(?m)^\s*(Private )?Declare .*$", "", source)
            for pattern, stand_in in _NOT_MODELLED.items():
                source = re.sub(pattern, stand_in, source)
            app.add_module(source, name=name)
    app.add_module(_DLL, name="Dll")
    app.desk = Desk(app)
    app.interpreter.run("AttachDesk", [app.desk])
    if python_starts:
        app.interpreter.run("Attach", [_Server()])
    return app
