"""The tasks and the stations, and who may stand where: all that the rules are about."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Literal

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.sharing import interned, shared_by
from mmal_desktop.problem.between import Between, Gaps, gaps_of
from mmal_desktop.problem.columns import Extras, OwnColumn
from mmal_desktop.problem.covering import Visit, visits
from mmal_desktop.problem.crewing import LETTERS, Crewing, seats_for
from mmal_desktop.problem.places import PlaceName, place_names
from mmal_desktop.problem.tasks import Station, Task

Arc = tuple[int, int]
"""The indexes of a task and of one that follows it."""


class ShopFloor:
    """What a `Line` and its `Instance` have in common, so that a rule is written once for a draft and for a search."""

    tasks: tuple[Task, ...]
    stations: tuple[Station, ...]
    """The places along the line."""
    plant_stations: tuple[Station, ...]
    """Where the places are a layout, the plant's own stations. Otherwise there are none."""
    workers_per_station: int
    """The most, for each station that has no number of its own."""
    workers: int | None
    """All of them, with every copy's. None for as many as the stations take."""
    columns: tuple[OwnColumn, ...]
    tool_limits: tuple[tuple[str, int], ...]
    """Tools' names, each with the number of stations that may have it."""
    unit: str | None
    """Of the times."""
    between: Between

    if TYPE_CHECKING:  # A line works these out, and an instance is given some of them.

        @property
        def mean_times(self) -> Floats:
            """Each task's time on an average unit. A task for two takes that of each."""

        @property
        def order_arcs(self) -> tuple[Arc, ...]:
            """What today's order adds to the links. There are none where the precedences are complete."""

        @property
        def work_per_unit(self) -> float: ...

        @property
        def launch_interval(self) -> float: ...

        @property
        def station_spans(self) -> Floats:
            """Each station's length as the time that a unit takes to pass through it."""

    @cached_property
    @shared_by("tasks")
    def task_index(self) -> dict[str, int]:
        return {task.id: index for index, task in enumerate(self.tasks)}

    @cached_property
    @shared_by("tasks")
    def work_cells(self) -> Hashable:
        """All that decides the tasks' times on a unit. It stays the same object through an edit of names or links."""
        cells = attrgetter("id", "times", "deviation", "when", "take_rate", "machine_time", "cure_time")
        return interned(tuple(map(cells, self.tasks)))

    @cached_property
    def station_index(self) -> dict[int, int]:
        """Each open station's place along the line, from 0, by its key."""
        return {key: index for index, station in enumerate(self.stations) for key in station.keys}

    @cached_property
    @shared_by("tasks")
    def links(self) -> tuple[Arc, ...]:
        """The precedences that the user has given, leaving out predecessors that do not exist."""
        return tuple(
            (self.task_index[before], after)
            for after, task in enumerate(self.tasks)
            for before in dict.fromkeys(task.predecessors)
            if before in self.task_index
        )

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        """All that a plan must keep."""
        return self.links + self.order_arcs

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """For each task, the indexes of those that an arc puts directly before it."""
        return self._by_later_task(self.arcs)

    @cached_property
    @shared_by("tasks")
    def linked_before(self) -> list[list[int]]:
        """The same for the links alone."""
        return self._by_later_task(self.links)

    def _by_later_task(self, arcs: tuple[Arc, ...]) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.tasks]
        for before, after in arcs:
            found[after].append(before)
        return found

    @cached_property
    @shared_by("tasks", "columns", "tool_limits")
    def extras(self) -> Extras:
        return Extras(self.columns, [task.fields for task in self.tasks], self.tool_limits)

    @cached_property
    @shared_by("tasks")
    def machine_times(self) -> Floats:
        """For each task. It is 0 without a machine, or where the cell cannot be read."""
        return _times_in(task.machine_time for task in self.tasks)

    @cached_property
    @shared_by("tasks")
    def cure_times(self) -> Floats:
        return _times_in(task.cure_time for task in self.tasks)

    @cached_property
    def has_unattended_times(self) -> bool:
        """Whether any task has a machine or must cure."""
        return bool(self.machine_times.any() or self.cure_times.any())

    @cached_property
    def gaps(self) -> Gaps | None:
        """None if no time passes between tasks."""
        return gaps_of(self.between, self.tasks, self.extras.tools, self.visits)

    @cached_property
    def visits(self) -> dict[int, Visit]:
        """By task, where covering several stations takes time."""
        is_walked = self.between.walk_time and any(place.covers for place in self.stations)
        return visits(self.tasks, self.stations, self.station_index) if is_walked else {}

    @property
    def idle_covers(self) -> list[int]:
        """The places whose walk cannot be timed, as no task is sure to be at their first or their last station."""
        visited = {visit.station for visit in self.visits.values()}
        runs = ((at, place) for at, place in enumerate(self.stations) if place.covers and self.between.walk_time)
        return [at for at, place in runs if not {place.key, place.covers[-1]} <= visited]

    @cached_property
    @shared_by("tasks")
    def pairs(self) -> tuple[int, ...]:
        """The tasks for two."""
        return tuple(index for index, task in enumerate(self.tasks) if task.is_for_two)

    @cached_property
    @shared_by("tasks")
    def hands(self) -> Ints:
        """The task of each pair of hands that the line needs: one for every task, and then the tasks for two again."""
        return np.array([*range(len(self.tasks)), *self.pairs], dtype=np.int64)

    @property
    def has_further_times(self) -> bool:
        """Whether it takes more than the tasks' own times to tell how long a lone worker needs."""
        return self.has_unattended_times or self.gaps is not None

    @property
    def has_limits(self) -> bool:
        """On a column's sum, or on a tool."""
        return bool(self.extras.limits or self.extras.scarce_tools)

    @property
    def has_rules(self) -> bool:
        return any(task.has_rules for task in self.tasks) or self.has_limits

    @cached_property
    @shared_by("tasks")
    def sides(self) -> set[str]:
        """Those that tasks, rules and today's line name."""
        workers = {
            name for task in self.tasks for name in (*task.current_workers, *(n for _, n in task.allowed_workers))
        }
        return {side for task in self.tasks for side in task.side} | (workers - {"", *LETTERS})

    @cached_property
    def crewing(self) -> Crewing:
        most = [station.workers or station.most_workers or self.workers_per_station for station in self.stations]
        largest = max([self.workers_per_station, *most])
        seats = seats_for(largest, self.sides if largest > 1 else ())
        most = [min(size, len(seats)) for size in most]
        least = (size if station.workers else 1 for station, size in zip(self.stations, most, strict=True))
        return Crewing(seats, tuple(least), tuple(most), tuple(station.copies for station in self.stations))

    @cached_property
    def has_crews(self) -> bool:
        """Whether a station may have more than one worker, on one unit or in copies."""
        return len(self.crewing.seats) > 1 or any(copies > 1 for copies in self.crewing.copies)

    @property
    def counted_in(self) -> Literal["station", "worker"]:
        """What the line's size is given in. Where each station has one worker, plants speak of stations."""
        return "worker" if self.has_crews or self.workers is not None else "station"

    @cached_property
    def names_workers(self) -> bool:
        """Whether a rule or today's line tells one of a crew from another."""
        return len(self.crewing.seats) > 1 and any(task.current_worker or task.allowed_workers for task in self.tasks)

    @cached_property
    def worker_count(self) -> int:
        return self.crewing.most_workers if self.workers is None else self.workers

    @cached_property
    @shared_by("tasks")
    def has_current_line(self) -> bool:
        return any(task.current is not None for task in self.tasks)

    @cached_property
    def current_places(self) -> tuple[int | None, ...]:
        """Where each task is today: its station's place, -1 for a station that is not on the line, or None."""
        return tuple(self.place_of(task.current) for task in self.tasks)

    @cached_property
    def current_seats(self) -> tuple[int | None, ...]:
        """For each task, the index of today's seat, -1 for a worker whom the line does without, or None.

        Where a lone worker takes the place of a crew, that is the one of them who has most tasks.
        """
        seats: dict[str, int | None] = {name: seat for seat, name in enumerate(self.crewing.seats) if name}
        posts = [(task.current, "" if task.current is None else task.current_worker) for task in self.tasks]
        if not seats:
            kept = {station: name for (station, name), _ in reversed(Counter(posts).most_common()) if name}
            return tuple(-1 if name and name != kept[station] else None for station, name in posts)
        lacking = () if self.crewing.is_sided else LETTERS
        return tuple(seats.get(name, -1 if name in lacking else None) for _, name in posts)

    @cached_property
    def current_hands(self) -> tuple[int | None, ...]:
        """As `current_seats`, for each of the `hands`. A task for two has its lower seat first."""
        first, second, seats = list(self.current_seats), [], self.crewing.seats
        for task in self.pairs:
            partner = seat = first[task]
            if seat is not None:
                name = self.tasks[task].current_workers[-1]
                first[task], partner = sorted((seat, seats.index(name) if name in seats else -1))
            second.append(partner)
        return (*first, *second)

    def todays_lists(self, order: Iterable[int]) -> list[list[int]]:
        """Each of today's workers' tasks, in this order. A crew whose workers are not named has one list."""
        lists = defaultdict[object, list[int]](list)
        for task in order:
            if (station := self.tasks[task].current) is not None:
                for name in ("",) if self.current_seats[task] is None else self.tasks[task].current_workers:
                    lists[station, name].append(task)
        return list(lists.values())

    def place_of(self, key: int | str | None) -> int | None:
        return self.station_index.get(key, -1) if isinstance(key, int) else None

    @cached_property
    def place_names(self) -> list[PlaceName]:
        return place_names(self.stations, self.plant_stations or self.stations)

    def station_label(self, index: int) -> str:
        """'Station 3', 'Station 3 (Paint)' or 'Station OP40', for a place along the line from 0."""
        return self.place_names[index].label

    def station_tag(self, index: int) -> str:
        """'3' or 'OP40'. A place beyond the line's end has the number that it would get."""
        return self.place_names[index].tag if index < len(self.stations) else str(index + 1)

    @cached_property
    def _plant_by_key(self) -> dict[int, Station]:
        return {station.key: station for station in self.plant_stations or self.stations}

    def covered(self, index: int) -> list[Station]:
        """The plant's stations at this place. An inserted one has none."""
        return [self._plant_by_key[key] for key in self.stations[index].keys if key in self._plant_by_key]

    @property
    def efficiency(self) -> float:
        return self.work_per_unit / self.worker_count / self.launch_interval

    @property
    def is_overloaded(self) -> bool:
        return self.efficiency > 1 + FIGURE_NOISE

    @property
    def stops(self) -> bool:
        """Whether it stops at each station, which is the same as stations that are one takt long."""
        return bool(np.allclose(self.station_spans, self.launch_interval, rtol=FIGURE_NOISE, atol=0))


def _times_in(cells: Iterable[float | str | None]) -> Floats:
    return np.array([0.0 if isinstance(cell, str | None) else cell for cell in cells], dtype=float)
