"""Find the cells and defined names that were typed differently. A reference that only followed its cells is no edit."""

from collections.abc import Iterator

from xlconvect.xlsx.addresses import Cell, unquoted_sheet
from xlconvect.xlsx.book import DefinedName
from xlconvect.xlsx.formulas import Name, Ref
from xlconvect.xlsx.patterns import Pattern

from .differences import Edit, EditKind
from .matching import Matching
from .versions import Version


def edits(matching: Matching) -> list[Edit]:
    kinds = list(EditKind)
    return sorted([*_cell_edits(matching), *_name_edits(matching)], key=lambda edit: kinds.index(edit.kind))


def _cell_edits(matching: Matching) -> Iterator[Edit]:
    old, new = matching.old, matching.new
    for now in new.book.in_order(new.contents):
        was = matching.old_of.get(now)
        if was is None:
            yield Edit(_kind(new, now), None, new.side(now))
        elif not _is_same_cell(matching, was, now):
            kinds = {_kind(old, was), _kind(new, now)}
            kind = next(kind for kind in (EditKind.FORMULA, EditKind.INPUT, EditKind.TEXT) if kind in kinds)
            yield Edit(kind, old.side(was), new.side(now))
    for was in old.book.in_order(old.contents.keys() - matching.new_of.keys()):
        yield Edit(_kind(old, was), old.side(was), None)


def _kind(version: Version, cell: Cell) -> EditKind:
    if cell in version.book.formulas:
        return EditKind.FORMULA
    return EditKind.TEXT if version.contents[cell].kind == "text" and cell not in version.read else EditKind.INPUT


def _is_same_cell(matching: Matching, was: Cell, now: Cell) -> bool:
    if matching.old.contents[was] != matching.new.contents[now]:
        return False
    if was not in matching.old.book.formulas:
        return True
    patterns = matching.old.book.formulas[was].pattern, matching.new.book.formulas[now].pattern
    return _is_same_formula(matching, patterns, was, now)


def _is_same_formula(matching: Matching, patterns: tuple[Pattern, Pattern], was: Cell, now: Cell) -> bool:
    old, new = matching.old.shape(patterns[0]), matching.new.shape(patterns[1])
    if old.text != new.text or len(old.places) != len(new.places):
        return False
    return all(_is_same_place(matching, *places, was, now) for places in zip(old.places, new.places, strict=True))


def _is_same_place(matching: Matching, old: Ref | Name, new: Ref | Name, was: Cell, now: Cell) -> bool:
    if isinstance(old, Name) or isinstance(new, Name):
        return matching.is_same_sheet(unquoted_sheet(old.prefix[:-1]), unquoted_sheet(new.prefix[:-1]))
    old_area, new_area = old.area(was), new.area(now)
    old_first, _, old_last = old_area.sheet.partition(":")
    new_first, _, new_last = new_area.sheet.partition(":")
    if (old_last or new_last) and not matching.is_same_sheet(old_last, new_last):
        return False
    old_sheet, new_sheet = matching.old.book.sheet(old_first), matching.new.book.sheet(new_first)
    if old_sheet is None or new_sheet is None:
        return old_area == new_area
    return matching.is_same_area(old_area._replace(sheet=old_sheet.name), new_area._replace(sheet=new_sheet.name))


def _user_names(version: Version) -> dict[tuple[str, str], DefinedName]:
    """Return the defined names, without print areas, filters and a template's bookkeeping."""
    return {key: name for key, name in version.book.names.items() if not key[1].startswith(("_xl", "xlc_"))}


def paired_names(matching: Matching) -> dict[DefinedName, DefinedName]:
    """Map each new name that the old version also has to that old name."""
    scopes = {"": ""} | {was: sheet.new_name for was, sheet in matching.sheets.items()}
    old_names = {(scopes.get(scope), name): was for (scope, name), was in _user_names(matching.old).items()}
    return {now: old_names[key] for key, now in _user_names(matching.new).items() if key in old_names}


def _name_edits(matching: Matching) -> Iterator[Edit]:
    old, new = matching.old, matching.new
    old_of = paired_names(matching)
    for now in _user_names(new).values():
        was = old_of.get(now)
        if was is None:
            yield Edit(EditKind.NAME, None, new.side(now))
        elif not _is_same_formula(matching, (was.pattern, now.pattern), old.book.home(was), new.book.home(now)):
            yield Edit(EditKind.NAME, old.side(was), new.side(now))
    kept = set(old_of.values())
    yield from (Edit(EditKind.NAME, old.side(was), None) for was in _user_names(old).values() if was not in kept)
