"""Each command prints what docs/commands.md says, and exits with the code that it gives."""

import re
import shutil
import zipfile

import openpyxl
import pytest

from tests.support import WORKBOOKS, make_book, saved_values
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.hosts import health
from xlconvect.hosts.excel import setup as excel
from xlconvect.hosts.libreoffice import setup as libreoffice


class TestEval:
    def test_each_formula_gets_a_line(self, cli):
        assert cli("eval", '=CD_SPHERE(0.5,"stokes")', "=2*3") == (0, "48\n6\n", "")

    def test_an_array_is_printed_as_a_table(self, cli):
        assert cli("eval", "={1,2;300,4}").out == "1    2\n300  4\n"

    def test_an_error_value_exits_with_1_and_its_reason_goes_to_stderr(self, cli):
        done = cli("eval", '=CD_SPHERE(100,"stokes")', "=1")
        assert (done.code, done.out) == (1, "#NUM!\n1\n")
        assert done.err.startswith("OUTSIDE: Re = 100")

    def test_a_note_is_not_a_failure(self, cli):
        done = cli("eval", '=CD_SPHERE(1.02,"stokes")')
        assert (done.code, done.out) == (0, "23.5294\n")
        assert done.err.startswith("NOTE: ")

    def test_json(self, cli):
        formula = '=CD_SPHERE(0.5,"stokes")'
        assert cli("eval", formula, "--json").json == [{"formula": formula, "value": 48, "status": "OK", "reason": ""}]

    def test_json_gives_the_worst_status_of_a_formulas_calls(self, cli):
        (answer,) = cli("eval", '=CD_SPHERE(0.5,"stokes")+CD_SPHERE(100,"stokes")', "--json").json
        assert (answer["value"], answer["status"]) == ("#NUM!", "OUTSIDE")


class TestFunctions:
    def test_the_list_has_every_function(self, cli):
        listed = [line.split()[0] for line in cli("functions").out.splitlines() if line.startswith("  ")]
        assert sorted(listed) == sorted(CATALOGUE)

    @pytest.mark.parametrize("typed", ["CD_SPHERE", "cd_sphere", "=CD_SPHERE("])
    def test_one_function_is_explained_however_it_is_typed(self, cli, typed):
        done = cli("functions", typed)
        assert done.out.startswith("CD_SPHERE(Re") and "Cd = 24/Re" in done.out

    @pytest.mark.parametrize(("word", "example"), [("fluids", "seawater"), ("UNITS", "psig")])
    def test_fluids_and_units_are_listed(self, cli, word, example):
        assert example in cli("functions", word).out

    def test_a_misspelt_name_is_refused_with_the_nearest_first(self, cli):
        assert cli("functions", "CD_SPHEER").refused("Use one of: CD_SPHERE,")


class TestNew:
    def test_the_list_has_every_shipped_workbook(self, cli):
        listed = {line.split()[0] for line in cli("new").out.splitlines()}
        assert listed == {path.stem for path in WORKBOOKS} | {"library"}

    def test_the_file_is_named_after_the_template_and_is_already_calculated(self, cli, folder):
        assert cli("new", "Rough Plate Ratio") == (0, "Wrote rough-plate-ratio.xlsx\n", "")
        assert "OK: every check passes." in saved_values(folder / "rough-plate-ratio.xlsx").values()

    @pytest.mark.parametrize(
        ("args", "cause"), [(["chp"], "Use one of: chip,"), (["-o", "a.xlsx"], "name the template")]
    )
    def test_nothing_is_written_without_a_known_template(self, cli, folder, args, cause):
        assert cli("new", *args).refused(cause)
        assert not list(folder.iterdir())


class TestCalc:
    def test_the_names_are_printed_and_the_file_is_left_alone(self, cli, book):
        before = book.read_bytes()
        done = cli("calc", book)
        assert (done.code, sorted(done.out.splitlines())) == (0, ["Re_D = 0.5", "drag = 48"])
        assert book.read_bytes() == before

    @pytest.mark.parametrize("setting", ["Re_D=0.25", "S!A1=0.25"])
    def test_an_input_is_set_by_name_or_by_cell(self, cli, book, setting):
        answer = cli("calc", book, "--set", setting, "--json").json
        assert answer == {"names": {"Re_D": 0.25, "drag": 96}, "errors": [], "not_calculated": [], "replaced": []}

    def test_the_copy_has_the_input_and_its_result(self, cli, book):
        cli("calc", book, "--set", "Re_D=0.25", "-o", "copy.xlsx")
        assert saved_values("copy.xlsx") == {"S!A1": 0.25, "S!A2": 96}

    def test_an_error_value_exits_with_1_and_is_printed_with_its_reason(self, cli, bad_book):
        done = cli("calc", bad_book)
        assert done.code == 1 and done.out.startswith("S!A1: #NUM!") and "Re = 100" in done.out

    def test_a_long_list_of_errors_is_cut_short_but_for_json(self, cli, folder):
        book = make_book(folder / "b.xlsx", {f"A{row}": "=1/0" for row in range(1, 46)})
        lines = cli("calc", book).out.splitlines()
        assert (len(lines), lines[-1]) == (41, "… and 5 more; --json lists all")
        assert len(cli("calc", book, "--json").json["errors"]) == 45

    def test_a_calc_sheet_gives_each_cause_of_its_errors_once(self, cli):
        cli("new", "pipe", "-o", "pipe.xlsx")
        lines = [line for line in cli("calc", "pipe.xlsx", "--set", "t_ins=25").out.splitlines() if ": #NUM! " in line]
        counted = sum(1 + int(re.search(r"\(and (\d+) more\)", line)[1]) for line in lines)
        assert len(lines) == 2 and all("(t_ins) is above 2 m" in line and "comes from" not in line for line in lines)
        assert counted == len(cli("calc", "pipe.xlsx", "--set", "t_ins=25", "--json").json["errors"]) > 40

    def test_a_workbook_with_no_names_says_what_was_done(self, cli, folder):
        done = cli("calc", make_book(folder / "b.xlsx", {"A1": "=1+1", "A2": "=A1*2"}))
        assert (done.code, done.out) == (0, "") and "Formulas calculated: 2." in done.err


