"""PIPE_SIZE gives the real dimensions of steel pipe from its nominal size. The table beside this module is in mm."""

import csv
import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from importlib import resources
from typing import NamedTuple

from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import VALUE, ConvectError, Outcome
from xlconvect.equations.quantity import Kind, Quantity, choice
from xlconvect.words import excerpt

from .declaring import Procedure

_NUMBERED_SCHEDULES = ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160")
SCHEDULES = (*_NUMBERED_SCHEDULES, "STD", "XS", "XXS", "5S", "10S", "40S", "80S")
_HOW_TO_WRITE = 'Write it as "DN100", "NPS 4", "4 in" or "1-1/4".'
_SIZE = re.compile(
    r"""(?:(?P<prefix>dn|nps|ips|nb)[ :._-]*)?
    (?:(?:(?P<whole>\d{1,2})[ ._-]+)?(?P<numerator>\d{1,2})/(?P<denominator>[1-9]\d?)|(?P<decimal>\d{0,4}[.,]?\d{1,4}))
    [ -]*(?P<unit>mm|inches|inch|ins?\.?|zoll|"|''|”|“|’’|′′)?\ *(?P<suffix>dn|nps|ips|nb)?""",
    re.VERBOSE,
)
_TWO_SIZES = re.compile(r"(.+?) ?\((.+)\)|(.+?) / (.+)")  # as in 'DN100 (4")' and 'DN100 / 4"'
_SCHEDULE_AFTER = re.compile(r"sch|std|xs")
_LONGEST_SIZE = 40  # letters


class Pipe(NamedTuple):
    NPS: str
    DN: int
    OD: float
    walls: Mapping[str, float]  # by schedule

    @property
    def inches(self) -> Fraction:
        return sum(map(Fraction, self.NPS.split("-")), Fraction(0))


@cache
def pipes() -> list[Pipe]:
    lines = resources.files(__package__).joinpath("pipe-sizes.csv").read_text("utf-8").splitlines()
    return [
        Pipe(row["NPS"], int(row["DN"]), float(row["OD"]), {name: float(row[name]) for name in SCHEDULES if row[name]})
        for row in csv.DictReader(lines)
    ]


def _in_plain_letters(size: str) -> str:
    """Return the size in lower case, with "1¼" written as "1 1/4"."""
    spaced = re.sub("([¼½¾⅛⅜])", r" \1", size)
    plain = unicodedata.normalize("NFKC", spaced).translate(str.maketrans("⁄‐‑–−", "/----"))
    plain = re.sub(r"ø|⌀|\bdia\b\.?", "", plain.lower()).replace("n.b.", "nb").replace("nw", "dn")
    return " ".join(plain.split())


def _number(found: re.Match[str]) -> Fraction:
    if found["decimal"]:
        return Fraction(found["decimal"].replace(",", "."))
    return int(found["whole"] or 0) + Fraction(int(found["numerator"]), int(found["denominator"]))


def pipe_named(size: str) -> Pipe:
    plain = _in_plain_letters(size)
    both = _TWO_SIZES.fullmatch(plain) if len(plain) <= _LONGEST_SIZE else None
    if not both or _SIZE.fullmatch(plain):
        return _pipe_written(plain, size)
    first, second = (_pipe_written(part.strip(), size) for part in both.groups() if part)
    if first is not second:
        raise ConvectError(f"size {excerpt(size)} names two pipes: DN{first.DN} is {first.NPS} in.", VALUE)
    return first


