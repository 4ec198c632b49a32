"""Install, remove and examine the Calc extension."""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.files import Failure, write_whole
from xlconvect.hosts.health import Check, check_that

from . import extension, forwarders
from .office import Office, program_folder

_FILE_NAME = "xlconvect.oxt"
_DEACTIVATE_FIRST = (
    "LibreOffice cannot run extensions from a shell with an active virtual environment: deactivate it first. "
)
_INSTALL_AGAIN = "Close LibreOffice, then run: xlconvect install libreoffice"


def _in_environment() -> bool:
    """Return whether the first python3 on PATH is a virtual environment's, in which LibreOffice finds no UNO."""
    first = shutil.which("python3")
    return sys.platform == "linux" and first is not None and Path(first).parents[1].joinpath("pyvenv.cfg").exists()


def _closed_office(profile: Path | None) -> Office:
    office = Office(profile)
    if office.running():
        raise Failure(f"LibreOffice is open; close it first (if it is not, delete {office.profile / '.lock'})")
    return office


def _is_registered(office: Office) -> bool:
    return "is registered: yes" in office.unopkg("list", extension.IDENTIFIER)[1]


def install(folder: Path | None = None, force: bool = False, profile: Path | None = None) -> str:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        write_whole(folder / _FILE_NAME, extension.build(), force)
        return f"Wrote {folder / _FILE_NAME}. Calc also needs the Basic module that a plain install adds."
    office = _closed_office(profile)
    forwarders.check_free(office.profile, force)
    if not forwarders.paths(office.profile)[1].exists():
        office.run("soffice", "--headless", "--terminate_after_init")  # makes the profile
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, _FILE_NAME).write_bytes(extension.build())
        code, output = office.unopkg("add", "--force", Path(scratch, _FILE_NAME))
    if code:
        error = re.search(r"ERROR:? *(.*)", output)
        raise Failure(
            f"unopkg failed ({error[1] if error else code}); LibreOffice needs its Python support (Debian: python3-uno)"
        )
    forwarders.add(office.profile)
    start = f"Start it with: soffice {' '.join(office.options)}" if profile else "Start Calc, and type =NU_PLATE("
    if _in_environment():
        start = _DEACTIVATE_FIRST + start
    return f"Installed the extension for {office.profile}. {start}"


def uninstall(folder: Path | None = None, profile: Path | None = None) -> str:
    if folder:
        raise Failure("--to does not apply here; use --profile for another LibreOffice profile")
    office = _closed_office(profile)
    registered = _is_registered(office)
    if registered and office.unopkg("remove", extension.IDENTIFIER)[0]:
        raise Failure("unopkg could not remove the extension; remove it in Tools > Extension Manager")
    return "Removed the extension." if forwarders.remove(office.profile) or registered else "Nothing to remove."


def _trial_calculation(office: Office) -> Check:
    with tempfile.TemporaryDirectory() as scratch:
        with xlsxwriter.Workbook(Path(scratch, "trial.xlsx")) as book:
            book.add_worksheet().write_formula("A1", "=CONV_VERSION()", None, "")
        office.convert("csv", Path(scratch), Path(scratch, "trial.xlsx"))
        result = Path(scratch, "trial.csv")
        shown = result.read_text("utf-8", "replace").strip().strip('"') if result.exists() else "nothing"
    return check_that(
        "Calc", f"=CONV_VERSION() shows {shown}", shown == CATALOGUE["CONV_VERSION"].value([]), _INSTALL_AGAIN
    )


def examine(profile: Path | None = None) -> Iterator[Check]:
    if program_folder() is None:
        yield Check("LibreOffice", "not found, so its extension is not checked")
        return
    office = Office(profile)
    module = forwarders.installed(office.profile)
    if module is None:
        yield Check("LibreOffice", "our extension is not installed; `xlconvect install libreoffice` adds it")
        return
    # LibreOffice may store the module again with its own escapes, so only the fingerprint is compared.
    current = forwarders.fingerprint() in module
    found = str(office.profile) if current else "out of date, or starts another Python"
    yield check_that("LibreOffice extension", found, current, _INSTALL_AGAIN)
    if office.running():
        yield Check("Calc", f"is open or has crashed (it left {office.profile / '.lock'}), so no trial was made")
    else:
        yield _trial_calculation(office)
    if _in_environment():
        yield Check("reminder", _DEACTIVATE_FIRST.strip())
