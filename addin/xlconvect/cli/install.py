"""`xlconvect install` and `xlconvect uninstall` add and remove a spreadsheet program's add-in."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from xlconvect.files import Failure
from xlconvect.terminal import say

from .common import Force, Profile

Folder = Annotated[Path | None, typer.Option("--to", metavar="DIR", help="Use this folder, not the program's own.")]


class Host(StrEnum):
    excel = "excel"
    libreoffice = "libreoffice"


def _refuse_profile(profile: Path | None) -> None:
    if profile:
        raise Failure("--profile is for LibreOffice; for Excel, use --to")


def install(host: Host, folder: Folder = None, force: Force = False, profile: Profile = None) -> None:
    """Install or upgrade the add-in. With --to, only build its file there."""
    if host == Host.excel:
        from xlconvect.hosts.excel import setup as excel

        _refuse_profile(profile)
        say(excel.install(folder, force))
    else:
        from xlconvect.hosts.libreoffice import setup as libreoffice

        say(libreoffice.install(folder, force, profile))


def uninstall(host: Host, folder: Folder = None, profile: Profile = None) -> None:
    """Remove the add-in, and nothing else."""
    if host == Host.excel:
        from xlconvect.hosts.excel import setup as excel

        _refuse_profile(profile)
        say(excel.uninstall(folder))
    else:
        from xlconvect.hosts.libreoffice import setup as libreoffice

        say(libreoffice.uninstall(folder, profile))
