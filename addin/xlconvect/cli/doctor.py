"""`xlconvect doctor` checks the installation."""

from itertools import chain

import typer

from xlconvect.terminal import say

from .common import Profile


def doctor(profile: Profile = None) -> None:
    """Check the set-up, and give the remedy for each failure."""
    from xlconvect.hosts import health
    from xlconvect.hosts.excel import setup as excel
    from xlconvect.hosts.libreoffice import setup as libreoffice

    failed = False
    for check in chain(health.common_checks(), excel.examine(), libreoffice.examine(profile)):
        say(f"{'FAIL' if check.remedy else 'ok':<5}{check.what}: {check.found}")
        if check.remedy:
            say(f"     {check.remedy}")
            failed = True
    raise typer.Exit(failed)
