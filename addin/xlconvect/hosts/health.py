"""Define the result of a `doctor` check, and the checks that every host shares."""

import subprocess
import sys
from collections.abc import Iterator
from typing import NamedTuple

REINSTALL = "Install xlconvect again, with: python -m pip install --force-reinstall (its folder or wheel)."


class Check(NamedTuple):
    what: str
    found: str
    remedy: str = ""  # empty if the check passes


def check_that(what: str, found: str, passes: bool, remedy: str) -> Check:
    return Check(what, found, "" if passes else remedy)


def _check_code_runs(what: str, code: str, remedy: str) -> Check:
    """Run code in a fresh interpreter, with the options that the hosts start it with."""
    try:
        process = subprocess.run(
            [sys.executable, "-E", "-P", "-c", code], capture_output=True, timeout=120, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Check(what, str(error), remedy)
    last_line = (
        (process.stderr if process.returncode else process.stdout).decode(errors="replace").strip().rpartition("\n")[2]
    )
    return check_that(what, last_line, process.returncode == 0, remedy)


def common_checks() -> Iterator[Check]:
    yield check_that(
        "interpreter",
        f"{sys.executable} (Python {sys.version.split()[0]})",
        passes="WindowsApps" not in sys.base_prefix,
        remedy="Excel may not reach the Microsoft Store's Python. Install Python from python.org, then xlconvect.",
    )
    code = "import xlconvect as x; x.FLUID_PROP('air', 'k', 20); print(x.CONV_VERSION())"
    yield _check_code_runs(
        "functions", code, f"{REINSTALL} PYTHONPATH is ignored, so it must be installed in this interpreter."
    )
