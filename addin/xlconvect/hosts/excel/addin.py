"""Build xlconvect.xlam from the installed xlwings, with no Excel."""

import hashlib
import re
import shutil
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from pyopenvba import ExcelFile

from xlconvect.files import Failure

from . import ribbon, vba
from .windows import in_code_page, short_path

FILE_NAME = "xlconvect.xlam"
DLLS = [f"xlwings{bits}-{vba.XLWINGS_VERSION}.dll" for bits in (32, 64)]
_STAMP = "' Built by xlconvect: "


def interpreter() -> Path:
    """Return this Python, in the variant that opens no console window."""
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.exists() else Path(sys.executable)


def dll_folder() -> Path:
    """Return the folder of xlwings' DLLs: beside the interpreter, one folder up, or in the user's base folder."""
    recorded = [Path(str(file.locate())).resolve() for file in metadata.files("xlwings") or [] if file.name in DLLS]
    folders = [*(path.parent for path in recorded), interpreter().parent, interpreter().parent.parent]
    return next((folder for folder in folders if (folder / DLLS[1]).exists()), Path(sys.prefix))


def _path_for_dll(path: Path) -> str:
    """Return a form of the path that xlwings' DLL can pass on.

    The DLL uses the ANSI code page, and reads $(…) as a variable.
    """

    def fits(text: str) -> bool:
        return "$(" not in text and in_code_page(text) == text

    text = str(path) if fits(str(path)) else short_path(path)
    if not fits(text):
        raise Failure(f"xlwings cannot start a program in {path}; install xlconvect in a folder with a plainer name")
    return text


def command() -> str:
    # -E ignores PYTHONPATH and the like, and -P keeps the current folder off the module path.
    program = _path_for_dll(interpreter()).replace('"', '\\"')
    return f'"{program}" -E -P -m xlconvect.hosts.excel.server $(CLSID)'


def _xlwings_template() -> Path:
    """Find xlwings' add-in template without importing xlwings."""
    return Path(str(metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))


def modules() -> dict[str, str]:
    """Return the source of each VBA module. The last line of Facts is a fingerprint of them all and the ribbon."""
    try:
        with ExcelFile(_xlwings_template()) as stock:
            xlwings_source = stock.get_module("xlwings")
    except (OSError, LookupError):
        raise Failure(f"xlwings' add-in template is not as expected; install xlwings=={vba.XLWINGS_VERSION}") from None
    sources = {
        "ThisWorkbook": vba.handwritten("ThisWorkbook.cls"),
        "xlwings": vba.launcher(xlwings_source, command(), _path_for_dll(dll_folder())),
        "Bridge": vba.handwritten("Bridge.bas"),
        "Binding": vba.handwritten("Binding.bas"),
        "Buttons": vba.handwritten("Buttons.bas"),
        "Functions": vba.functions(),
        "Facts": vba.facts(),
    }
    sources["Facts"] += _STAMP + hashlib.sha256(repr((sources, ribbon.xml())).encode()).hexdigest() + "\n"
    return sources


def build() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copyfile(_xlwings_template(), Path(folder) / FILE_NAME))
        with ExcelFile(path) as addin:
            project = addin.vba_project()
            for name in ("Module1", "Dictionary"):
                project.delete_module(name)
            for name, source in modules().items():
                write = addin.set_module if name in addin.module_names() else project.add_module
                write(name, source.replace("\n", "\r\n"))
            addin.save()
        return ribbon.added_to(path.read_bytes())


def fingerprint(source: str) -> str | None:
    found = re.search(re.escape(_STAMP) + r"(\w+)", source)
    return found[1] if found else None


def installed_fingerprint(path: Path) -> str | None:
    """Return an add-in's fingerprint, or None if the file is not one that we built."""
    try:
        with ExcelFile(path) as addin:
            return fingerprint(addin.get_module("Facts"))
    except Exception:  # whatever is wrong with it, it is not ours
        return None
