"""The extension, installed in temporary profiles of two real LibreOffices. Each test starts Calc afresh."""

import json
import os
import shutil
import sys

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx
from scipy.constants import Stefan_Boltzmann
from scipy.optimize import brentq

from tests.office import in_calc, new_office, newer_program_folder, saved_again
from tests.support import (
    FINNED_VALUES,
    HEAT_LOSS,
    LINE_VALUES,
    MIXED,
    REFERENCE,
    ROOT,
    WORKBOOKS,
    close,
    expect,
    make_book,
    run_process,
    saved_values,
)
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import for_json
from xlconvect.hosts.libreoffice import extension, setup
from xlconvect.hosts.libreoffice.zeros import zero_is_valid
from xlconvect.templates import template
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Edit, Patch

VERSIONS = [pytest.param(version, marks=pytest.mark.xdist_group(version)) for version in ("system", "newer")]


@pytest.fixture(scope="module", params=VERSIONS)
def office(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "newer":
            patch.setenv("PATH", str(newer_program_folder()), prepend=os.pathsep)
        made = new_office(tmp_path_factory.mktemp("profile") / "R&D é")
        setup.install(profile=made.profile)
    return made


@pytest.fixture(scope="module")
def recalculated(office, tmp_path_factory):
    """The templates after Calc has worked them out from wrong saved values."""
    folder = tmp_path_factory.mktemp("spoiled")
    for path in WORKBOOKS:
        patch = Patch(open_book(path))
        patch.cells = dict.fromkeys(patch.book.formulas, Edit(-1.0))
        (folder / path.name).write_bytes(patch.saved(".xlsx"))
    return saved_again(office, list(folder.iterdir()))


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
def test_template(recalculated, cli, path):
    assert saved_values(recalculated[path.stem]) == {cell: close(value) for cell, value in saved_values(path).items()}
    assert [f for f in cli("audit", recalculated[path.stem], "--json").json[0]["findings"] if f["kind"] != "note"] == []


def test_reference_values(office, tmp_path):
    cases = [case for case in REFERENCE if case["formula"] != "=NU_PLATE(TRUE,0.7)"]  # in Calc, TRUE is the number 1
    book = make_book(tmp_path / "reference.xlsx", {f"A{row}": case["formula"] for row, case in enumerate(cases, 1)})
    assert list(saved_values(saved_again(office, [book])["reference"]).values()) == list(map(expect, cases))


def surface(T_surr, q_in=100):
    """T_SURFACE(10,20,q_in,0.9,T_surr), from its balance."""

    def surplus(T):
        return q_in - 10 * (T - 20) - 0.9 * Stefan_Boltzmann * ((T + 273.15) ** 4 - (T_surr + 273.15) ** 4)

    return approx(brentq(surplus, -50, 100))


# Column Z is blank, and Y1 is 0.
RULES = {
    "=T_FILM(Z1,10)": "#VALUE!",
    "=T_FILM(Y1,10)": 5,
    "=NU_PLATE(1e6,0.7,Z1,Z1,Z1,Z1)": approx(MIXED),
    "=NU_PLATE(1e6,0.7,,)": approx(MIXED),
    '=NU_CYLINDER(1e4,1,"zukauskas",0)': "#NUM!",
    '=NU_CYLINDER(1e4,1,"zukauskas",)': approx(0.26 * 1e4**0.6),
    "=ISERROR(CD_SPHERE(0))*7": 7,
    '=IF(CONV_CHECK("NU_PLATE",1e6,100,,,,TRUE)=CONV_CHECK("NU_PLATE",1e6,100,"","","",TRUE),1,2)': 1,
    "=T_SURFACE(10,20,,,,0.1,0)": approx(10),
    "=T_SURFACE(10,20,0,0.9,,0.1,20)": approx(20),
    "=T_SURFACE(10,20,100,0.9,)": surface(20),
    "=T_SURFACE(10,20,100,0.9, )": surface(20),
    "=T_SURFACE(10,20,100,0.9,Z1)": surface(20),
    "=T_SURFACE(10,20,100,0.9,0)": surface(0),
    "=IFERROR(T_SURFACE(10,20,SUM(50,,50),0.9,Y1),-1)": surface(0),
    '=CONV_UNITS(0,"°C","°F")': approx(32),
    '=FLUID_PROP(FLUID_DEFINE({0;40},{900;880},0.1,0.15,2000),"rho",10)': approx(895),
    "=NU_POWER_LAW(100,8,1,0.5,Z1)": approx(20),
    "=NU_POWER_LAW(100,8,1,0.5,0)": approx(10),
    '=IF(FLOW_REGIME("plate",1E6)="turbulent",1,2)': 1,
    '=IF(INDEX(CONV_COMPARE("LMTD",30,30),1,1)="standard",1,2)': 1,
    '=INDEX(CONV_COMPARE("T_SURFACE",10,20,0,0.9,,0.1,20),1,2)': approx(20),
}
FINS = "fins staggered; D 0.01; S_T 0.025; S_L 0.022; t 0.0002; pitch 0.002; k 205; in m and W/(m·K)"
# A call with every argument given, for each function in which an optional one can be 0.
FULL_CALLS = {
    "NU_POWER_LAW": [100, 8, 1, 0.5, 0.4],
    "T_SURFACE": [10, 20, 100, 0.9, 5, 0.1, 60],
    "H_COMBINED": [10, 6, 4, 1],
    "CYLINDER_LOSS": ["air", 3, 0.1, 1, 15, 0.8, 150, 0.02, 0.05, "Q", 0.01, 50, 5, 60, "churchill-bernstein"],
    "SPHERE_LOSS": ["air", 3, 0.1, 15, 0.8, 150, 0.02, 0.05, "Q", 0.01, 50, 5, "whitaker"],
    "PLATE_LOSS": ["air", 3, 1, 1, "up", 15, 0.8, 150, 0.02, 0.05, "Q", 0.01, 50, 5, "turbulent"],
    "VERTICAL_CYLINDER_LOSS": ["air", 3, 2, 3, 15, 0.8, 150, 0.02, 0.05, "Q", 0.01, 50, 5, "churchill-bernstein"],
    "CYLINDER_INSULATION": ["air", 3, 0.1, 1, 15, 0.8, -40, 0.05, 10, 60, 5],
    "LINE_LOSS": ["air", 3, 0.1, 50, 15, 0.8, 80, "water", 2, 0.004, 45, 0.02, 0.05, "Q", 3e5, 5e-5, 5],
    "LINE_COOLDOWN": ["air", 3, 0.1, 15, 0.8, 80, 40, "water", 0.004, 0.02, 0.05, 3e5, 5],
    "TUBE_FLOW": ["water", 0.3, 0.025, 5, 20, 80, "dP", "vdi", 0.001, 5e-5],
    "F_TUBE": [1e5, "churchill", 0.001],
    "FINNED_FLOW": ["air", 2.5, FINS, 2, 24, 0.9, 5, 70, "Q", "wang", 0.001],
    "COIL_FLOW": ["air", 2.5, FINS, 2, 24, 0.9, 5, "water", 0.35, 70, 0.009, 380, 8, "Q", "wang", 2e-4, 3e-4],
    "PLATE_SINK": ["air", 0.005, 0.06, 0.08, 0.03, 0.001, 16, 200, 30, 60, "R", 0.005, 0.0009],
    "PIN_SINK": ["air", 0.008, "staggered", 0.06, 0.06, 0.03, 0.003, 9, 9, 200, 25, 50, "R", "esdu", 0.005, 0.0009],
}


def zeros_skips_and_blanks():
    """Each such argument as 0, skipped and blank, with what the function gives where nothing is hidden from it."""
    cases = {}
    for name, entry in CATALOGUE.items():
        for position, param in enumerate(entry.params.values()):
            for text, meant in {"0": 0, "Y1": 0, "": None, "Z1": None}.items() if zero_is_valid(param) else ():
                texts, values = (
                    [json.dumps(arg, ensure_ascii=False) for arg in FULL_CALLS[name]],
                    list(FULL_CALLS[name]),
                )
                texts[position], values[position] = text, meant
                cases[f"={name}({','.join(texts)})"] = close(for_json(entry.value(values)))
    return cases


@pytest.mark.parametrize("way", ["type", "enter", "load"])
def test_formulas_keep_their_values_through_saving_and_loading(office, tmp_path, way):
    expected = {case["formula"]: expect(case) for case in HEAT_LOSS + LINE_VALUES + FINNED_VALUES}
    expected |= RULES | zeros_skips_and_blanks()
    cells = {f"A{row}": formula for row, formula in enumerate(expected, 1)}
    if way == "load":
        steps = [["open", make_book(tmp_path / "given.xlsx", {"Y1": 0} | cells)]]
    else:
        steps = [["open"], ["enter", {"Y1": 0}], [way, cells]]
    read = ["read", list(cells)]
    steps += [read, ["save", tmp_path / "saved.xlsx"], read, ["open", tmp_path / "saved.xlsx"], read]
    steps += [["save", tmp_path / "saved.ods"], ["open", tmp_path / "saved.ods"], ["recalculate"], read]
    assert [dict(zip(expected, seen, strict=True)) for seen in in_calc(office, *steps)] == [expected] * 4
    saved = openpyxl.load_workbook(tmp_path / "saved.xlsx", data_only=True).active
    assert {formula: saved[a1].value for a1, formula in cells.items()} == expected
    texts = [cell.value for cell in openpyxl.load_workbook(tmp_path / "saved.xlsx").active["A"]]
    assert [text.partition("(")[0] for text in texts] == [formula.partition("(")[0] for formula in expected]


@pytest.mark.parametrize("state", ["plain", "read-only", "protected"])
def test_arrays_and_names(office, tmp_path, state):
    cells = {"A1": "=T_SURFACE(10,20,100,0.9,)", "A2": "=named", "A3": "=T_SURFACE(10,20,100,0.9,Z1)"}
    cells |= {"C1": 0.5, "C3": -1, "D1": ArrayFormula("D1:D3", "=CD_SPHERE(C1:C3)")}
    cells |= {"E1": ArrayFormula("E1:E2", "=T_SURFACE(10,20,{100;200},0.9,)")}
    names = {"named": "T_SURFACE(10,20,100,0.9,)"}
    book = make_book(
        tmp_path / "rules.xlsx",
        cells,
        names,
        lambda book: setattr(book.active.protection, "sheet", state == "protected"),
    )
    values = saved_values(saved_again(office, [book])["rules"])
    expected = dict.fromkeys(["A1", "A2", "A3", "E1"], surface(20)) | {"E2": surface(20, 200)}
    expected |= {"D1": 48, "D2": "#VALUE!", "D3": "#NUM!"}
    if state == "protected":  # the skip in the array cannot be written out
        expected |= {"E1": "#VALUE!", "E2": "#VALUE!"}
    assert {a1: values[f"S!{a1}"] for a1 in expected} == expected
    steps = ["open", book, state == "read-only"], ["read", list(expected)], ["modified"]
    assert in_calc(office, *steps) == [list(expected.values()), False]


DESIGN_SHEETS = [name for name in template.names() if not template.load(name).source]


@pytest.mark.parametrize("name", DESIGN_SHEETS)
def test_a_design_sheet_follows_its_inputs_under_every_method(office, cli, tmp_path, name):
    inputs, path = (
        {each.name: each for each in template.load(name).inputs},
        shutil.copy(ROOT / f"workbooks/{name}.xlsx", tmp_path),
    )
    methods = [{each: word} for each in inputs if "method" in each for word in inputs[each].choices] or [{}]
    steps, expected = [["open", path]], []
    for number, method in enumerate(methods):
        usual = {each: inputs[each].value for each in inputs if "method" in each}
        scaled = "V" if "V" in inputs else "Q_dot"
        changes = usual | method | {scaled: inputs[scaled].value * (1.1 + number / 10)}
        results = cli("calc", path, "--json", *(f"--set={key}={value}" for key, value in changes.items())).json["names"]
        single = {key: close(value) for key, value in results.items() if not isinstance(value, list | None)}
        steps += [["enter", changes], ["read", list(single)]]
        expected.append(single)
    seen = in_calc(office, *steps)
    assert [dict(zip(names, values, strict=True)) for names, values in zip(expected, seen, strict=True)] == expected


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("line", {"T_in": 6, "T_inf": 30, "t_ins": 0, "T_end": 29, "q_max": 5}),
        ("line", {"T_safe_entered": "", "RH": "", "V_calm_entered": "", "T_end_entered": "", "D_entered": 114.3}),
        ("coil", {"T_in_i": 7, "RH": 0.7, "passes": 2, "V": 1.2}),
        ("coil", {"D_fin_entered": "", "D_entered": 12.7, "D_i_entered": 11.7, "S_T_entered": 31, "S_L_entered": 27}),
        ("heat-sink", {"fins": "pins", "flows_in": "cfm", "p_2": 45, "t_fin_entered": "", "W_source_entered": ""}),
        ("heat-sink", {"supply": "given flow", "flow_set_entered": 12, "flow_3": "", "N_fins": 20}),
        ("tank", {"t_roof": 0, "eps_roof": 0.9, "V": 0, "D_entered": 2500}),
        ("pipe", {"L_entered": 3, "D_entered": 0.2}),  # its charts must not interrupt the calculation
    ],
)
def test_a_sheet_follows_several_changes_at_once(office, cli, tmp_path, name, changes):
    path = shutil.copy(ROOT / f"workbooks/{name}.xlsx", tmp_path)
    results = cli("calc", path, "--json", *(f"--set={key}={value}" for key, value in changes.items())).json["names"]
    expected = {key: close(results[key]) for key in [*template.load(name).answer, "verdict"]}
    (seen,) = in_calc(office, ["open", path], ["enter", changes], ["read", list(expected)])
    assert dict(zip(expected, seen, strict=True)) == expected