def _pipe_written(plain: str, size: str) -> Pipe:
    """Return the pipe that one size in plain letters names. `size` is what was typed."""
    found = _SIZE.fullmatch(plain) if len(plain) <= _LONGEST_SIZE else None
    if not found:
        apart = " The schedule is the third argument." if _SCHEDULE_AFTER.search(plain) else ""
        raise ConvectError(f"size {excerpt(size)} is not a nominal size. {_HOW_TO_WRITE}{apart}", VALUE)
    if found["numerator"] and int(found["numerator"]) > int(found["denominator"]):
        raise ConvectError(f"size {excerpt(size)} needs a hyphen before its fraction. {_HOW_TO_WRITE}", VALUE)
    marks, number = {found["prefix"], found["unit"], found["suffix"]} - {None}, _number(found)
    is_nominal_bore = "nb" in marks  # it may be in inches or in mm
    is_metric = "dn" in marks or {"nb", "mm"} <= marks
    is_inches = bool(marks - {"dn", "nb", "mm"}) or bool(found["numerator"])
    if is_metric and is_inches:
        raise ConvectError(f"size {excerpt(size)} mixes DN and inches. {_HOW_TO_WRITE}", VALUE)
    if "mm" in marks and not is_metric:
        raise ConvectError(f"size {excerpt(size)} may be a real diameter or a nominal one. {_HOW_TO_WRITE}", VALUE)
    as_inches = [pipe for pipe in pipes() if pipe.inches == number and not is_metric]
    as_DN = [pipe for pipe in pipes() if number == pipe.DN and not is_inches]
    if not (is_metric or is_inches or is_nominal_bore) or (as_inches and as_DN):
        raise ConvectError(f"size {excerpt(size)} does not say whether it is DN or inches. {_HOW_TO_WRITE}", VALUE)
    if not (as_inches or as_DN):
        nearest = _nearest_sizes(number, is_metric)
        raise ConvectError(f"size {excerpt(size)} is not a size of steel pipe. The nearest are {nearest}.", VALUE)
    return (as_inches or as_DN)[0]


def _nearest_sizes(number: Fraction, is_metric: bool) -> str:
    if is_metric:
        return " and ".join(f"DN{pipe.DN}" for pipe in sorted(pipes(), key=lambda pipe: abs(pipe.DN - number))[:2])
    return " and ".join(f"{pipe.NPS} in" for pipe in sorted(pipes(), key=lambda pipe: abs(pipe.inches - number))[:2])


PIPE_SIZE = Procedure(
    "PIPE_SIZE(size, [output], [schedule])",
    Quantity("size", "The dimension asked for", "m"),
    """Outside diameter, wall or bore of steel pipe of a nominal size, from 1/8 to 48 in (DN6 to DN1200).
    The dimensions are those of ASME B36.10 and B36.19. Pipe to other standards may differ: EN's DN65 is 76.1 mm across,
    and its DN125 is 139.7 mm. A number alone is refused, because it may be DN or inches.""",
    Quantity("size", 'Nominal size, such as "DN100", "NPS 4", "4 in" or "1-1/4"', kind=Kind.TEXT),
    choice("output", "Dimension to return", "OD", "wall", "ID"),
    choice("schedule", "Schedule, which wall and ID need", *SCHEDULES).but(omitted="none"),
)


@PIPE_SIZE.only_method("ASME B36.10M and B36.19M; figures from the tables of the fluids library, by Caleb Bell")
def _dimension(arguments: Arguments) -> Outcome:
    pipe, schedule = pipe_named(arguments["size"]), arguments.get("schedule")
    output, made_in = arguments.get("output") or "OD", ", ".join(pipe.walls)
    if schedule is not None and schedule not in pipe.walls:
        raise ConvectError(f"{pipe.NPS} in pipe is not made in schedule {schedule}. Use one of: {made_in}.", VALUE)
    if output == "OD":
        return _in_metres(pipe.OD)
    if schedule is None:
        raise ConvectError(f"{output} needs a schedule. For {pipe.NPS} in pipe, use one of: {made_in}.", VALUE)
    wall = pipe.walls[schedule]
    return _in_metres(wall if output == "wall" else pipe.OD - 2 * wall)


def _in_metres(mm: float) -> Outcome:
    return Outcome(round(mm / 1000, 5))  # the table is to 0.01 mm
