"""Today's order of work, which binds where the diagram is not known. Lines may be drafts.

A task's rank is its place in that order. Sets of tasks are the bits of an integer, by rank.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from mmal_desktop.line.todays_schedule import TodaysSchedule
from mmal_desktop.problem.floor import Arc, ShopFloor
from mmal_desktop.problem.tasks import LINE_START, UNKNOWN_STATION, Station
from mmal_desktop.problem.working_order import in_order

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line

Item = TypeVar("Item", bound=Hashable)

MOST_UNLINKED = 0.2
"""With a larger share of tasks that have no link, a line's diagram is taken to be unknown."""


def lacks_diagram(floor: ShopFloor) -> bool:
    linked = {task for link in floor.links for task in link}
    return len(floor.tasks) - len(linked) > MOST_UNLINKED * len(floor.tasks)


def interleaved(main: Iterable[Item], other: Iterable[Item]) -> list[Item]:
    """The main items in their order. Each that only `other` has follows the one that it follows there."""
    following: dict[Item | None, list[Item]] = {None: []}
    following |= {item: [item] for item in main}
    leader: Item | None = None
    for item in other:
        if item in following:
            leader = item
        else:
            following[leader].append(item)
    return list(itertools.chain.from_iterable(following.values()))


def ranks_in(bits: int) -> Iterator[int]:
    while bits:
        yield (rank := bits.bit_length() - 1)
        bits ^= 1 << rank


class TodaysOrder:
    """By station, and within a worker's list by step. A task with no station today stands where its row is."""

    def __init__(self, line: "Line") -> None:
        self._line, self.listed = line, interleaved(_by_station(line), range(len(line.tasks)))
        """All tasks by stations and steps, whatever the links say."""
        self._sorted = self._within_links(self.listed)

    @property
    def as_shown(self) -> Sequence[int]:
        """All tasks, as they are worked. While the links form a loop, as they are listed."""
        return self.as_worked if self.tasks else self.listed

    @property
    def tasks(self) -> list[int]:
        """By rank. There are none if the links form a loop."""
        return self._by_crews[0]

    @cached_property
    def rank(self) -> dict[int, int]:
        return {task: rank for rank, task in enumerate(self.tasks)}

    @cached_property
    def as_worked(self) -> tuple[int, ...]:
        """The order that moves are counted from. Unless today's order binds, a link between two stations changes no
        worker's list: mending such a break takes a move."""
        line = self._line
        if line.order_arcs:
            return tuple(self.tasks)
        order, places = list(self.listed), {task: place for place, task in enumerate(self.listed)}
        for own, mended in zip(*(sorted(line.todays_lists(o), key=min) for o in (order, self._sorted)), strict=False):
            if own != mended and self._runs_against_links(own):
                for task, other in zip(own, mended, strict=True):
                    order[places[task]] = other
        # A crew's lists are laced together, so that each task comes after all that it waits for.
        links = [(a, b) for a, b in line.links if line.tasks[a].current == line.tasks[b].current is not None]
        laced = in_order(order, [*links, *_habits(line, order)])
        return tuple(laced if len(laced) == len(order) else self._sorted)

    def _runs_against_links(self, tasks: list[int]) -> bool:
        due = 0
        for rank in map(self.rank.__getitem__, tasks):
            if due >> rank & 1:
                return True
            due |= self.linked[rank]
        return False

    def _within_links(self, tasks: list[int]) -> list[int]:
        """A task that a link puts before an earlier one is brought forward, as a new row at the table's end must be.

        A link to a colleague's task only makes one of the two wait, so named workers keep their lists if they can.
        """
        for arcs in ([*self._line.links, *_habits(self._line, tasks)], self._line.links):
            if len(order := in_order(tasks[::-1], ((after, before) for before, after in arcs))) == len(tasks):
                return order[::-1]
        return []

    @property
    def links_against(self) -> list[Arc]:
        """Those that have changed the order."""
        place, tasks = {task: place for place, task in enumerate(self.listed)}, self._line.tasks
        against = (link for link in self._line.links if place[link[0]] > place[link[1]])
        return [
            (a, b)
            for a, b in against
            if tasks[a].current != tasks[b].current or tasks[a].current_worker == tasks[b].current_worker
        ]

    @cached_property
    def _by_crews(self) -> tuple[list[int], list[Arc]]:
        """The tasks of a crew take each other's ranks, so that they come as they start. Also, which overlap."""
        order, overlapping, crews = list(self._sorted), list[Arc](), defaultdict(list)
        for rank, task in enumerate(order):
            if (own := self._line.tasks[task]).current_worker and own.current is not None:
                crews[own.current].append(rank)
        for ranks in crews.values():
            tasks = np.array([order[rank] for rank in ranks])
            as_started, side_by_side = self._schedule.crew_order(tasks.tolist())
            overlapping += map(tuple, tasks[np.argwhere(side_by_side)].tolist())
            for rank, task in zip(ranks, tasks[as_started].tolist(), strict=True):
                order[rank] = task
        return self._within_links(order) if crews else order, overlapping

    @cached_property
    def linked(self) -> list[int]:
        """For each rank, the tasks that a chain of links puts before it."""
        linked = [0] * len(self.tasks)
        for after, before in sorted((self.rank[b], self.rank[a]) for a, b in self._line.links if self.tasks):
            linked[after] |= linked[before] | 1 << before
        return linked

    @cached_property
    def free(self) -> list[int]:
        """For each rank, the earlier tasks that it need not wait for: freed ones, and those that it overlaps today."""
        index, free = self._line.task_index, [0] * len(self.tasks)
        freed = ((row, index[name]) for row in self.tasks for name in self._line.tasks[row].freed if name in index)
        for pair in itertools.chain(freed, self._by_crews[1]):
            before, after = sorted(map(self.rank.__getitem__, pair))
            free[after] |= (before < after) << before
        return [own & ~linked for own, linked in zip(free, self.linked, strict=True)]

    @cached_property
    def _schedule(self) -> TodaysSchedule:
        return TodaysSchedule(self._line)

    @cached_property
    def meanwhile(self) -> dict[int, set[int]]:
        """For each task with a machine or a cure to wait for, the later tasks that are done during that time today."""
        return self._schedule.meanwhile(self.tasks) if self._line.has_unattended_times else {}

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        """The fewest that, with the links, keep every pair in today's order that is not free, and make each later task
        wait for a machine or a cure, unless it is free or done meanwhile."""
        arcs, earlier = [], list[int]()
        waiting = {self.rank[task]: 0 for task in self.meanwhile}
        for rank, task in enumerate(self.tasks):
            bound, reached, own = ((1 << rank) - 1) & ~self.free[rank], 0, []
            while left := bound & ~reached:
                nearest = left.bit_length() - 1
                reached |= earlier[nearest] | 1 << nearest
                if not self.linked[rank] >> nearest & 1:
                    own.append(nearest)
            for first, known in waiting.items():
                is_linked = self.linked[rank] >> first & 1
                if bound >> first & 1 and (is_linked or task not in self.meanwhile[self.tasks[first]]):
                    waiting[first] |= 1 << rank
                    if not (is_linked or reached & known or first in own):
                        own.append(first)
            arcs += [(self.tasks[before], task) for before in own]
            earlier.append(reached)
        return tuple(arcs)

    @cached_property
    def overlapped(self) -> frozenset[Arc]:
        """Those of the arcs whose later task is done while the earlier one's machine runs, or while it cures."""
        return frozenset(arc for arc in self.arcs if arc[1] in self.meanwhile.get(arc[0], ()))


