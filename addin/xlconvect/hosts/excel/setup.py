"""Install, remove and examine the Excel add-in."""

import os
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from xlconvect.files import Failure, write_whole
from xlconvect.hosts.health import Check, check_that

from . import addin, vba, windows

_NOT_WINDOWS = (
    "xlwings functions run only in Excel for Windows. Here, use `xlconvect install libreoffice`, or "
    "`xlconvect portable` for a copy of a workbook that needs no add-in; `--to DIR` builds the .xlam to look at"
)
_INSTALL_AGAIN = "Close Excel, then run: xlconvect install excel"
_DEFENDER_REMEDY = (
    'Unless they have already, ask your IT staff to exclude this Python from the rule "Block all Office applications '
    'from creating child processes". `xlconvect calc`, `audit` and `portable` need no add-in, nor does a portable copy.'
)


def on_windows() -> bool:
    return sys.platform == "win32"


def location(folder: Path | None = None) -> Path:
    if folder is None and not (on_windows() and "APPDATA" in os.environ):
        raise Failure(
            "APPDATA is not set, so Excel's XLSTART is unknown; give --to DIR" if on_windows() else _NOT_WINDOWS
        )
    return (folder or Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART")) / addin.FILE_NAME


def install(folder: Path | None = None, force: bool = False) -> str:
    path = location(folder)
    if path.exists() and not force and addin.installed_fingerprint(path) is None:
        raise Failure(f"{path} exists and was not made by xlconvect; add --force to replace it")
    data = addin.build()
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, data)
    return f"Wrote {path}. " + (f"It starts {addin.interpreter()}." if folder else "Restart Excel, and type =NU_PLATE(")


def uninstall(folder: Path | None = None) -> str:
    path = location(folder)
    if not path.exists():
        return f"Nothing to remove: there is no {path}."
    if addin.installed_fingerprint(path) is None:
        raise Failure(f"{path} was not made by xlconvect, so it is left alone")
    try:
        path.unlink()
    except PermissionError:
        raise Failure(f"cannot remove {path}; close Excel and try again") from None
    return f"Removed {path}."


def server_starts(seconds: float = 60) -> Check:
    """Start the server as the add-in does, and wait for it to say that it is running."""
    remedy = "Install pywin32 again (python -m pip install --force-reinstall pywin32), and delete %TEMP%\\gen_py."
    command = [sys.executable, "-E", "-P", "-u", "-m", "xlconvect.hosts.excel.server", f"{{{uuid.uuid4()}}}"]
    # The DLL passes the environment on in the ANSI code page.
    environment = {name: windows.in_code_page(value) for name, value in os.environ.items()}
    with tempfile.TemporaryFile() as log:
        server = subprocess.Popen(command, stdout=log, stderr=log, stdin=subprocess.DEVNULL, env=environment)
        deadline, output = time.monotonic() + seconds, b""
        while b"server running" not in output and server.poll() is None and time.monotonic() < deadline:
            time.sleep(0.2)
            log.seek(0)
            output = log.read()
        running = b"server running" in output and server.poll() is None
        server.kill()
        server.wait()
        log.seek(0)
        last_line = log.read().decode(errors="replace").strip().rpartition("\n")[2]
    return Check("Python server", "starts") if running else Check("Python server", last_line or "no answer", remedy)


def examine() -> Iterator[Check]:
    if not on_windows():
        yield Check("Excel", "the add-in is for Windows only; portable copies work in Excel on a Mac")
        return
    reinstall_xlwings = f"Run: python -m pip install --force-reinstall xlwings=={vba.XLWINGS_VERSION}"
    version = metadata.version("xlwings")
    yield check_that("xlwings", version, version == vba.XLWINGS_VERSION, reinstall_xlwings)
    folder = addin.dll_folder()
    if missing := [name for name in addin.DLLS if not (folder / name).exists()]:
        yield Check("xlwings DLL", f"{' and '.join(missing)} not found in {folder}", reinstall_xlwings)
    else:
        yield Check("xlwings DLL", str(folder))
    try:
        path = location()
        found = addin.installed_fingerprint(path)
        if not path.exists():
            yield Check("Excel add-in", "not installed", _INSTALL_AGAIN)
        elif found is None:
            yield Check("Excel add-in", f"{path} was not made by xlconvect", f"{_INSTALL_AGAIN} --force")
        elif found != addin.fingerprint(addin.modules()["Facts"]):
            yield Check("Excel add-in", f"{path} is out of date, or starts another Python", _INSTALL_AGAIN)
        else:
            yield Check("Excel add-in", str(path))
    except Failure as failure:
        yield Check("Excel add-in", "cannot be built", str(failure))
    yield server_starts()
    if windows.defender_forbids_programs():
        yield Check(
            "Microsoft Defender", "forbids Office to start programs, and so the add-in's Python", _DEFENDER_REMEDY
        )
    else:
        yield Check("Microsoft Defender", "no rule against Office starting programs is visible to this user")
