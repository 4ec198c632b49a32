"""`audit --against` lists what was typed differently, and nothing that merely moved."""

import random
import re
import time

import openpyxl
import pytest
from openpyxl.utils import column_index_from_string, get_column_letter
from pytest import approx

from tests.support import ROOT, make_book, named_cell, with_rows
from xlconvect.audit.changes.alignment import aligned

SHEET = {
    **{"A1": "Speed", "B1": 4, "C1": "m/s"},
    **{"A2": "Diameter", "B2": 0.05, "C2": "m"},
    **{"A3": "Viscosity", "B3": 1.6e-5, "C3": "m²/s"},
    **{"A5": "Reynolds number", "B5": "=B1*B2/B3"},
    **{"A6": "Heat flux", "B6": "=SQRT(B5)*2+B30", "C6": "W/m²"},
    **{"A8": "Factor", "B8": "Scaled", "A21": "Total", "B21": "=SUM(B9:B20)"},
    **{f"A{r}": r % 3 + 1 for r in range(9, 21)},
    **{f"B{r}": f"=A{r}*$B$2" for r in range(9, 21)},
    **{"Out!A1": "Twice the flux", "Out!B1": "=S!B6*2", "Out!A2": "Largest", "Out!B2": "=MAX(S!$B$9:$B$40)+speed"},
}
NAMES = {"speed": "S!$B$1"}
ADDRESS = re.compile(r"(\$?)([A-Z])(\$?)(\d+)")


def rearranged(cells, to):
    """As a spreadsheet moves the cells of sheet S: `to` gives each new row and column, and references follow."""

    def address(found):
        row, column = to(int(found[4]), column_index_from_string(found[2]))
        return f"{found[1]}{get_column_letter(column)}{found[3]}{row}"

    def followed(value):
        return ADDRESS.sub(address, value) if str(value).startswith(("=", "S!")) else value

    return {key if "!" in key else ADDRESS.sub(address, key): followed(value) for key, value in cells.items()}


def rows_inserted(*before):
    return lambda row, column: (row + sum(row >= at for at in before), column)


@pytest.fixture
def compare(cli, tmp_path):
    def run(new, old=SHEET, to=None, names=NAMES, added=None):
        if to:
            new, names = rearranged(new, to), rearranged(names, to)
        make_book(tmp_path / "old.xlsx", old, NAMES)
        make_book(tmp_path / "new.xlsx", new | (added or {}), names)
        return cli("audit", tmp_path / "new.xlsx", "--against", tmp_path / "old.xlsx", "--json").json[0]["changes"]

    return run


def edits(changes):
    return [(e["kind"], e["change"], (e["new"] or e["old"])["cell"]) for e in changes["edits"]]


def test_a_changed_input_and_its_effect(compare):
    changes = compare(SHEET | {"B1": 16}, to=rows_inserted(1, 4))
    (edit,) = changes["edits"]
    assert (edit["kind"], edit["label"]) == ("input", "Speed")
    assert edit["old"] == {"cell": "S!B1", "value": 4, "unit": "m/s", "formula": None}
    assert edit["new"] == {"cell": "S!B2", "value": 16, "unit": "m/s", "formula": None}
    results = {result["label"]: result for result in changes["results"]}
    assert list(results) == ["Twice the flux", "Largest", "Reynolds number", "Heat flux"]
    flux = results["Heat flux"]
    assert (flux["old"]["value"], flux["new"]["value"]) == approx((2 * 12500**0.5, 2 * 50000**0.5))
    assert (flux["percent"], flux["new"]["unit"], flux["final"]) == (approx(100), "W/m²", False)
    assert changes["structure"] == [
        'On "S", 1 row was inserted before row 2, which was row 1.',
        'On "S", 1 row was inserted before row 7, which was row 5.',
    ]


def random_insertions(rng):
    rows = [rng.randint(1, 24) for _ in range(rng.randint(1, 6))]
    columns = [rng.randint(1, 3) for _ in range(rng.randint(0, 2))]
    return lambda row, column: (row + sum(row >= at for at in rows), column + sum(column >= at for at in columns))


@pytest.mark.parametrize("seed", range(30))
def test_inserted_rows_and_columns_change_nothing(compare, seed):
    changes = compare(SHEET, to=random_insertions(random.Random(seed)))
    assert (changes["edits"], changes["results"], changes["cautions"]) == ([], [], [])


