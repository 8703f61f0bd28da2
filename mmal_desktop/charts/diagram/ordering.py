"""Puts a layout's rows in an order from top to bottom in which few links cross.

A strand is a run of boxes, or of a long link's stretches, that stays level through several columns. One order of all
strands gives the order in every column, and keeps each group's strands between the two edges of its frame. Sweeps
sort each column by its neighbours. Sifting then takes each strand, and each whole group, to its best place, as in
'Global k-level crossing reduction' by Bachmaier and others.
"""

import bisect
import itertools
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from mmal_desktop.charts.diagram.shapes import NO_GROUP
from mmal_desktop.common.arrays import Ints

_MOST_WORK, _WORK_PER_STRAND = 300_000, 2_000
"""Counted in strands that a sweep passes, about a microsecond each. Small layouts are at their best much sooner."""
_A_SIFT, _PAIRS_PER_WORK = 16, 100
_MOST_PAIRS = 1_000_000
"""Of stretches between the same two columns. With more, the tables for sifting would cost more than it gains."""
_KICKS = 4
"""After so many tries to shake an order into a better one, the search starts afresh."""


class Strand(NamedTuple):
    first: int
    last: int
    """Columns."""
    group: int = NO_GROUP
    side: Literal[-1, 0, 1] = 0
    """The top of a frame is -1, and its bottom 1."""


class Stretch(NamedTuple):
    """What runs from one column to the next. Within a strand, both ends are that strand."""

    column: int
    left: int
    right: int
    links: int


def ordered(strands: Sequence[Strand], stretches: Sequence[Stretch]) -> tuple[list[int], list[int]]:
    """An order, and its mirror image with as few crossings. A frame's bottom must be the strand after its top.

    The same input always gives the same order. Where no links cross, it is near the order of the strands.
    """
    search = _Search(strands, stretches)
    order = search.best()
    return search.tidied(order), search.tidied([index - strands[index].side for index in reversed(order)])


class _Mover(NamedTuple):
    """A strand, or a group's. Passing `at` adds `links` crossings if `one` is below `other`, or else saves them."""

    strands: list[int]
    at: Ints
    one: Ints
    other: Ints
    links: Ints