def _by_station(line: "Line") -> list[int]:
    """The tasks that have a station today. One that has come since the steps were given stands where its row is."""
    rows = {station.key: list[int]() for station in todays_stations(line) if station.key != UNKNOWN_STATION}
    for row, task in enumerate(line.tasks):
        if isinstance(task.current, int) and task.current in rows:
            rows[task.current].append(row)
    order: list[int] = []
    for own in rows.values():
        stepped = sorted(
            (row for row in own if line.tasks[row].current_step), key=lambda row: line.tasks[row].current_step
        )
        order += interleaved(stepped, own)
    return order


def _habits(line: "Line", tasks: Iterable[int]) -> list[Arc]:
    """From each of these tasks to its named worker's next."""
    lists = defaultdict(list)
    for task in tasks:
        for name in line.tasks[task].current_workers:
            lists[line.tasks[task].current, name].append(task)
    return [pair for own_tasks in lists.values() for pair in itertools.pairwise(own_tasks)]


def todays_stations(line: "Line") -> list[Station]:
    """The line's stations, and among them those that it lacks and that have tasks today, where they stood."""
    line = line.plant
    lacking = {task.current for task in line.tasks if isinstance(task.current, int)} - set(line.station_index)
    if not lacking:
        return list(line.stations)
    stations = [*line.stations, *line.stations_beyond]
    links = Counter((line.tasks[before].current, line.tasks[after].current) for before, after in line.links)
    # A dropped station that is not even listed had nothing but its number, and so stood at the end.
    named = lacking | {station.stood_after or LINE_START for station in line.closed_stations}
    listed = {LINE_START, *(station.key for station in (*stations, *line.closed_stations))}
    stations += map(Station, sorted(named - listed))
    for station in reversed(line.closed_stations):
        keys = [other.key for other in stations]
        if station.stood_after in (LINE_START, *keys):
            place = [LINE_START, *keys].index(station.stood_after)
        else:
            place = _likeliest_place(station.key, keys, links)
        stations.insert(place, replace(station, stood_after=None))
    return [station for station in stations if station.key in lacking or station.key in line.station_index]


def _likeliest_place(key: int, keys: Sequence[int], links: Counter[tuple[int | str | None, int | str | None]]) -> int:
    """Where a station stands among the others. Keys rise along a line, except those of stations that were inserted.

    So it is the place that the fewest links between today's stations run against, and then the fewest keys.
    """
    against = [(0, 0)]
    lowest_from = np.minimum.accumulate(keys[::-1])[::-1].tolist() if keys else []
    for other, lowest in zip(keys, lowest_from, strict=True):
        broken, swapped = against[-1]
        if other == lowest:
            swapped += 1 if other > key else -1
        against.append((broken + links[key, other] - links[other, key], swapped))
    return against.index(min(against))
