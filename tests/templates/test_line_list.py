"""The design sheet for a plant's list of pipes."""

import re
from math import log, pi

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.office import in_calc, new_office, saved_again
from tests.physics.line_by_hand import surface_loss
from tests.portable.support import changed, portable
from tests.support import named_cell
from tests.templates.conftest import options
from tests.templates.lists import BLANK, EXAMPLES, LIST, ROWS, TOP, Row, filled, plant
from xlconvect.hosts.libreoffice import setup

GOOD = [
    Row(size="1/2", thickness=20),
    Row(size="1-1/4", T_in=105, emissivity=0.9, wind=0, air=20),
    Row(size="DN600", length=300, T_in=400, thickness=250, k=0.07, wind=12),
]
# Each row, with the status and a part of the reason that it must give.
FAULTY = [
    (Row(size=46085), "INVALID", "Size has been turned into a date"),
    (Row(size="04-Mar"), "INVALID", "Size has been turned into a date"),
    (Row(size="1/1/2004"), "INVALID", "Size has been turned into a date"),
    (Row(size=100), "INVALID", "may be DN or inches"),
    (Row(size="DN110"), "INVALID", "The nearest are DN100 and DN125"),
    (BLANK._replace(tag="Only a name"), "INVALID", "Size is blank. Length is blank."),
    (Row(thickness=None), "INVALID", "Give 0 for a bare pipe"),
    (Row(k=" "), "INVALID", "Conductivity or material is blank"),
    (Row(k="min*"), "INVALID", "nor on the sheet Insulation"),
    (Row(length="1,200"), "INVALID", "Length cannot be read"),
    (Row(length=-5), "INVALID", "Length must be above 0"),
    (Row(wind="calm"), "INVALID", "Own wind cannot be read"),
    (Row(emissivity=30), "INVALID", "Emissivity must be from 0 to 1"),
    (Row(air=70), "INVALID", "no insulation can make the pipe safe"),
    (Row(thickness=25_000), "OUTSIDE", "above 0.6 m"),
    (Row(thickness=0.05), "OUTSIDE", "Is it in mm, as its column says?"),
    (Row(thickness=2), "OUTSIDE", "Is it in mm, as its column says?"),
    (Row(k=40), "OUTSIDE", "Is it in W/(m·K)"),
    (Row(T_in=1800), "OUTSIDE", "not credible for a steel pipe"),
    (Row(T_in=40, air=293), "OUTSIDE", "Own air is above 150 °C"),
    (Row(T_in=500, k="mineral wool"), "OUTSIDE", "its table of k ends at 400 °C. Check the row's entries"),
]


@pytest.fixture
def listed(cli, tmp_path):
    """The exit code and the named results of a list of these rows. It is left in tmp_path, as list.xlsx."""

    def run(rows, cells=None, **settings):
        path = filled(tmp_path / "list.xlsx", rows, cells)
        done = cli("calc", path, "-o", path, "--force", "--json", *options(settings))
        assert done.json["not_calculated"] == []
        names = done.json["names"].items()
        return done.code, {key: [item for (item,) in v] if isinstance(v, list) else v for key, v in names}

    return run


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    made = new_office(tmp_path_factory.mktemp("profile"), recalculates=False)
    setup.install(profile=made.profile)
    return made


def serious(cli, path):
    return [each for each in cli("audit", path, "--json").json[0]["findings"] if each["severity"] != "info"]


def test_each_row_and_the_total_agree_with_a_solution_by_hand(listed):
    code, r = listed([GOOD[0], BLANK, *GOOD[1:], BLANK._replace(tag=" ", k="\N{NO-BREAK SPACE}")], V=5, T_inf=-10)
    assert (code, r["verdict"], r["N_rows"], r["L_total"]) == (0, "OK: every check passes.", "3 of 3", 320)
    assert r["Q_dot"] == approx(sum(row.loss(5, -10) for row in GOOD), rel=1e-5)
    assert r["T_max"] == approx(max(row.balance(0, 30)[1] for row in GOOD), rel=1e-5)
    assert r["each_status"] == ["OK", "", "OK", "OK", *[""] * (ROWS - 4)]
    surfaces = [GOOD[0].balance(5, -10)[1], GOOD[1].balance(0, 20)[1], GOOD[2].balance(12, -10)[1]]
    assert [r["each_T_s"][place] for place in (0, 2, 3)] == approx(surfaces, abs=1e-3)
    needed = [row.thickness_needed() / 1000 for row in GOOD]
    assert [r["each_t_needed"][place] for place in (0, 2, 3)] == approx(needed, rel=1e-3)