class _Search:
    def __init__(self, strands: Sequence[Strand], stretches: Sequence[Stretch]) -> None:
        self._strands, self._random = strands, random.Random(0)
        self._table = np.array(sorted(stretches), dtype=int).reshape(-1, 4)
        self._each_link = np.repeat(self._table[:, :3], self._table[:, 3], axis=0).T
        self._columns: list[list[int]] = [[] for _ in range(max(strand.last for strand in strands) + 1)]
        self._frames: dict[int, list[int]] = defaultdict(list)
        """Each group's top and bottom."""
        for index, strand in enumerate(strands):
            for column in range(strand.first, strand.last + 1):
                self._columns[column].append(index)
            if strand.side:
                self._frames[strand.group].append(index)
        self._before: list[list[int]] = [[] for _ in strands]
        self._after: list[list[int]] = [[] for _ in strands]
        for _, left, right, links in stretches:
            if left != right:
                self._before[right] += [left] * links
                self._after[left] += [right] * links
        self._sides = np.array([strand.side for strand in strands])
        self._work_left = min(_MOST_WORK, _WORK_PER_STRAND * len(strands))
        self._may_sift = (np.bincount(self._table[:, 0]) ** 2).sum() <= _MOST_PAIRS

    def best(self) -> list[int]:
        best, fewest = list[int](), np.inf
        for start, forwards in self._starts():
            order, count = self._sifted(*self._swept(start, forwards))
            kicks = 0
            while count and kicks < _KICKS and self._work_left > 0:
                shaken = self._sweep(order, forwards=self._random.random() < 0.5)
                other, found = self._sifted(shaken, self._crossings(shaken))
                kicks = 0 if found < count else kicks + 1
                if found <= count:
                    order, count = other, found
            if count < fewest:
                best, fewest = order, count
            if not fewest or self._work_left <= 0:
                break
        return best

    def tidied(self, order: list[int]) -> list[int]:
        """Strands that have the same neighbours can swap places freely, and take them in the order of the table."""
        twins = defaultdict(list)
        for place, strand in enumerate(order):
            twins[self._strands[strand], *(tuple(sorted(near[strand])) for near in (self._before, self._after))].append(
                place
            )
        tidy = list(order)
        for places in twins.values():
            for place, strand in zip(places, sorted(order[place] for place in places), strict=True):
                tidy[place] = strand
        return tidy

    def _starts(self) -> Iterator[tuple[list[int], bool]]:
        """The strands as a walk along the links meets them, from either end: first in their order, then at random."""
        for turn in itertools.count():
            forwards = turn % 2 == 0
            back, onward = (self._before, self._after) if forwards else (self._after, self._before)
            waiting, met = [strand for strand in range(len(back)) if not back[strand]][::-1], dict[int, None]()
            if turn > 1:
                self._random.shuffle(waiting)
            while waiting:
                if (strand := waiting.pop()) not in met:
                    met[strand] = None
                    own = onward[strand]
                    waiting += self._random.sample(own, len(own)) if turn > 1 else sorted(own, reverse=True)
            yield list(met), forwards

    def _swept(self, order: list[int], forwards: bool) -> tuple[list[int], int]:
        """To and fro, until two sweeps in a row have gained nothing."""
        best = order = self._sweep(order, forwards=forwards)
        fewest, misses = self._crossings(best), 0
        while fewest and misses < 2 and self._work_left > 0:
            order = self._sweep(order, forwards=(forwards := not forwards))
            if (count := self._crossings(order)) < fewest:
                best, fewest, misses = order, count, 0
            else:
                misses += 1
        return best, fewest

    def _sweep(self, order: list[int], *, forwards: bool) -> list[int]:
        """Each strand that begins goes to the mean height of its neighbours in the column before."""
        places, near = np.argsort(order).tolist(), self._before if forwards else self._after
        heights: dict[int, int] = {}
        below: dict[int, int] = {-1: -1}
        for column in self._columns if forwards else self._columns[::-1]:
            column.sort(key=places.__getitem__)
            wishes, wish = dict[int, float](), -1.0
            for strand in column:
                if strand in heights:
                    wish = heights[strand]
                elif own := near[strand]:
                    wish = sum(map(heights.__getitem__, own)) / len(own)
                wishes[strand] = wish
            column = self._by_frames(wishes, heights, near) if self._frames else sorted(column, key=wishes.__getitem__)
            for above, strand in itertools.pairwise([-1, *column]):
                if strand not in heights:
                    below[strand], below[above] = below[above], strand
            heights = {strand: height for height, strand in enumerate(column)}
            self._work_left -= len(column) + 5
        found = [below[-1]]
        while (strand := below[found[-1]]) >= 0:
            found.append(strand)
        return found

    def _by_frames(self, wishes: dict[int, float], heights: dict[int, int], near: list[list[int]]) -> list[int]:
        """A column in the order of these wishes, where a group's strands have one wish together."""
        units: dict[int, list[int]] = defaultdict(list)
        for strand in wishes:
            group = self._strands[strand].group
            units[strand if group == NO_GROUP else self._frames[group][0]].append(strand)

        def wish_of(unit: list[int]) -> float:
            if len(unit) == 1:
                return wishes[unit[0]]
            unit.sort(key=lambda strand: (self._strands[strand].side, wishes[strand]))
            told = [unit[0], unit[-1]] if unit[0] in heights else [strand for strand in unit if near[strand]] or unit
            return sum(map(wishes.__getitem__, told)) / len(told)

        return list(itertools.chain.from_iterable(sorted(units.values(), key=wish_of)))

    def _crossings(self, order: list[int]) -> int:
        places, (columns, left, right) = np.argsort(order), self._each_link
        ends = columns * len(order) + places[right]
        seen, count = list[int](), 0
        for end in ends[np.lexsort((ends, places[left], columns))].tolist():
            at = bisect.bisect(seen, end)
            count += len(seen) - at
            seen.insert(at, end)
        self._work_left -= len(seen) // 2
        return count

    def _sifted(self, order: list[int], count: int) -> tuple[list[int], int]:
        while count and self._may_sift and self._work_left > 0:
            sifted, places = np.array(order), np.argsort(order)
            for mover in self._random.sample(self._movers, len(self._movers)):
                self._sift(mover, sifted, places)
            if (found := self._crossings(sifted.tolist())) >= count:
                break
            order, count = sifted.tolist(), found
        return order, count

    def _sift(self, mover: _Mover, order: Ints, places: Ints) -> None:
        """Moves it to the furthest of its best places, up or down by chance. That lets others out of a tangle."""
        self._work_left -= _A_SIFT + (len(mover.at) + len(order)) // _PAIRS_PER_WORK
        rises = mover.links * np.sign(places[mover.one] - places[mover.other])
        costs = np.bincount(places[mover.at] + 1, rises, len(order) + 1).cumsum()
        first, count = int(places[mover.strands[0]]), len(mover.strands)
        low, strand = 0, self._strands[mover.strands[0]]
        if strand.group != NO_GROUP and not strand.side:
            top, bottom = self._frames[strand.group]
            low = int(places[top]) + 1
            costs = costs[low : places[bottom] + 1]
        elif self._frames:
            costs[1:][self._sides[order].cumsum() < 0] = np.inf
        to = low + int(costs.argmin() if self._random.random() < 0.5 else len(costs) - 1 - costs[::-1].argmin())
        start, turn, end = (to, first, first + count) if to < first else (first, first + count, to)
        if start < turn < end:
            order[start:end] = moved = np.concatenate((order[turn:end], order[start:turn]))
            places[moved] = np.arange(start, end)

    @cached_property
    def _movers(self) -> list[_Mover]:
        groups: dict[int, list[int]] = defaultdict(list)
        for index, strand in sorted(enumerate(self._strands), key=lambda pair: pair[1].side):
            if strand.group != NO_GROUP:
                groups[strand.group].append(index)
        singles = [[index] for index, strand in enumerate(self._strands) if not strand.side]
        return self._as_movers(singles) + (self._as_movers(list(groups.values())) if groups else [])

    def _as_movers(self, units: list[list[int]]) -> list[_Mover]:
        """From every pair of stretches between the same two columns, of which just one has an end in the unit."""
        columns, left, right, links = self._table.T
        ends = np.searchsorted(columns, columns, "right")
        counts = ends - np.searchsorted(columns, columns)
        own = np.repeat(np.arange(len(columns)), counts)
        passed = np.arange(len(own)) - np.repeat(counts.cumsum() - ends, counts)
        self._work_left -= len(own) // 10
        unit_of = np.full(len(self._strands), -1)
        for number, strands in enumerate(units):
            unit_of[strands] = number
        rows = []
        for near, far in ((left, right), (right, left)):
            unit, at, one = unit_of[near[own]], near[passed], far[passed]
            other = np.where(unit_of[far[own]] == unit, at, far[own])
            matters = (unit >= 0) & (unit_of[at] != unit) & (unit_of[one] != unit) & (one != other)
            rows.append(np.array((unit, at, one, other, links[own] * links[passed])).compress(matters, axis=1))
        table = np.concatenate(rows, axis=1)
        table = table.take(np.argsort(table[0], kind="stable"), axis=1)
        spans = itertools.pairwise(np.searchsorted(table[0], np.arange(len(units) + 1)).tolist())
        return [_Mover(unit, *table[1:, a:b]) for unit, (a, b) in zip(units, spans, strict=True) if a < b]
