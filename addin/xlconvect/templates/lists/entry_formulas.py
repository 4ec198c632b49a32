"""Build the formulas that read one cell of a list's row, and that say what is wrong with it.

They are written in the names of the row's own cells: `typed_x` is what the user gave, and `x` is its value in SI.
"""

from collections.abc import Iterator

from xlconvect.equations.outcome import Status
from xlconvect.equations.usual import Usual
from xlconvect.literals import quoted
from xlconvect.physics.pipe_sizes import pipes
from xlconvect.templates.input_checks import DOMAINS, Fault, first_that_holds, unusual_sizes
from xlconvect.templates.listing import EntryColumn, EntryKind

from .materials_sheet import DEFINITIONS, MATERIALS
from .materials_sheet import SHEET as MATERIALS_SHEET

NOTHING = '""'
_NO_BREAK_SPACE = quoted("\N{NO-BREAK SPACE}")  # text that is pasted from a web page or a PDF has these
_NO_UNIT = quoted("-")
_MONTHS = quoted("|-Jan|-Feb|-Mar|-Apr|-May|-Jun|-Jul|-Aug|-Sep|-Oct|-Nov|-Dec|")
_HOW_TO_WRITE_A_SIZE = "Write it as DN100, NPS 4, 4 in or 1-1/4"


def typed_name(entry: EntryColumn) -> str:
    return f"typed_{entry.name}"


def size_check_name(entry: EntryColumn) -> str:
    return f"check_{entry.name}"


def unit_name(name: str) -> str:
    """Return the defined name of the cell in which a column's unit is picked."""
    return f"each_{name}_unit"


def trimmed(text: str) -> str:
    return f'TRIM(SUBSTITUTE({text},{_NO_BREAK_SPACE}," "))'


def is_blank(text: str) -> str:
    return f'IFERROR({trimmed(text)}="",FALSE)'


def entry_value(entry: EntryColumn) -> str:
    """Return the formula of the entry's value, which is empty text if it cannot be read."""
    typed = typed_name(entry)
    if entry.kind in (EntryKind.LABEL, EntryKind.PIPE_SIZE):
        return f'IFERROR({trimmed(typed)},"")'
    ways = [(is_blank(typed), entry.if_blank or NOTHING)]
    if entry.kind is EntryKind.CONDUCTIVITY:
        ways.append((_names_a_material(typed), f"INDEX({DEFINITIONS},MATCH({trimmed(typed)},{MATERIALS},0))"))
    # The conversion also reads a number that is stored as text, so a column with no unit has one too.
    source, target = (unit_name(entry.name), quoted(entry.unit)) if entry.unit else (_NO_UNIT, _NO_UNIT)
    return first_that_holds(ways, f'IFERROR(CONV_UNITS({typed},{source},{target}),"")')


def entry_fault(entry: EntryColumn) -> str:
    """Return the formula of the entry's worst fault, as a status and its reason, or of empty text."""
    typed = typed_name(entry)
    blank = _invalid(entry, f"is blank. {entry.blank_hint}".strip())
    faults = [
        (f"ISERROR({typed})", _invalid(entry, "is an error value.")),
        (is_blank(typed), f'IF(ISNUMBER({entry.name}),"",{blank})' if entry.if_blank else blank),
    ]
    faults += _size_faults(entry) if entry.kind is EntryKind.PIPE_SIZE else _number_faults(entry)
    return first_that_holds(faults, NOTHING)


def _invalid(entry: EntryColumn, fault: str) -> str:
    return quoted(f"INVALID: {entry.text} {fault}")


def _names_a_material(typed: str) -> str:
    """MATCH alone would take a star or a question mark for a wildcard."""
    return f'IFERROR(AND({trimmed(typed)}<>"",SUMPRODUCT(--({MATERIALS}={trimmed(typed)}))>0),FALSE)'


def _size_faults(entry: EntryColumn) -> Iterator[Fault]:
    typed, check = typed_name(entry), size_check_name(entry)
    largest_size = max(pipe.DN for pipe in pipes())  # any date since 1904 is a larger number
    date = _invalid(entry, f"has been turned into a date. {_HOW_TO_WRITE_A_SIZE}, in a cell formatted as text.")
    bare = _invalid(entry, f"is a bare number, which may be DN or inches. {_HOW_TO_WRITE_A_SIZE}.")
    yield f"ISNUMBER({typed})", f"IF({typed}>{largest_size},{date},{bare})"
    refusal = f'SUBSTITUTE({check},": size ",{quoted(f": {entry.text} ")})'
    yield f'LEFT({check},2)<>"OK"', f"IF({_reads_as_a_date(entry.name)},{date},{refusal})"


def _reads_as_a_date(text: str) -> str:
    """A list that has been through a text file holds a date as it was shown: 04-Mar, 3/4/2026 or 2026-03-04."""
    has_three_parts = [f'LEN({text})-LEN(SUBSTITUTE({text},"{mark}",""))=2' for mark in "/-."]
    return f'OR({",".join(has_three_parts)},ISNUMBER(FIND("|"&RIGHT({text},4)&"|",{_MONTHS})))'


def _number_faults(entry: EntryColumn) -> Iterator[Fault]:
    typed, value = typed_name(entry), entry.name
    if entry.kind is EntryKind.CONDUCTIVITY:
        spoilt = _invalid(entry, f"names a material whose table is at fault. See the sheet {MATERIALS_SHEET}.")
        unknown = _invalid(entry, f"is neither a number in the column's unit, nor on the sheet {MATERIALS_SHEET}.")
        yield _names_a_material(typed), f'IF({value}="",{spoilt},"")'
        yield f"NOT(ISNUMBER({value}))", unknown
    else:
        in_unit = ", in a unit from the list at the head of its column" if entry.unit else ""
        yield f"NOT(ISNUMBER({value}))", _invalid(entry, f"cannot be read. Give a plain number{in_unit}.")
    if entry.domain in DOMAINS:
        holds, allowed = DOMAINS[entry.domain]
        yield f"NOT({holds.format(x=value)})", _invalid(entry, f"must be {allowed}.")
    if entry.usual:
        yield from _unusual_entries(entry, entry.usual)


def _unusual_entries(entry: EntryColumn, usual: Usual) -> Iterator[Fault]:
    """A 0 that the domain allows is never a slip, because it is 0 in every unit."""
    for size in unusual_sizes(entry.name, entry.text, usual):
        facts = f"{size.facts} Is it in "
        rest = f", as its column says? {usual.remedy if size.status == Status.OUTSIDE else ''}".rstrip()
        yield f"AND({entry.name}>0,{size.condition})", f"{quoted(facts)}&{unit_name(entry.name)}&{quoted(rest)}"
