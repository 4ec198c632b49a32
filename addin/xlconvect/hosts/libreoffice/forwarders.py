"""Write the Basic module that forwards each bare function name to the extension.

Calc 7.4 does not look among its add-ins for a name that it reads in an .xlsx, but it does look in the user's
Standard library. Every version needs this route for blank cells and for arrays; see redirector.py.
Only our own module and its one line in that library's index are ever touched.
"""

import hashlib
import re
from pathlib import Path
from xml.sax.saxutils import escape

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.files import Failure, write_whole

from .extension import SERVICE, arguments, files

_ELEMENT = ' <library:element library:name="xlconvect"/>\n'
_END = "</library:library>"
_MARK = "Written by xlconvect"  # tells our module from a user's of the same name
_STAMP = f"' {_MARK} install libreoffice, and replaced by each install."
# Basic lets other events run between its statements. A chart that then reads a half-calculated cell causes Err:522.
_NO_INTERRUPTIONS = "    EnableReschedule(False)"
_FORWARD = f"""{_STAMP}

Global XlconvectService As Object

Function XlconvectForward(FunctionName, Given)
    Dim Answer, r As Long, c As Long
    On Error GoTo NoExtension
    If IsNull(XlconvectService) Then XlconvectService = createUnoService("{SERVICE}")
    Answer = XlconvectService.forward(FunctionName, Given)
    If UBound(Answer) = 0 And UBound(Answer(0)) = 0 Then
        XlconvectForward = Answer(0)(0)
        Exit Function
    End If
    Dim Grid(UBound(Answer), UBound(Answer(0)))
    For r = 0 To UBound(Answer)
        For c = 0 To UBound(Answer(0))
            Grid(r, c) = Answer(r)(c)
        Next c
    Next r
    XlconvectForward = Grid
    Exit Function
NoExtension:
    ' An empty cell would be passed over by a sum. These are the bytes of the NaN that Calc shows as #N/A.
    Dim Reader As Object, Bytes
    Reader = createUnoService("com.sun.star.io.DataInputStream")
    Bytes = Array(127, -8, 0, 0, 0, 0, 127, -1)
    Reader.setInputStream(com.sun.star.io.SequenceInputStream.createStreamFromSequence(Bytes))
    XlconvectForward = Reader.readDouble()
End Function
"""


def fingerprint() -> str:
    return hashlib.sha256(repr((files(), _FORWARD, _NO_INTERRUPTIONS)).encode()).hexdigest()


def module() -> str:
    code = [f"' {fingerprint()}", _FORWARD]
    for name, entry in CATALOGUE.items():
        slots = [f"p{i}" for i in range(len(arguments(entry)) + 1)]  # one spare, so that one too many is noticed
        code += [
            f"Function {name}({', '.join(f'Optional {slot}' for slot in slots)})",
            _NO_INTERRUPTIONS,
            f"    Dim Given({len(slots) - 1})",
        ]
        code += [f"    If Not IsMissing({slot}) Then Given({i}) = {slot}" for i, slot in enumerate(slots)]
        code += [f'    {name} = XlconvectForward("{name}", Given)', "End Function", ""]
    source = "\n".join(code)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="xlconvect" script:language="StarBasic">{escape(source)}</script:module>'
    )


def paths(profile: Path) -> tuple[Path, Path]:
    """Return the paths of our module and of the library's index."""
    library = profile / "user" / "basic" / "Standard"
    return library / "xlconvect.xba", library / "script.xlb"


def installed(profile: Path) -> str | None:
    ours, index = paths(profile)
    return ours.read_text("utf-8") if ours.exists() and 'name="xlconvect"' in index.read_text("utf-8") else None


def check_free(profile: Path, force: bool) -> None:
    ours, _ = paths(profile)
    if ours.exists() and not force and _MARK not in ours.read_text("utf-8"):
        raise Failure(f"{ours} is a module of your own; rename it, or add --force to replace it")


def add(profile: Path) -> None:
    ours, index = paths(profile)
    listed = index.read_text("utf-8")
    if 'name="xlconvect"' not in listed:
        listed = re.sub(r"(<library:library\b[^>]*)/>", rf"\1>\n{_END}", listed).replace(_END, _ELEMENT + _END)
    write_whole(ours, module().encode())
    write_whole(index, listed.encode())


def remove(profile: Path) -> bool:
    ours, index = paths(profile)
    if not ours.exists() or _MARK not in ours.read_text("utf-8"):
        return False
    write_whole(
        index, re.sub(r' ?<library:element library:name="xlconvect"\s*/>\n?', "", index.read_text("utf-8")).encode()
    )
    ours.unlink()
    return True