def test_a_bare_pipe_is_too_hot_and_a_cold_one_counts_against_the_total(listed):
    bare, cold = Row("Bare", T_in=180, thickness=0, k=None, emissivity=0.8), Row("Cold", T_in=-20)
    code, r = listed([cold, bare])
    assert (code, r["N_hot"], r["each_status"][:2]) == (0, "1 of 2", ["NOTE", "WARNING"])
    assert r["verdict"] == "WARNING: Pipes that are too hot to touch: 1 of 2. The first is No. 2, Bare."
    assert r["Q_gain"] == approx(-cold.loss(), rel=1e-5)
    assert r["Q_dot"] == approx(10 * surface_loss(3, 0.0603, 5, 0.8, 180) + cold.loss(), rel=1e-5)
    lagged = bare._replace(k=0.06, emissivity=0.1)  # the sheet's new insulation and jacket
    assert r["each_t_needed"][:2] == approx([0, lagged.thickness_needed() / 1000], rel=1e-3)


def test_a_material_has_the_mean_conductivity_between_its_faces(listed):
    def conducted(T_s):
        k = np.interp(np.linspace(T_s, 300, 2001), [50, 100, 200, 300], [0.04, 0.047, 0.065, 0.09])
        return 2 * pi * (k[1:] + k[:-1]).mean() / 2 * (300 - T_s) / log(0.2603 / 0.0603)

    T_s = brentq(lambda T: conducted(T) - surface_loss(3, 0.2603, 5, 0.3, T), 5, 300)
    _, r = listed([Row(T_in=300, thickness=100, k=" Mineral  Wool ")])
    assert r["Q_dot"] == approx(10 * conducted(T_s), rel=1e-4)


def test_spaces_and_numbers_stored_as_text_are_read(listed):
    pasted = Row("Pasted", " dn 50\N{NO-BREAK SPACE}", " 10 ", "120", "50\N{NO-BREAK SPACE}", "0,04", "0.3", " ", "5")
    code, r = listed([pasted])
    assert (code, r["Q_dot"]) == (0, approx(Row().loss(), rel=1e-5))


def test_the_same_list_in_other_units(listed, tmp_path):
    inputs = {"length": "ft", "T_in": "°F", "t_ins": "in", "k_ins": "mW/(m·K)", "wind": "km/h", "T_air": "K"}
    units = {f"each_{name}_unit": unit for name, unit in (inputs | {"Q_dot": "kW", "t_needed": "in"}).items()}
    listed([Row("US", "DN50", 100, 248, 2, 40, 0.3, 18, 283.15)], **units)
    book = openpyxl.load_workbook(tmp_path / "list.xlsx", data_only=True)
    same = Row(length=30.48, thickness=50.8, wind=5, air=10)
    assert named_cell(book, "xlc_list_total").value == approx(same.loss() / 1000, rel=1e-5)
    assert book["Lines"][f"P{TOP}"].value == approx(same.thickness_needed() / 25.4, rel=1e-3)


def test_a_bad_row_says_why_and_leaves_no_total(listed, cli, tmp_path):
    code, r = listed([Row(), *(row for row, _, _ in FAULTY)])
    for place, (_, status, reason) in enumerate(FAULTY, 1):
        assert (r["each_status"][place], r["each_Q_dot"][place]) == (status, "")
        assert reason in r["each_reason"][place]
    assert (code, r["Q_dot"], r["N_rows"]) == (1, "#N/A", f"1 of {len(FAULTY) + 1}")
    assert r["each_Q_dot"][0] == approx(Row().loss(), rel=1e-5)
    assert re.match("INVALID: There is no total.* The first is No. 2, Pipe: Size has been", r["verdict"])
    found = {each["cell"] for each in serious(cli, tmp_path / "list.xlsx")}
    assert {cell for cell in found if "Lines" in cell} == {f"Lines!A{TOP + n + 1}" for n in range(len(FAULTY))}