def test_a_sheet_inserted_from_a_file(office, tmp_path):
    book = make_book(tmp_path / "other.xlsx", {"A1": "=T_SURFACE(10,20,100,0.9,)"})
    assert in_calc(office, ["open"], ["insert_sheet", book], ["recalculate"], ["read", ["A1"]]) == [[surface(20)]]


def test_an_iterated_loop(office):
    loop = {"A1": "=20+H_FROM_NU(A2+10,4,1)", "A2": "=A1"}  # x = 20 + (x + 10) / 4
    seen = in_calc(office, ["open"], ["iterate"], ["enter", {"A2": 5}], ["type", loop], ["read", ["A1"]])
    assert seen == [[approx(30, abs=1e-3)]]  # Calc stops at a change of 0.001


def test_a_session_of_typing(office, tmp_path):
    typed, wizard, sockets, after_its_worker_died, undone = in_calc(
        office,
        ["open"],
        ["enter", {"B1": 0.5, "B2": 0.5, "A1": "=CD_SPHERE(B1)", "D1:D2": "=CD_SPHERE(B1:B2)"}],
        ["read", ["A1", "D2"]],
        ["wizard"],
        ["sockets"],
        ["kill_worker"],
        ["enter", {"B1": 1}],
        ["read", ["A1"]],
        ["type", {"B2": "=T_FILM(0,10)"}],
        ["undo"],
        ["read", ["B2"]],
        ["save", tmp_path / "typed.xlsx"],
    )
    assert all(all(wizard[name]) for name in CATALOGUE)
    assert "m/s" in wizard["REYNOLDS"][1]
    assert (typed, sockets, after_its_worker_died, undone) == ([48, 48], [], [24], [0.5])
    sheet = openpyxl.load_workbook(tmp_path / "typed.xlsx").active
    assert (sheet["A1"].value, sheet["D1"].value.text) == ("=CD_SPHERE(B1)", "=CD_SPHERE(B1:B2)")


