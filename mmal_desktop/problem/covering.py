"""Where a worker who covers several stations must go, and so how far he or she walks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mmal_desktop.problem.tasks import Station, Task


class Visit(NamedTuple):
    station: int
    """Its key."""
    steps: int
    """To get there from the last that is visited. The way back to the first counts as one."""


def station_of(task: Task, place: Station) -> int:
    """The key of the station at which the task is done, if it is at this place: today's, or one that it may be on."""
    allowed = [key for key in place.keys if not isinstance(task.allowed, str) and key in task.allowed] or place.keys
    return task.current if isinstance(task.current, int) and task.current in allowed else allowed[0]


def visits(tasks: Sequence[Task], places: Sequence[Station], index: Mapping[int, int]) -> dict[int, Visit]:
    """For each task that is sure to be done at one station of a run. `index` has each station's place.

    Those are the tasks that a rule leaves no other place. A run's first or last station that has none is covered for
    the sake of today's tasks, so one of these is taken to stay: the first of those that most units need.
    """
    tied = defaultdict[int, list[int]](list)
    for row, task in enumerate(tasks):
        own = {index[key] for key in task.allowed if isinstance(key, int) and key in index}
        if len(own) == 1:
            tied[station_of(task, places[own.pop()])].append(row)
    found: dict[int, Visit] = {}
    for place in (place for place in places if place.covers):
        for key in (key for key in (place.key, place.covers[-1]) if not tied[key]):
            today = [row for row, task in enumerate(tasks) if task.current == key == station_of(task, place)]
            today = [row for row in today if not tasks[row].allowed or key in tasks[row].allowed]
            tied[key] = sorted(today, key=lambda row: _rarity(tasks[row]))[:1]
        last = -1
        for step, key in enumerate(place.keys):
            if tied[key]:
                found |= dict.fromkeys(tied[key], Visit(key, step - last))
                last = step
    return found


def _rarity(task: Task) -> tuple[bool, int]:
    return bool(task.when) or task.take_rate is not None, task.times.count(0)