def test_a_full_list_is_totalled_and_one_row_more_is_noticed(listed, cli, tmp_path):
    rows = plant()
    code, r = listed(rows)
    assert (code, r["N_rows"]) == (0, "200 of 200")
    assert r["Q_dot"] == approx(sum(row.loss() for row in rows), rel=1e-5)
    code, r = listed([Row(), *[BLANK] * (ROWS - 1), Row()])
    assert (code, r["Q_dot"]) == (1, "#N/A")
    assert "below the end of the list" in r["verdict"]
    assert any("below the end of the list" in each["message"] for each in serious(cli, tmp_path / "list.xlsx"))


def test_an_empty_list_has_no_total(listed):
    code, r = listed([])
    assert (code, r["Q_dot"], r["verdict"][:45]) == (1, "#N/A", "INVALID: The list on the sheet Lines is empty")


def test_a_limit_in_kelvin_does_not_make_every_pipe_safe(listed):
    code, r = listed([Row()], T_safe=333)
    assert (code, r["Q_dot"], r["each_status"][0]) == (1, "#N/A", "skipped")
    assert re.match(r"OUTSIDE: .*\(T_safe\).* If it is in °F or K", r["verdict"])


def test_the_pressure_of_the_contents_is_not_taken_for_that_of_the_air(listed):
    _, r = listed([Row()], p=1e6)
    assert r["verdict"].startswith("NOTE: Air pressure (p) is above")


def test_calc_sets_a_row_and_prints_those_in_use(cli):
    settings = dict(zip((f"Lines!{column}20" for column in "BCDEFGH"), Row("Added", "1/2"), strict=False))
    rows = [line.split() for line in cli("calc", LIST, *options(settings)).out.splitlines() if line[:1].isdigit()]
    assert len(rows) == EXAMPLES + 1
    assert (rows[-1][:3], rows[-1][-1]) == (["14", "Added", "21.3"], "OK")
    assert float(rows[-1][3]) == approx(Row(size="1/2").loss(), rel=1e-5)


def test_an_audit_finds_overwritten_results(cli, tmp_path):
    book = openpyxl.load_workbook(LIST)
    working = book.defined_names["each_Q_dot"].value.split("$")[1]
    overwritten = {f"L{TOP + 1}", f"{working}{TOP + 2}"}  # a loss that is shown, and one that is summed
    for a1 in overwritten:
        book["Lines"][a1] = 100
    book.save(tmp_path / "list.xlsx")
    cli("calc", tmp_path / "list.xlsx", "-o", tmp_path / "list.xlsx", "--force")
    found = {(each["kind"], each["cell"]) for each in serious(cli, tmp_path / "list.xlsx")}
    assert found == {("overwritten", f"Lines!{a1}") for a1 in overwritten}


def test_a_list_with_notes_audits_clean_after_libreoffice_saves_it(listed, cli, tmp_path):
    listed([Row(T_in=-20), Row(length=2000, thickness=0)])
    saved = saved_again(new_office(tmp_path / "profile", recalculates=False), [tmp_path / "list.xlsx"])
    assert serious(cli, saved["list"]) == []


def test_typing_in_libreoffice(office, tmp_path):
    typed = Row("Typed", "1/2", "10", "120", "50", "0.04", "0.3")
    cells = {f"Lines.{column}{TOP + 1}": text for column, text in zip("BCDEFGH", typed, strict=False)}
    names = ["Q_dot", "verdict"]
    whole, spoilt, past_the_end = in_calc(
        office,
        ["open", filled(tmp_path / "list.xlsx", GOOD[:1])],
        ["recalculate"],
        ["type", cells],
        ["enter", {"V_entered": 8}],
        ["read", names],
        ["enter", {f"Lines.F{TOP + 1}": 25_000}],
        ["read", names],
        ["enter", {f"Lines.F{TOP + 1}": 50, f"Lines.D{TOP + ROWS}": 10}],
        ["read", names],
    )
    assert whole == [approx(GOOD[0].loss(V=8) + Row(size="1/2").loss(V=8), rel=1e-5), "OK: every check passes."]
    assert (spoilt[0], past_the_end[0]) == ("#N/A", "#N/A")
    assert "No. 2, Typed: Insulation thickness is above 0.6 m" in spoilt[1]
    assert "below the end of the list" in past_the_end[1]


