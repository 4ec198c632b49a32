"""Find a value in a row or column, as the lookups do. Positions count from 0."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

from xlconvect.cells.values import Error, Value
from xlconvect.engine.operators import BINARY

Key = tuple[type, Value]


@lru_cache(maxsize=1024)
def wildcard_matcher(pattern: str) -> Callable[[str], bool]:
    """Return a test of text against a pattern: * is any run, ? is any character, and ~ escapes the next one."""
    pieces = [""]  # between the stars
    for token in re.findall(r"~[*?~]|.", pattern.lower(), re.DOTALL):
        if token == "*":
            pieces.append("")
        else:
            pieces[-1] += "." if token == "?" else re.escape(token[-1])
    # Each piece takes its first place and keeps it, so that no pattern can make the search slow.
    middle = "".join(f"(?>.*?{piece})" for piece in pieces[1:-1])
    compiled = re.compile(pieces[0] + middle + (f".*{pieces[-1]}" if len(pieces) > 1 else ""), re.DOTALL)
    return lambda text: compiled.fullmatch(text.lower()) is not None


def _key(value: Value) -> Key:
    return type(value), value.lower() if isinstance(value, str) else value


def _is_below(left: Value, right: Value) -> bool:
    if isinstance(left, float) and isinstance(right, float):
        return left < right  # unlike the operator, a lookup sees every digit
    return BINARY["<"](left, right) is True


class SearchLine:
    """A row or column is searched as its values with their positions. Blanks may be left out."""

    def __init__(self, positions: Sequence[int], values: Sequence[Value], length: int) -> None:
        self.positions, self.values, self.length = positions, values, length
        self._by_type: dict[type, tuple[list[int], list[Value]]] = {}

    def _of_type(self, kind: type) -> tuple[list[int], list[Value]]:
        if kind not in self._by_type:
            indices = [index for index, value in enumerate(self.values) if type(value) is kind]
            self._by_type[kind] = [self.positions[i] for i in indices], [self.values[i] for i in indices]
        return self._by_type[kind]

    @cached_property
    def _first_positions(self) -> dict[Key, int]:
        return dict(zip(map(_key, reversed(self.values)), reversed(self.positions), strict=True))

    @cached_property
    def _last_positions(self) -> dict[Key, int]:
        return dict(zip(map(_key, self.values), self.positions, strict=True))

    @cached_property
    def _rising_numbers(self) -> list[float] | None:
        numbers = [value for value in self.values if type(value) is float]
        return numbers if all(a <= b for a, b in pairwise(numbers)) else None

    def equal(self, wanted: Value, backwards: bool = False) -> int | None:
        return (self._last_positions if backwards else self._first_positions).get(_key(wanted))

    def like(self, wanted: Value, backwards: bool = False) -> int | None:
        """Find a value as `equal` does, except that the wanted text may hold wildcards."""
        if not isinstance(wanted, str) or not re.search("[*?~]", wanted):
            return self.equal(wanted, backwards)
        fits = wildcard_matcher(wanted)
        matches = [position for position, text in zip(*self._of_type(str), strict=True) if fits(str(text))]
        return matches[-1 if backwards else 0] if matches else None

    def nearest(self, wanted: Value, larger: bool, backwards: bool = False) -> int | None:
        """Find the value itself, or else the next larger or smaller one. Like XLOOKUP, this needs no order."""
        if (position := self.equal(wanted, backwards)) is not None:
            return position
        candidates = [value for value in self.values if not (value is None or isinstance(value, Error))]
        best = None
        for value in candidates:
            if larger and _is_below(wanted, value) and (best is None or _is_below(value, best)):
                best = value
            if not larger and _is_below(value, wanted) and (best is None or _is_below(best, value)):
                best = value
        return None if best is None else self.equal(best, backwards)

    def last_not_above(self, wanted: Value) -> int | None:
        """Find the last value that is not above the wanted one, by the binary search of MATCH and VLOOKUP.

        On values that are out of order, the answer is wherever the halving happens to end.
        """
        positions, values = self._of_type(type(wanted))
        if isinstance(wanted, float) and self._rising_numbers is not None:
            index = bisect_right(self._rising_numbers, wanted) - 1
            return positions[index] if index >= 0 else None
        low, high, found = 0, self.length - 1, None
        while low <= high:
            middle = (low + high) // 2
            index = bisect_left(positions, middle)  # of the next value of that type
            if index == len(positions) or positions[index] > high or _is_below(wanted, values[index]):
                high = middle - 1
            elif _is_below(values[index], wanted):
                found, low = positions[index], positions[index] + 1
            else:
                while index + 1 < len(values) and _key(values[index + 1]) == _key(wanted):
                    index += 1
                return positions[index]
        return found

    def last_not_below(self, wanted: Value) -> int | None:
        """Find the last of some falling values that is not below the wanted one. Excel tries them one by one."""
        found = None
        for position, value in zip(*self._of_type(type(wanted)), strict=True):
            if _key(value) == _key(wanted):
                return position
            if _is_below(value, wanted):
                break
            found = position
        return found
