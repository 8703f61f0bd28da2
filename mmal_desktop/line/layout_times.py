"""What a layout does to a line's times: the walk between covered stations, and a cure that passes in an empty one.

Both depend on where some tasks are. So the search must leave those there, and the times are then true of all its plans.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmal_desktop.problem.tasks import UNKNOWN_STATION, Task

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line


class _Curing(NamedTuple):
    task: int
    waiting: list[int]
    """Its successors that wait for the cure."""
    empty: int
    """The number of empty stations between them."""
    before: set[int]
    after: set[int]
    """The keys of the stations before the first of those, and after the last."""


def timed_tasks(line: "Line") -> tuple[Task, ...]:
    """For the line's instance. Each empty station that a unit passes while it cures counts as a takt."""
    tasks = list(kept_in_place(line))
    for task, _, empty, _, _ in _curings(line):
        left = float(tasks[task].cure_time or 0) - empty * line.launch_interval
        tasks[task] = replace(tasks[task], cure_time=left if left > 0 else None)
    return tuple(tasks) if line.plant_stations else line.tasks


def kept_in_place(line: "Line") -> tuple[Task, ...]:
    """The tasks, with the rules that the layout adds."""
    if not line.plant_stations:
        return line.tasks
    tasks = list(line.tasks)
    for row, visit in line.visits.items():
        tasks[row] = replace(tasks[row], allowed=(visit.station,))
    for task, waiting, _, before, after in _curings(line):
        tasks[task] = _only_on(tasks[task], before)
        for later in waiting:
            tasks[later] = _only_on(tasks[later], after)
    return tuple(tasks)


def _curings(line: "Line") -> Iterator[_Curing]:
    """The plant's own empty stations count by where the tasks are fixed, or else where they are today."""
    plant, keys = line.plant, set(line.station_index)
    empty = [at for at, station in enumerate(line.plant_stations) if station.key not in line.station_index]

    def home(row: int) -> int:
        task = line.tasks[row]
        key = task.allowed[0] if len(task.allowed) == 1 else task.current
        return plant.station_index.get(key, -1) if isinstance(key, int) else -1

    for task in np.flatnonzero(line.cure_times).tolist() if line.plant_stations else ():
        meanwhile = line.todays_order.overlapped if line.is_partial else ()
        waiting = [after for before, after in line.arcs if before == task and (before, after) not in meanwhile]
        nearest = min(map(home, waiting), default=-1)
        if home(task) >= 0 and (between := [at for at in empty if home(task) < at < nearest]):
            before, after = _keys_before(line, between[0]), keys - _keys_before(line, between[-1])
            yield _Curing(task, waiting, len(between), before, after)
        for at, place in enumerate(line.stations):
            if count := dict(place.curing).get(line.tasks[task].id):
                before = {key for own in line.stations[:at] for key in own.keys}
                yield _Curing(task, waiting, count, before, keys - before)


def _keys_before(line: "Line", empty: int) -> set[int]:
    """An inserted station stands directly after the place before it."""
    keys: set[int] = set()
    for place in line.stations:
        if line.plant.station_index.get(place.key, -1) > empty:
            break
        keys.update(place.keys)
    return keys


def _only_on(task: Task, keys: Collection[int]) -> Task:
    """Where that leaves none, it gets a station that is closed, which is a fault."""
    own = keys if not task.allowed or isinstance(task.allowed, str) else [key for key in task.allowed if key in keys]
    return replace(task, allowed=tuple(sorted(own)) or (UNKNOWN_STATION,))