@pytest.mark.parametrize("place", [0, 1])
def test_a_deleted_row_leaves_the_total_and_an_inserted_one_is_noticed(office, tmp_path, place):
    rows, answers = plant(3), ["read", ["Q_dot", "verdict"]]
    deleted, inserted = in_calc(
        office,
        *(["open", filled(tmp_path / "list.xlsx", rows)], ["recalculate"]),
        *(["delete_row", "Lines", TOP + place], answers),
        *(["insert_row", "Lines", TOP + place], ["type", {f"Lines.C{TOP + place}": "DN50"}], answers),
    )
    assert deleted[0] == approx(sum(row.loss() for row in rows) - rows[place].loss(), rel=1e-5)
    assert inserted[0] == "#N/A" and "a row that was inserted" in inserted[1]


def test_libreoffice_totals_a_full_list_that_has_no_saved_values(office, tmp_path):
    rows = plant()
    openpyxl.load_workbook(filled(tmp_path / "list.xlsx", rows)).save(tmp_path / "bare.xlsx")
    (seen,) = in_calc(office, ["open", tmp_path / "bare.xlsx"], ["read", ["Q_dot", "N_rows"]])
    assert seen == [approx(sum(row.loss() for row in rows), rel=1e-5), "200 of 200"]


def test_libreoffice_gives_each_bad_row_the_same_reason(office, tmp_path):
    path = filled(tmp_path / "list.xlsx", [row for row, _, _ in FAULTY])
    places = [f"Lines.{column}{TOP + place}" for place in range(len(FAULTY)) for column in "QR"]
    (seen,) = in_calc(office, ["open", path], ["recalculate"], ["read", places])
    assert seen[::2] == [status for _, status, _ in FAULTY]
    assert [part for (_, _, part), reason in zip(FAULTY, seen[1::2], strict=True) if part not in reason] == []


def test_a_portable_copy_follows_a_change_or_says_that_it_cannot(tmp_path):
    copy = portable(LIST, tmp_path / "copy.xlsx")
    added = [f"Lines!{column}20={value}" for column, value in zip("BCDEFGH", Row(), strict=False)]
    changes = {"live": [f"Lines!F{TOP + 3}=60"], "weather": ["V=9"], "rows": [*added, "Insulation!I5=0.03"]}
    files = [changed(copy, tmp_path / f"{name}.xlsx", settings) for name, settings in changes.items()]
    saved = saved_again(new_office(tmp_path / "profile"), files)
    books = {name: openpyxl.load_workbook(path, data_only=True) for name, path in saved.items()}

    condensate = Row(length=150, T_in=95, thickness=60, emissivity=0.2)
    assert books["live"]["Lines"][f"L{TOP + 3}"].value == approx(condensate.loss(), rel=1e-3)
    for name, row in (("weather", TOP), ("rows", TOP), ("rows", 20)):  # the first row names a material
        book = books[name]
        *results, status, reason = (cell.value for cell in book["Lines"][row][11:18])
        assert (named_cell(book, "Q_dot").value, named_cell(book, "xlc_list_total").value) == ("#N/A", "no total")
        assert not [value for value in results if isinstance(value, int | float)]
        assert status in ("ERROR", "INVALID")
        assert "portable copy" in (book["Insulation"]["P5"].value if "sheet Insulation" in reason else reason)
        assert named_cell(book, "verdict").value.startswith("INVALID: There is no total")


def test_the_heads_and_the_verdict_are_on_every_printed_page():
    book = openpyxl.load_workbook(LIST)
    assert book["Lines"].print_title_rows == f"$1:${TOP - 1}"
    assert named_cell(book, "xlc_list_verdict").row < TOP
    assert book["Lines"].print_area == f"'Lines'!$A$1:$R${TOP + ROWS - 1}"
