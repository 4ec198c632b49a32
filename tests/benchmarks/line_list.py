"""The time of the sheet `line-list` with all its 200 rows in use."""

import openpyxl
from pytest import approx

from tests.benchmarks.timing import best, process, row
from tests.office import new_office, saved_again
from tests.support import named_cell
from tests.templates.lists import filled, plant
from xlconvect.hosts.libreoffice import setup
from xlconvect.hosts.libreoffice.office import program_folder


def full_list(folder):
    rows = plant()
    path, total = filled(folder / "list.xlsx", rows), sum(each.loss() for each in rows)

    def check(saved):
        assert named_cell(openpyxl.load_workbook(saved, data_only=True), "Q_dot").value == approx(total, rel=1e-5)

    saved = folder / "calculated.xlsx"
    seconds, memory = process("-m", "xlconvect", "calc", path, "-o", saved, "--force")
    check(saved)
    row("`calc -o` on a `line-list` of 200 rows, whole process", f"{seconds:.1f} s, {memory:.0f} MB", "–")
    if program_folder():
        office = new_office(folder / "list profile")
        setup.install(profile=office.profile)
        check(saved_again(office, [path])["list"])
        seconds = best(lambda: saved_again(office, [path]), 2)
        row("LibreOffice starts, opens that list, recalculates and saves it", f"{seconds:.1f} s", "–")
