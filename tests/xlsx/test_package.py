"""The zip of parts follows the Open Packaging Conventions, and folders are searched for workbooks."""

import openpyxl
import pytest

from tests.support import make_book, parts, rezip
from xlconvect.files import Failure
from xlconvect.xlsx.folders import workbooks_in
from xlconvect.xlsx.package import Package

SHEET = "xl/worksheets/sheet1.xml"


def test_a_part_is_found_whatever_its_capitals(path):
    package = Package.open(make_book(path, {"A1": 1}))
    assert (package.main, package.read(SHEET.upper())) == ("xl/workbook.xml", parts(path)[SHEET])
    with pytest.raises(Failure, match="missing"):
        package.read("xl/none.xml")


@pytest.mark.parametrize(
    ("attributes", "target"),
    [
        ('Target="../tables/table1.xml"', "xl/tables/table1.xml"),
        ('Target="/xl/tables/table1.xml"', "xl/tables/table1.xml"),
        ('Target="my%20table.xml"', "xl/worksheets/my table.xml"),
        ('Target="../other.xlsx" TargetMode="External"', "../other.xlsx"),
    ],
)
def test_a_link_is_resolved_from_its_part(path, attributes, target):
    relations = f'<Relationships><Relationship Id="r1" Type="relationships/table" {attributes}/></Relationships>'
    rezip(make_book(path, {}), {"xl/worksheets/_rels/sheet1.xml.rels": relations.encode()})
    assert Package.open(path).links(SHEET) == {"r1": ("table", target)}


def test_a_part_in_utf_16_is_read(path):
    xml = '<?xml version="1.0" encoding="UTF-16"?><a>°C</a>'
    assert Package.open(rezip(make_book(path, {}), {"a.xml": xml.encode("utf-16")})).xml("a.xml").text == "°C"


def test_a_copy_has_parts_replaced_added_and_dropped(path):
    before = parts(rezip(make_book(path, {}), {"old.bin": b"1", "gone.bin": b"2"}))
    path.write_bytes(Package.open(path).saved({"OLD.bin": b"3", "new.bin": b"4", "gone.bin": None}, ".xlsx"))
    del before["gone.bin"]
    assert parts(path) == before | {"old.bin": b"3", "new.bin": b"4"}


def test_a_copy_is_of_the_kind_that_its_suffix_says(path):
    package = Package.open(make_book(path, {}))
    path.write_bytes(package.saved({}, ".XLTX"))
    assert openpyxl.load_workbook(path).template
    with pytest.raises(Failure, match="must be named"):
        package.saved({}, ".csv")


def test_a_folder_gives_its_spreadsheets_once_each_and_no_lock_files(tmp_path):
    (tmp_path / "sub.xlsx").mkdir()
    with pytest.raises(Failure, match="no workbooks"):
        workbooks_in([tmp_path])
    for name in ("a.XLSX", "b.xls", "sub.xlsx/c.xlsm", "~$a.xlsx", "._a.xlsx", "notes.txt"):
        (tmp_path / name).touch()
    assert [path.name for path in workbooks_in([tmp_path, tmp_path / "b.xls"])] == ["a.XLSX", "b.xls", "c.xlsm"]