def test_one_bad_call_does_not_end_the_worker():
    requests = [
        '["NO_SUCH", [], "direct"]',
        "not JSON",
        '["CD_SPHERE", [[[]]], "basic"]',
        '["CD_SPHERE", [0.5], false]',
    ]
    done = run_process("-m", "xlconvect.hosts.libreoffice.worker", input="\n".join(requests))
    first, second, _, last = map(json.loads, done.stdout.splitlines())
    assert (first, second, last) == ([[{"error": "#VALUE!"}]], [[{"error": "#VALUE!"}]], [[48]])


def test_a_call_that_crashes_the_worker_spoils_no_other(tmp_path, monkeypatch):
    crashing = "import os; from xlconvect.hosts.libreoffice import worker; answer = worker.answer; "
    crashing += "worker.answer = lambda line: os._exit(1) if b'LMTD' in line else answer(line); worker.main()"
    monkeypatch.setattr(extension, "command", lambda: [sys.executable, "-c", crashing])
    office = new_office(tmp_path / "profile")
    setup.install(profile=office.profile)
    steps = ["enter", {"A1": "=LMTD(30,30)"}], ["read", ["A1"]], ["enter", {"A2": "=CD_SPHERE(0.5)"}], ["read", ["A2"]]
    assert in_calc(office, ["open"], *steps) == [["#N/A"], [48]]


