"""Real LibreOffice, on temporary profiles."""

import os

import pytest

from xlconvect.hosts.libreoffice.office import Office, program_folder

# Calc trusts saved values unless it is told not to, and a conversion would then prove nothing.
_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


def missing(what):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


def new_office(profile, recalculates=True):
    if program_folder() is None:
        missing("LibreOffice")
    if recalculates:
        (profile / "user").mkdir(parents=True)
        (profile / "user/registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    return Office(profile)


def saved_again(office, files):
    """The files after LibreOffice has opened and saved them, by stem."""
    folder = office.profile / "saved"
    office.convert("xlsx", folder, *files)
    return {file.stem: folder / file.name for file in files}
