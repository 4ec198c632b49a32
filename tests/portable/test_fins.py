"""The text of FINS_DEFINE is written and read by formulas, in portable copies and in the library."""

import random

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

import xlconvect as x
from tests.office import new_office, saved_again
from tests.support import LIBRARY, close, make_book, saved_values
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.portable.converting import make_portable
from xlconvect.portable.library.support import unsupported_reason
from xlconvect.xlsx.loading import open_book

from .engines import Formulon
from .support import like_the_product, portable
from .test_library import formula
from .test_native_formulas import Portable

CIRCULAR = ["staggered", 0.0254, 0.0635, 0.055, 0.0004, 0.00254, 205.0, 0.05715]
PLATES = ["staggered", 0.0098, 0.0254, 0.022, 9e-5, 0.0021, 205.0, None]
TEXT = x.FINS_DEFINE(*PLATES)
BANKS = [
    CIRCULAR,
    PLATES,
    ["In line", *CIRCULAR[1:3], 0.06, *CIRCULAR[4:]],
    ["inline", *PLATES[1:]],
    [*PLATES[:4], 1.25e-4, 0.00211666666666667, 385.5, None],
    [*CIRCULAR[:7], 0.07],  # the fins overlap
    [*PLATES[:4], 0.003, *PLATES[5:]],  # they leave no space
    [*PLATES[:6], 0.2, None],  # that k is unusual
    ["diagonal", *PLATES[1:]],
    [PLATES[0], None, *PLATES[2:]],
]
SPOILED = [
    TEXT[:-9],
    TEXT.replace("0.0098", "0,0098"),
    TEXT.replace("0.0098", "0.03"),
    f"{TEXT}; D_fin 0.02",
    3.0,
    None,
]


def calls():
    rng = random.Random(6)
    yield from (("FINS_DEFINE", bank) for bank in BANKS)
    for text in [*(x.FINS_DEFINE(*bank) for bank in BANKS[:5]), f" {TEXT} "]:
        for name, others in {"NU_FINNED": [0.71], "DP_FINNED": [1.2, 4.0]}.items():
            for method in (None, *CATALOGUE[name].function.methods):
                Re, rows = rng.choice([200.0, 6000.0, 9000.0, 15000.0]), rng.choice([1.0, 3.0, 4.0, 5.0, 8.0])
                yield name, [Re, *others, text, rows, method, rng.random() < 0.5]
    yield from (("NU_FINNED", [2500.0, 0.71, text, 3.0, None, None]) for text in SPOILED)


def assert_like_the_product(name, args, value, check):
    assert value == like_the_product(CATALOGUE[name], args, 1e-9), (name, args)
    assert check.startswith(CATALOGUE[name].verdict(args).status.name), (name, args)


@pytest.mark.xdist_group("library")
def test_the_library(tmp_path):
    engine = Formulon(LIBRARY, tmp_path / "library.xlsx")
    for name, args in calls():
        value, check = engine.value(formula(name, args)), engine.value(formula("CONV_CHECK", [name, *args]))
        assert_like_the_product(name, args, value, check)
    inner = formula("FINS_DEFINE", [*CIRCULAR[:7], 0.07])[1:]
    assert engine.value(f"=NU_FINNED(8000,0.71,{inner},4)") == "#NUM!"
    assert unsupported_reason("NU_FINNED", [2500.0, 0.71, TEXT, 3.0]) == unsupported_reason("FINS_DEFINE", PLATES) == ""
    assert unsupported_reason("FINS_DEFINE", [*PLATES[:5], 0.0254 / 12, 205.0]) == "so many digits"


@pytest.mark.xdist_group("portable")
def test_a_copy_answers_new_fins_in_libreoffice(tmp_path):
    first = {"FINS_DEFINE": [*PLATES[:6], 200.0, None], "NU_FINNED": [2500.0, 0.71, TEXT, 3.0, None, None]}
    first["DP_FINNED"] = [2500.0, 1.2, 4.0, TEXT, 3.0, None, None]
    cells, later, chosen = {}, {}, list(calls())
    for row, (name, args) in enumerate(chosen, 1):
        addresses = [f"{get_column_letter(column + 3)}{row}" for column in range(len(args))]
        cells |= dict(zip(addresses, first[name], strict=True))
        cells[f"A{row}"] = f"={name}({','.join(addresses)})"
        cells[f"B{row}"] = f'=CONV_CHECK("{name}",{",".join(addresses)})'
        later |= dict(zip(addresses, args, strict=True))
    book = openpyxl.load_workbook(portable(make_book(tmp_path / "b.xlsx", cells), tmp_path / "copy.xlsx"))
    assert {cell.value for cell in book["Portable notes"]["B"][4:]} == {"live"}
    for address, value in later.items():
        book["S"][address] = value
    book.save(tmp_path / "new.xlsx")
    values = saved_values(saved_again(new_office(tmp_path / "profile"), [tmp_path / "new.xlsx"])["new"])
    for row, (name, args) in enumerate(chosen, 1):
        assert_like_the_product(name, args, values[f"S!A{row}"], values[f"S!B{row}"])


def test_what_follows_a_changed_pitch_and_what_says_that_it_cannot(tmp_path):
    cells = {"A1": 0.0021, "A2": 2500, "A3": 4000, "B1": '=FINS_DEFINE("staggered",0.0098,0.0254,0.022,9E-05,A1,205)'}
    cells |= {"B2": "=NU_FINNED(A2,0.71,B1,3)", "B3": "=SUM(DP_FINNED(A2:A3,1.2,4,B1,3))"}
    copy = Portable(tmp_path / "b.xlsx", cells | {"B4": '=FINNED_FLOW("air",2.5,B1,2,24,0.9,5,70,"Q")'})
    assert copy.states == ["live", "live", "partly live", "frozen (FINNED_FLOW)"]
    dP, Q = sum(x.DP_FINNED([2500, 5000], 1.2, 4, TEXT, 3)), x.FINNED_FLOW("air", 2.5, TEXT, 2, 24, 0.9, 5, 70, "Q")
    assert list(map(copy.after(A3=5000), ["B3", "B4"])) == [close(dP), close(Q)]
    wider = x.FINS_DEFINE(*PLATES[:5], 0.003, 205)
    expected = [wider, close(x.NU_FINNED(2500, 0.71, wider, 3)), "#N/A", "#N/A"]
    assert list(map(copy.after(A1=0.003), ["B1", "B2", "B3", "B4"])) == expected
    assert list(map(copy.after(A1=5e-5), ["B1", "B2"])) == ["#NUM!", "#NUM!"]


def test_the_problems_of_coils_are_frozen(tmp_path):
    cells = {"A1": 2.5, "A2": TEXT, "B1": '=COIL_FLOW("air",A1,A2,2,24,0.9,5,"water",0.35,70,0.0089,380,8,"Q")'}
    cells["B2"] = '=BANK_TEMP("air",A1,"staggered",0.021,0.028,0.026,12,6,0.07,35,129)'
    copy = make_portable(open_book(make_book(tmp_path / "b.xlsx", cells)), ".xlsx", lambdas=True)
    assert ([each.result.frozen for each in copy.converted], copy.warnings) == ([["COIL_FLOW"], ["BANK_TEMP"]], [])
