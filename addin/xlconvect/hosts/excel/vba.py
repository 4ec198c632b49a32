"""Write the add-in's VBA: wrappers for the catalogue, and the few lines of xlwings that start Python."""

import re
from importlib import resources
from itertools import groupby

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import MAX_ARRAY
from xlconvect.files import Failure

from .udf import ERRORS, argument_names, category, descriptions

XLWINGS_VERSION = "0.37.8"
# A line of VBA holds 1023 characters: enough for a full line and one more piece, even if all of that is doubled quotes.
_PIECE, _FULL_LINE = 200, 400
_KEPT_PARTS = {
    "its licence notice and DLL declarations": r"(?s)(^'Version: .*?^Public Const XLWINGS_VERSION .*?$)",
    "its function XLPy": r"(?s)(^Function XLPy\(\).*?^End Function)",
}
_REQUIRED_TEXTS = (
    "BSD 3-clause",
    f'XLWINGS_VERSION As String = "{XLWINGS_VERSION}"',
    "XLPyDLLName",
    'Alias "LoadLibraryA"',
)


def literal(text: str) -> str:
    """Return text as a VBA expression. Modules are stored in a code page, so letters beyond ASCII go by number."""
    parts = []
    for plain, run in groupby(text, lambda character: " " <= character <= "~"):
        chunk = "".join(run)
        if plain:
            parts += ['"' + chunk[i : i + _PIECE].replace('"', '""') + '"' for i in range(0, len(chunk), _PIECE)]
        else:
            units = chunk.encode("utf-16-be", "surrogatepass")
            parts += [f"ChrW({int.from_bytes(units[i : i + 2])})" for i in range(0, len(units), 2)]
    lines = [""]
    for part in parts:
        if len(lines[-1]) > _FULL_LINE:
            lines.append("")
        lines[-1] += (" & " if lines[-1] else "") + part
    return " & _\n        ".join(lines) or '""'


def handwritten(file: str) -> str:
    return resources.files(__package__).joinpath(file).read_text("ascii")


def launcher(stock: str, command: str, dll_folder: str) -> str:
    """Return xlwings' module, cut down to what starts Python, so that no workbook can choose the program."""
    stock, kept = stock.replace("\r\n", "\n"), []
    for what, pattern in _KEPT_PARTS.items():
        found = re.search(pattern, stock, re.MULTILINE)
        if not found:
            raise Failure(
                f"xlwings' VBA is not as expected: {what} cannot be found; install xlwings=={XLWINGS_VERSION}"
            )
        kept.append(found[1])
    calls = set(re.findall(r"\bXLPy\w+|\bGet\w+", kept[1]))
    if calls != {"XLPyLoadDLL", "XLPyDLLActivateAuto", "XLPyCommand"} or not all(
        text in kept[0] for text in _REQUIRED_TEXTS
    ):
        raise Failure(f"xlwings' VBA is not that of the version tested; install xlwings=={XLWINGS_VERSION}")
    return f"""Option Explicit
Option Private Module
{kept[0]}

{kept[1]}

' The rest is xlconvect's. The program is fixed at install time, and no shell reads the command.

Function XLPyCommand() As String
    XLPyCommand = {literal(command)}
End Function

Private Sub XLPyLoadDLL()
    Static Loaded As Boolean
    Dim Path As String
    If Loaded Then Exit Sub
    Path = {literal(dll_folder)} & "\\" & XLPyDLLName
    If LoadLibrary(Path) = 0 Then Err.Raise 1000, , "Cannot load " & Path
    Loaded = True
End Sub
"""


def _wrapper(entry: CellFunction) -> str:
    names = argument_names(entry)
    listed = [
        f"Optional {name} As Variant" if param.optional else f"{name} As Variant"
        for name, param in zip(names, entry.params.values(), strict=True)
    ]
    copy, passed = "", f"Array({', '.join(names)})"
    if entry.extra_arguments_help:
        listed.append("ParamArray args() As Variant")
        copy, passed = "    Dim Rest As Variant\n    Rest = args\n", f"XlcJoined({names[0]}, Rest)"
    return (
        f"Public Function {entry.name}({', '.join(listed)}) As Variant\n{copy}"
        f'    {entry.name} = XlcCall("{entry.name}", {passed})\nEnd Function\n'
    )


def functions() -> str:
    mend = "Public Sub XlconvectMend()\n    XlconvectMendPressed Nothing\nEnd Sub\n"
    return "\n".join(["Option Explicit\n", *map(_wrapper, CATALOGUE.values()), mend])


def _description(entry: CellFunction) -> str:
    about, helps = descriptions(entry)
    lines = [f"Private Sub Describe_{entry.name}()"]
    if helps:
        lines += [f"    Dim Helps(1 To {len(helps)}) As String"]
        lines += [f"    Helps({i}) = {literal(text)}" for i, text in enumerate(helps, 1)]
    lines += [
        f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{entry.name}", _',
        f"        Description:={literal(about)}, _",
        f"        Category:={literal(category(entry))}",
    ]
    if helps:
        lines[-1] += ", ArgumentDescriptions:=Helps"
    return "\n".join([*lines, "End Sub", ""])


def facts() -> str:
    """Return the module that tells the hand-written VBA about the catalogue."""
    return "\n".join(
        [
            f"Option Explicit\nOption Private Module\n\nPublic Const XlcMaxArray As Long = {MAX_ARRAY}\n",
            f"Public Function XlcNames() As String\n    XlcNames = {literal(' '.join(CATALOGUE))}\nEnd Function\n",
            "Public Function XlcErrorNumber(ByVal Code As String) As Long\n    Select Case Code",
            *(f'        Case "{code}": XlcErrorNumber = {number}' for code, number in ERRORS.items()),
            "    End Select\nEnd Function\n\nPublic Sub XlcDescribe()",
            *(f"    Describe_{name}" for name in CATALOGUE),
            "End Sub\n",
            *map(_description, CATALOGUE.values()),
        ]
    )
