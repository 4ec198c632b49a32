"""Pair a sheet's rows, or its columns, with those of its earlier version.

A line is the set of its features, such as the label and the value that it holds. Each step takes time in proportion to
the lines, or nearly so, and the steps nest only a few deep. A general diff is quadratic on a table of like rows.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple

Lines = Mapping[int, frozenset[Hashable]]  # the features of each filled line, by its number
Pair = tuple[int, int]  # an old number and a new one

_MAX_DEPTH = 3
_LOOK_AHEAD = 12  # the most lines that are skipped at a difference, where no line is unique
_LINES_TO_CONFIRM = 16  # after this many equal lines, the two versions are taken to be in step again
_MAX_EXHAUSTIVE_PAIRS = 2500  # up to this many pairs of an old line and a new one, it is quick to try them all


class Shift(NamedTuple):
    """A shift is a number of lines that were inserted or, if the number is negative, deleted."""

    old_next: int  # the first line after them that is in both versions
    new_next: int
    lines: int


class LineMap:
    def __init__(self, pairs: list[Pair]) -> None:
        self.new_of = dict(pairs)
        self._old = [0, *(old for old, _ in pairs)]
        self._new = [0, *(new for _, new in pairs)]

    def is_same(self, old: int, new: int) -> bool:
        """Return whether an old line became this new one.

        A line with no partner, such as a blank one, may have moved with the lines on either side of it.
        """
        if old in self.new_of:
            return self.new_of[old] == new
        after = bisect_left(self._old, old)
        shifts = [self._new[index] - self._old[index] for index in (after - 1, after) if index < len(self._old)]
        return min(shifts) <= new - old <= max(shifts) and bisect_left(self._new, new) == after

    def is_same_span(self, old: Pair, new: Pair) -> bool:
        """Return whether an old span became this new one. A blank or deleted end need only enclose the same lines."""
        same_inside = (bisect_left(self._old, old[0]), bisect_right(self._old, old[1])) == (
            bisect_left(self._new, new[0]),
            bisect_right(self._new, new[1]),
        )
        return same_inside and all(self.new_of.get(was, now) == now for was, now in zip(old, new, strict=True))

    def is_past_end(self, old: int, new: int) -> bool:
        return old > self._old[-1] and new > self._new[-1]

    def shifts(self) -> Iterator[Shift]:
        for (old, new), (next_old, next_new) in pairwise(zip(self._old, self._new, strict=True)):
            if count := (next_new - new) - (next_old - old):
                yield Shift(next_old, next_new, count)


def aligned(old: Lines, new: Lines) -> LineMap:
    return LineMap(_Aligner(old, new).pairs(sorted(old), sorted(new), (0, 0), _MAX_DEPTH))


def _longest_increasing(pairs: list[Pair]) -> list[Pair]:
    """Return the longest chain of pairs that keep their order in both versions."""
    ends: list[int] = []  # for each length, the lowest new number at which a chain of that length can end
    lengths = []
    for _, new in pairs:
        length = bisect_left(ends, new)
        if length == len(ends):
            ends.append(new)
        else:
            ends[length] = new
        lengths.append(length)
    chain: list[Pair] = []
    for pair, length in zip(reversed(pairs), reversed(lengths), strict=True):
        if length == len(ends) - 1 - len(chain):
            chain.append(pair)
    return chain[::-1]


def _unique_features(lines: Lines, numbers: list[int]) -> dict[Hashable, int]:
    """Map each feature that only one of these lines has to that line."""
    counts = Counter(feature for number in numbers for feature in lines[number])
    return {feature: number for number in numbers for feature in lines[number] if counts[feature] == 1}


def _shifted(old_numbers: list[int], new_numbers: list[int], by: int) -> list[Pair]:
    filled = set(new_numbers)
    return [(old, old + by) for old in old_numbers if old + by in filled]


def _between(numbers: list[int], low: float, high: float) -> list[int]:
    return numbers[bisect_right(numbers, low) : bisect_left(numbers, high)]


class _Aligner:
    def __init__(self, old: Lines, new: Lines) -> None:
        self.old, self.new = old, new

    def pairs(self, old_numbers: list[int], new_numbers: list[int], start: Pair, depth: int) -> list[Pair]:
        """Return the best of a few ways to pair the lines after `start`. In a tie, the one that moves least wins."""
        if not old_numbers or not new_numbers:
            return []
        in_place = _shifted(old_numbers, new_numbers, start[1] - start[0])
        if len(in_place) == len(old_numbers) and all(self.old[old] == self.new[new] for old, new in in_place):
            return in_place
        candidates = [
            in_place,
            _shifted(old_numbers, new_numbers, new_numbers[-1] - old_numbers[-1]),
            list(zip(old_numbers, new_numbers, strict=False)),
        ]
        if len(old_numbers) * len(new_numbers) <= _MAX_EXHAUSTIVE_PAIRS:
            candidates.append(self._best_pairing(old_numbers, new_numbers))
        elif depth and (
            landmarks := self._by_unique_features(old_numbers, new_numbers)
            or self._by_walking(old_numbers, new_numbers)
        ):
            candidates.append(self._fill_between(landmarks, old_numbers, new_numbers, start, depth - 1))
        return max(candidates, key=self._similarity)

    def _similarity(self, pairs: list[Pair]) -> int:
        return sum(len(self.old[old] & self.new[new]) for old, new in pairs)

    def _best_pairing(self, old_numbers: list[int], new_numbers: list[int]) -> list[Pair]:
        """Find the pairing with the greatest similarity, by dynamic programming.

        `best[i][j]` is the greatest similarity that the lines from the i-th old and the j-th new one can reach.
        """
        best = [[0] * (len(new_numbers) + 1) for _ in range(len(old_numbers) + 1)]
        for i, j in product(reversed(range(len(old_numbers))), reversed(range(len(new_numbers)))):
            paired = len(self.old[old_numbers[i]] & self.new[new_numbers[j]]) + best[i + 1][j + 1]
            best[i][j] = max(paired, best[i + 1][j], best[i][j + 1])
        found = []
        i = j = 0
        while best[i][j]:
            similarity = len(self.old[old_numbers[i]] & self.new[new_numbers[j]])
            if similarity and best[i][j] == similarity + best[i + 1][j + 1]:
                found.append((old_numbers[i], new_numbers[j]))
                i, j = i + 1, j + 1
            elif best[i][j] == best[i + 1][j]:
                i += 1
            else:
                j += 1
        return found

    def _fill_between(
        self, landmarks: list[Pair], old_numbers: list[int], new_numbers: list[int], start: Pair, depth: int
    ) -> list[Pair]:
        """Return the landmarks, together with the pairs in the gaps between them."""
        found = []
        end = (old_numbers[-1] + 1, new_numbers[-1] + 1)
        for before, after in pairwise([start, *landmarks, end]):
            gaps = _between(old_numbers, before[0], after[0]), _between(new_numbers, before[1], after[1])
            found += [*self.pairs(*gaps, before, depth), after]
        return found[:-1]

    def _by_unique_features(self, old_numbers: list[int], new_numbers: list[int]) -> list[Pair]:
        in_new = _unique_features(self.new, new_numbers)
        votes = Counter(
            (old, in_new[feature])
            for feature, old in _unique_features(self.old, old_numbers).items()
            if feature in in_new
        )

        def merit(pair: Pair) -> tuple[int, ...]:
            return votes[pair], self._similarity([pair]), -abs(pair[1] - pair[0]), pair[1]

        best: dict[int, int] = {}
        for old, new in sorted(votes, key=merit):
            best[old] = new
        return _longest_increasing(sorted(best.items()))

    def _by_walking(self, old_numbers: list[int], new_numbers: list[int]) -> list[Pair]:
        """Walk down both versions, and at a difference skip the lines that bring them best into step."""
        in_both = {self.old[number] for number in old_numbers} & {self.new[number] for number in new_numbers}
        old_numbers = [number for number in old_numbers if self.old[number] in in_both]
        new_numbers = [number for number in new_numbers if self.new[number] in in_both]
        was, now = (
            [hash(self.old[number]) for number in old_numbers],
            [hash(self.new[number]) for number in new_numbers],
        )
        found = []
        i = j = 0
        while i < len(was) and j < len(now):
            if was[i] == now[j]:
                found.append((old_numbers[i], new_numbers[j]))
                i, j = i + 1, j + 1
            else:
                i, j = _next_in_step(was, now, i, j)
        return found


def _next_in_step(was: list[int], now: list[int], i: int, j: int) -> Pair:
    def equal_lines(start: Pair) -> int:
        old, new = start
        most = min(_LINES_TO_CONFIRM, len(was) - old, len(now) - new)
        return next((count for count in range(most) if was[old + count] != now[new + count]), max(most, 0))

    skips = range(1, _LOOK_AHEAD + 1)
    return max((start for n in skips for start in ((i + n, j + n), (i, j + n), (i + n, j))), key=equal_lines)