class TestAudit:
    def test_a_warning_exits_with_0_and_an_error_with_1(self, cli, book, bad_book):
        warned, failed = cli("audit", book, "--json"), cli("audit", bad_book, "--json")
        assert (warned.code, warned.json[0]["verdict"]["level"]) == (0, "warning")  # it has no saved values
        assert (failed.code, failed.json[0]["verdict"]["level"]) == (1, "error")

    def test_json_has_the_documented_keys(self, cli, bad_book):
        (audit,) = cli("audit", bad_book, "--json").json
        keys = "file sha256 versions formulas inputs calls steps verdict coverage findings"
        assert audit.keys() >= set(keys.split())
        assert audit["findings"][0].keys() >= {"kind", "severity", "cell", "message", "also"}

    def test_a_folder_is_searched_with_its_subfolders_but_not_its_lock_files(self, cli, book, folder):
        (folder / "old").mkdir()
        for name in ("old/drag.XLSX", "~$drag.xlsx", "notes.txt"):
            shutil.copy(book, folder / name)
        audited = [audit["file"] for audit in cli("audit", folder, "--json").json]
        assert audited == [str(book), str(folder / "old/drag.XLSX")]

    def test_an_empty_folder_is_refused(self, cli, folder):
        assert cli("audit", folder).refused("no workbooks")

    def test_an_unreadable_file_exits_with_2_but_does_not_stop_the_others(self, cli, bad_book, folder):
        (folder / "a.xlsx").write_text("not a workbook")
        done = cli("audit", "a.xlsx", bad_book, "--json")
        assert (done.code, ["error" in audit for audit in done.json]) == (2, [True, False])

    def test_against_prints_the_edit_and_its_effect(self, cli, book):
        cli("calc", book, "--set", "Re_D=0.25", "-o", "new.xlsx")
        printed = cli("audit", "new.xlsx", "--against", book).out
        assert "0.5 → 0.25" in printed and "48 → 96 (+100.0%)" in printed

    @pytest.mark.parametrize(
        ("args", "cause"),
        [
            ("drag.xlsx bad.xlsx --against bad.xlsx", "--against takes one workbook"),
            (". --annotate notes.xlsx", "--annotate takes one workbook"),
            ("drag.xlsx --against drag.xlsx", "the workbook itself"),
            ("drag.xlsx --against gone.xlsx", "--against gone.xlsx"),
            ("drag.xlsx --annotate notes.html", "--annotate writes a workbook"),
            ("drag.xlsx --annotate notes.xlsx --html notes.xlsx", "the same file"),
        ],
    )
    def test_options_that_do_not_fit_are_refused(self, cli, book, bad_book, folder, args, cause):
        assert cli("audit", *args.split()).refused(cause)
        assert set(folder.iterdir()) == {book, bad_book}


class TestPortable:
    def test_the_call_becomes_an_ordinary_formula(self, cli, book):
        done = cli("portable", book, "-o", "copy.xlsx")
        assert (done.code, done.out) == (0, "Wrote copy.xlsx. Formulas converted: 1, of which fully live: 1.\n")
        assert "CD_SPHERE" not in openpyxl.load_workbook("copy.xlsx")["S"]["A2"].value
        assert saved_values("copy.xlsx")["S!A2"] == 48

    def test_with_lambda_the_call_stays_and_its_function_is_defined(self, cli, book):
        done = cli("portable", book, "--lambda", "-o", "copy.xlsx")
        assert (done.code, done.out) == (0, "Wrote copy.xlsx. Functions held as LAMBDAs: CD_SPHERE.\n")
        assert "CD_SPHERE" in openpyxl.load_workbook("copy.xlsx").defined_names


class TestInstall:
    def test_to_builds_the_extension_in_a_new_folder(self, cli):
        assert cli("install", "libreoffice", "--to", "new/folder").code == 0
        assert zipfile.is_zipfile("new/folder/xlconvect.oxt")

    @pytest.mark.parametrize(
        ("args", "cause"),
        [
            ("install excel --to here --profile here", "--profile is for LibreOffice"),
            ("uninstall excel --to here --profile here", "--profile is for LibreOffice"),
            ("uninstall libreoffice --to here --profile here", "--to does not apply"),
        ],
    )
    def test_the_other_hosts_option_is_refused(self, cli, folder, args, cause):
        assert cli(*args.split()).refused(cause)
        assert not list(folder.iterdir())


class TestDoctor:
    @pytest.fixture(autouse=True)
    def stand_in_checks(self, monkeypatch):
        monkeypatch.setattr(health, "common_checks", lambda: [health.Check("interpreter", "found")])
        monkeypatch.setattr(excel, "examine", list)
        monkeypatch.setattr(libreoffice, "examine", lambda profile: [])

    def test_checks_that_pass_exit_with_0(self, cli):
        assert cli("doctor") == (0, "ok   interpreter: found\n", "")

    def test_a_failed_check_exits_with_1_and_gives_its_remedy(self, cli, monkeypatch):
        monkeypatch.setattr(excel, "examine", lambda: [health.Check("add-in", "missing", "Install it.")])
        assert cli("doctor") == (1, "ok   interpreter: found\nFAIL add-in: missing\n     Install it.\n", "")