@pytest.mark.parametrize("seed", range(30))
def test_one_edit_is_found_among_inserted_rows_and_columns(compare, seed):
    rng = random.Random(seed)
    row = rng.randint(9, 20)
    choices = [("B2", 0.06), ("B5", "=B1*B3/B2"), (f"A{row}", 9), (f"B{row}", f"=A{row}*$B$3"), ("B21", "=SUM(B9:B19)")]
    edit, to = dict([rng.choice(choices)]), random_insertions(rng)
    new = rearranged(SHEET | edit, to)
    filled = {int(ADDRESS.fullmatch(key)[4]) for key in new if "!" not in key}
    remarks = {f"H{r}": f"remark {r}" for r in range(1, 30) if r not in filled and rng.random() < 0.5}
    changes = compare(SHEET | edit, to=to, added=remarks)
    (moved,) = rearranged(edit, to)
    assert [entry[1:] for entry in edits(changes) if entry[0] != "text"] == [("changed", f"S!{moved}")]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ({"B5": "=$B$1 * b2/B3", "B6": "=sqrt(B5)*2.0+B30"}, []),
        ({"B5": 12500}, [("formula", "changed", "S!B5")]),
        ({"B1": "4"}, [("input", "changed", "S!B1")]),
        ({"B1": 0.05, "B2": 4}, [("input", "changed", "S!B1"), ("input", "changed", "S!B2")]),
        ({"B6": "=SQRT(B5)*2+B3"}, [("formula", "changed", "S!B6")]),
        ({"Out!B1": "=B6*2"}, [("formula", "changed", "Out!B1")]),
        ({"B30": 5}, [("input", "added", "S!B30")]),
        ({"B12": None}, [("formula", "removed", "S!B12")]),
        ({"C2": "mm"}, [("text", "changed", "S!C2")]),
    ],
)
def test_kinds_of_edit(compare, edit, expected):
    assert edits(compare(SHEET | edit)) == expected


def test_a_deleted_row(compare):
    labelled = SHEET | {f"C{r}": f"pipe {r}" for r in range(9, 21)}
    rest = {key: value for key, value in labelled.items() if key[1:] != "14"}
    changes = compare(rest, labelled, to=lambda row, column: (row - (row > 14), column))
    assert edits(changes) == [
        ("input", "removed", "S!A14"),
        ("formula", "removed", "S!B14"),
        ("text", "removed", "S!C14"),
    ]
    assert {result["label"]: result["percent"] for result in changes["results"]}["Total"] == approx(-12.5)


def test_a_moved_block_with_a_change_in_it(compare):
    changes = compare(SHEET | {"B3": 2e-5}, to=lambda row, column: (row + 9, column + 6) if row < 4 else (row, column))
    assert (changes["structure"], edits(changes)) == (
        ["S!A1:C3 was moved to S!G10:I12."],
        [("input", "changed", "S!H12")],
    )


def test_a_reference_that_did_not_follow_is_a_change(compare):
    changes = compare(SHEET, to=rows_inserted(6), added={"Out!B1": "=S!B6*2"})
    assert edits(changes) == [("formula", "changed", "Out!B1")]


def test_a_renamed_sheet(compare):
    def renamed(value):
        return value.replace("S!", "'Pipe 1'!") if isinstance(value, str) else value

    new = {key if "!" in key else f"Pipe 1!{key}": renamed(value) for key, value in SHEET.items()}
    old = {
        key if "!" in key else f"Old!{key}": str(v).replace("S!", "Old!") if "!" in key else v
        for key, v in SHEET.items()
    }
    changes = compare(new, old)
    assert (changes["structure"], changes["edits"]) == (['Sheet "Old" was renamed "Pipe 1".'], [])


def test_a_repointed_name(compare):
    changes = compare(SHEET, names={"speed": "S!$B$2", "spare": "3"})
    assert sorted(edits(changes)) == [("name", "added", "spare"), ("name", "changed", "speed")]
    assert [result["label"] for result in changes["results"]] == ["Largest"]


