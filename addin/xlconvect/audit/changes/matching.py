"""Find where each sheet and cell of the old version is in the new one."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from xlconvect.xlsx.addresses import Area, Cell

from .alignment import LineMap, Lines, aligned
from .versions import Content, Version

_ROW, _COLUMN = 1, 2  # in a Cell
_NEIGHBOURS = [(0, 1), (0, -1), (1, 0), (-1, 0), (0, 2), (0, -2), (2, 0), (-2, 0)]  # a block may have blank lines in it
_MOST_SHEETS_WITH_CONTENT = 20  # content that is on more sheets does not help to tell them apart
_RENAMED_SIMILARITY = 0.5  # a removed and an added sheet that share this much content are one sheet, renamed


class SheetPair(NamedTuple):
    new_name: str
    rows: LineMap
    columns: LineMap


class Move(NamedTuple):
    old: Area
    new: Area


def _paired_sheets(old: Version, new: Version) -> dict[str, str]:
    """Pair the sheets by name, and then pair renamed ones by the content that they have in common."""
    pairs = {name: sheet.name for name in old.sheets if (sheet := new.book.sheet(name))}
    taken = set(pairs.values())
    removed = {name: set(cells.values()) for name, cells in old.sheets.items() if name not in pairs}
    added = {name: set(cells.values()) for name, cells in new.sheets.items() if name not in taken}
    holders: dict[Content, list[str]] = defaultdict(list)
    for name, contents in added.items():
        for content in contents:
            holders[content].append(name)
    shared = Counter(
        (was, now)
        for was, contents in removed.items()
        for content in contents
        if len(holders[content]) <= _MOST_SHEETS_WITH_CONTENT
        for now in holders[content]
    )
    similarity = {(was, now): 2 * count / (len(removed[was]) + len(added[now])) for (was, now), count in shared.items()}
    for was, now in sorted(similarity, key=lambda pair: (-similarity[pair], pair)):
        if similarity[was, now] >= _RENAMED_SIMILARITY and was not in pairs and now not in taken:
            pairs[was] = now
            taken.add(now)
    return pairs


def _lines(cells: Mapping[Cell, Content], axis: int, crossing: Mapping[int, int] | None) -> Lines:
    """Return the features of each row or column.

    Once the lines of the other direction are paired, `crossing` gives them the same numbers in both versions.
    """
    features: dict[int, set[Hashable]] = defaultdict(set)
    for cell, content in cells.items():
        along, across = (cell.row, cell.column) if axis == _ROW else (cell.column, cell.row)
        place = 0 if crossing is None else crossing.get(across)
        if place is not None:
            line = features[along]
            line.update([(place, content), (place, content.kind)])
            if content.kind != "number":  # counted twice: a line is known by its label more than by its value
                line.add((place, content.text, content.kind))
    return {number: frozenset(line) for number, line in features.items()}


def _aligned(old: Mapping[Cell, Content], new: Mapping[Cell, Content], axis: int, crossing: LineMap | None) -> LineMap:
    if crossing is None:
        return aligned(_lines(old, axis, None), _lines(new, axis, None))
    unmoved = {number: number for number in crossing.new_of.values()}
    return aligned(_lines(old, axis, crossing.new_of), _lines(new, axis, unmoved))


def _sheet_pair(old: Mapping[Cell, Content], new: Mapping[Cell, Content], new_name: str) -> SheetPair:
    rough_rows = _aligned(old, new, _ROW, None)
    columns = _aligned(old, new, _COLUMN, rough_rows)
    return SheetPair(new_name, _aligned(old, new, _ROW, columns), columns)


def _unique_contents(cells: set[Cell], contents: Mapping[Cell, Content]) -> dict[Content, Cell]:
    counts = Counter(contents[cell] for cell in cells)
    return {contents[cell]: cell for cell in sorted(cells) if counts[contents[cell]] == 1}


def _bounds(cells: list[Cell]) -> Area:
    rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
    return Area(cells[0].sheet, min(rows), min(columns), max(rows), max(columns))


class Matching:
    """A matching pairs rows and columns first, and then searches the cells left over for blocks that were moved."""

    def __init__(self, old: Version, new: Version) -> None:
        self.old, self.new = old, new
        self.sheets = {
            was: _sheet_pair(old.sheets[was], new.sheets[now], now) for was, now in _paired_sheets(old, new).items()
        }
        self.new_of = {cell: now for cell in old.contents if (now := self._by_lines(cell)) and now in new.contents}
        self.old_of = {now: was for was, now in self.new_of.items()}
        self.moved: set[Cell] = set()  # old cells
        self.moves: list[Move] = []
        for block in list(self._moved_blocks()):
            self._move(block)

    def _by_lines(self, cell: Cell) -> Cell | None:
        sheet = self.sheets.get(cell.sheet)
        if sheet and cell.row in sheet.rows.new_of and cell.column in sheet.columns.new_of:
            return Cell(sheet.new_name, sheet.rows.new_of[cell.row], sheet.columns.new_of[cell.column])
        return None

    def _is_equal(self, was: Cell, now: Cell) -> bool:
        return self.old.contents[was] == self.new.contents[now]

    def _moved_blocks(self) -> Iterator[dict[Cell, Cell]]:
        settled = {was: now for was, now in self.new_of.items() if self._is_equal(was, now)}
        unmatched_old, unmatched_new = (
            self.old.contents.keys() - settled.keys(),
            self.new.contents.keys() - settled.values(),
        )
        in_new = _unique_contents(unmatched_new, self.new.contents)
        seeds = [
            (was, in_new[content])
            for content, was in _unique_contents(unmatched_old, self.old.contents).items()
            if content in in_new
        ]
        for was, now in sorted(seeds, key=lambda seed: self.old.contents[seed[0]].kind != "text"):
            if was in unmatched_old and now in unmatched_new:
                block = self._grow_block(was, now, unmatched_old, unmatched_new)
                if self._is_real_move(block):
                    yield block

    def _grow_block(self, was: Cell, now: Cell, unmatched_old: set[Cell], unmatched_new: set[Cell]) -> dict[Cell, Cell]:
        """Collect the cells around one that moved the same way, and take them out of the unmatched sets."""
        block = {}
        waiting = [(was, now)]
        while waiting:
            was, now = waiting.pop()
            if (
                was in unmatched_old
                and now in unmatched_new
                and (self._is_equal(was, now) or self._has_no_partner(was, now))
            ):
                block[was] = now
                unmatched_old.remove(was)
                unmatched_new.remove(now)
                waiting += [(was.moved(*step), now.moved(*step)) for step in _NEIGHBOURS]
        return block

    def _has_no_partner(self, was: Cell, now: Cell) -> bool:
        return was not in self.new_of and now not in self.old_of

    def _is_real_move(self, block: dict[Cell, Cell]) -> bool:
        """Return whether a block was really moved.

        Numbers that turn up in each other's cells are changed inputs, and a single equal cell is chance.
        """
        equal = [was for was, now in block.items() if self._is_equal(was, now)]
        is_labelled = len(equal) > 1 and any(self.old.contents[was].kind != "number" for was in equal)
        is_vacated = all(self._has_no_partner(was, now) for was, now in block.items())
        return 2 * len(equal) > len(block) and (is_labelled or is_vacated)

    def _move(self, block: dict[Cell, Cell]) -> None:
        for was, now in block.items():
            if was in self.new_of:
                del self.old_of[self.new_of[was]]
            if now in self.old_of:
                del self.new_of[self.old_of[now]]
            self.new_of[was], self.old_of[now] = now, was
        self.moved.update(block)
        self.moves.append(Move(_bounds(list(block)), _bounds(list(block.values()))))

    def successor(self, cell: Cell) -> Cell | None:
        """Return where an old cell's value is now. A cell of an array goes with the array's formula."""
        anchor = self.old.calculation.anchor_of(cell) or cell
        now = self.new_of.get(anchor)
        return now and now.moved(cell.row - anchor.row, cell.column - anchor.column)

    def is_same_sheet(self, was: str, now: str) -> bool:
        old, new = self.old.book.sheet(was), self.new.book.sheet(now)
        if old is None or new is None:
            return old is new and was.lower() == now.lower()
        return old.name in self.sheets and self.sheets[old.name].new_name == new.name

    def is_same_area(self, was: Area, now: Area) -> bool:
        """Return whether a reference has only followed its cells. Sheets are named as each workbook spells them."""
        if was.size == 1 and (successor := self.successor(was.first)):
            return now == Area.of(successor)
        if self._has_moved_whole(was):
            return now == Area.of(self.new_of[was.first], *was.shape)
        sheet = self.sheets.get(was.sheet)
        if sheet is None or sheet.new_name != now.sheet:
            return False
        if was.size == now.size == 1:
            both_blank = was.first not in self.old.contents and now.first not in self.new.contents
            axes = ((sheet.rows, was.top, now.top), (sheet.columns, was.left, now.left))
            in_place = all(
                lines.is_same(old, new) or (both_blank and lines.is_past_end(old, new)) for lines, old, new in axes
            )
            return in_place and now.first not in self.old_of
        same_rows = sheet.rows.is_same_span((was.top, was.bottom), (now.top, now.bottom))
        return same_rows and sheet.columns.is_same_span((was.left, was.right), (now.left, now.right))

    def _has_moved_whole(self, area: Area) -> bool:
        last = Cell(area.sheet, area.bottom, area.right)
        if area.first not in self.moved or last not in self.moved:
            return False
        return self.new_of[last] == self.new_of[area.first].moved(area.bottom - area.top, area.right - area.left)