def test_install_doctor_upgrade_and_uninstall(cli, tmp_path, monkeypatch):
    office = new_office(tmp_path / "profile")
    office.run("soffice", "--headless", "--terminate_after_init")
    library, profile = office.profile / "user/basic/Standard", ("--profile", office.profile)

    def macros():
        return {path.name: path.read_bytes() for path in library.iterdir()}

    before = macros()
    with monkeypatch.context() as moved:
        moved.setattr(extension, "command", lambda: [str(tmp_path / "a Python that has gone")])
        assert cli("install", "libreoffice", *profile).code == 0
    broken = cli("doctor", *profile)
    assert (broken.code, "out of date" in broken.out, "#N/A" in broken.out) == (1, True, True)
    assert cli("install", "libreoffice", *profile).code == 0
    assert "ok   Calc: =CONV_VERSION() shows xlconvect" in cli("doctor", *profile).out
    office.unopkg("remove", extension.IDENTIFIER)  # the forwarders alone must give an error, not an empty cell
    assert "shows #N/A" in cli("doctor", *profile).out
    (office.profile / ".lock").touch()
    assert cli("uninstall", "libreoffice", *profile).refused("close it")
    (office.profile / ".lock").unlink()
    assert cli("uninstall", "libreoffice", *profile).out == "Removed the extension.\n"
    assert cli("uninstall", "libreoffice", *profile).out == "Nothing to remove.\n"
    assert macros() == before