@pytest.mark.parametrize(("old_unit", "new_unit"), [("°C", "°C"), ("mm", "m")])
def test_no_percentage_where_it_would_mislead(compare, old_unit, new_unit):
    old = {"A1": "Wall", "B1": "=10", "C1": old_unit}
    (result,) = compare(old | {"B1": "=20", "C1": new_unit}, old)["results"]
    assert (result["percent"], result["old"]["unit"], result["new"]["unit"]) == (None, old_unit, new_unit)


def test_saved_values_are_not_passed_off_as_recalculated(cli, tmp_path):
    rows = "<row><c><v>{}</v></c><c><f>OTHER(A1)</f><v>{}</v></c><c><f>A1*2</f><v>6</v></c></row>"
    old, new = with_rows(tmp_path / "old.xlsx", rows.format(1, 5)), with_rows(tmp_path / "new.xlsx", rows.format(3, 7))
    changes = cli("audit", new, "--against", old, "--json").json[0]["changes"]
    assert [(r["old"]["value"], r["recalculated"]) for r in changes["results"]] == [(5, False), (2, True)]
    assert ["S!B1" in caution for caution in changes["cautions"]] == [True, True, False]
    assert "saved with other values" in changes["cautions"][2]


def test_a_template_on_the_terminal_and_the_page(cli, tmp_path):
    old = ROOT / "tests/released/0.1.0/workbooks/pipe-wind.xlsx"
    book = openpyxl.load_workbook(old)
    named_cell(book, "V").value = 11
    book["Calculation"]["Z99"] = "<script>\x9b{{7*7}}"
    book.save(tmp_path / "new.xlsx")
    done = cli("audit", tmp_path / "new.xlsx", "--against", old, "--html", tmp_path / "a.html")
    assert "1 input changed, 1 text added" in done.out
    assert "8 m/s → 11 m/s" in done.out
    assert "(+37.5%)" in done.out
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "+37.5%" in page
    assert "&lt;script&gt;" in page
    assert not any(raw in page + done.out.replace("<script>", "") for raw in ("<script>", "\x9b"))
    assert "changes" not in cli("audit", old, "--json").json[0]


def test_a_refilled_column_is_one_line(cli, tmp_path):
    old = make_book(tmp_path / "old.xlsx", SHEET, NAMES)
    new = make_book(tmp_path / "new.xlsx", SHEET | {f"B{r}": f"=A{r}*$B$2+0.05" for r in range(9, 21)}, NAMES)
    edit, result = (line for line in cli("audit", new, "--against", old).out.splitlines() if "like cells" in line)
    assert edit.endswith("=A9*$B$2 → =A9*$B$2+0.05; one of 12 like cells, as far as S!B20")
    assert "0.05 → 0.1 (+100.0%)" in result


def test_unrelated_books_are_called_so(compare):
    assert "little in common" in compare({f"A{r}": f"item {r}" for r in range(1, 9)})["cautions"][0]


def test_misuse(cli, tmp_path):
    old, new = (make_book(tmp_path / name, SHEET) for name in ("old.xlsx", "new.xlsx"))
    (tmp_path / "bad.xlsx").write_text("not a workbook")
    assert cli("audit", new, old, "--against", old).refused("takes one workbook")
    assert cli("audit", tmp_path, "--against", old).refused("takes one workbook")
    assert cli("audit", new, "--against", new).refused("the workbook itself")
    assert cli("audit", new, "--against", tmp_path / "bad.xlsx").refused("bad.xlsx: this is not an .xlsx")
    assert cli("audit", new, "--against", tmp_path / "none.xlsx").refused("none.xlsx: no such file")
    assert cli("audit", new, "--against", old, "--html", old, "--force").refused("original")


@pytest.mark.parametrize("kinds", [3, 1000, 10**9])
def test_long_tables_are_aligned_quickly(kinds):
    """Few kinds of row are what makes a general diff quadratic."""
    rng = random.Random(kinds)
    old = [frozenset([rng.randrange(kinds)]) for _ in range(50_000)]
    new = list(old)
    for _ in range(100):
        new.insert(rng.randrange(len(new)), frozenset(["inserted"]))
    started = time.process_time()
    pairs = aligned(dict(enumerate(old, 1)), dict(enumerate(new, 1))).new_of
    assert time.process_time() - started < 20
    assert [new[pairs[number] - 1] for number in range(1, len(old) + 1)] == old
