"""The time between two tasks of one worker: walking from zone to zone, and changing tools or setting up."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.problem.columns import name_key
from mmal_desktop.problem.covering import Visit
from mmal_desktop.problem.tasks import Task

PairTimes = tuple[tuple[str, str, float], ...]
"""From what, to what, and the time."""
NO_ZONE = 0
"""Such a task is done wherever the worker stands, so it takes no walk and saves none."""


@dataclass(frozen=True)
class Between:
    """As the user gives it, in the unit of the task times."""

    walk_time: float = 0.0
    """Between any two zones that `walks` does not name."""
    walks: PairTimes = ()
    """By zones. The way back takes as long, unless it has a row of its own."""
    tool_change: float = 0.0
    """Before a task with a tool that the task before did not have."""
    setups: PairTimes = ()
    """By tasks' ids, where the second directly follows the first on one unit."""
    return_setups: PairTimes = ()
    """The same from a unit's last task to the next one's first."""

    def changed(self, change: Callable[[float], float]) -> "Between":
        """With each of its times changed so."""
        walks, setups, returns = (
            tuple((one, other, change(time)) for one, other, time in own)
            for own in (self.walks, self.setups, self.return_setups)
        )
        return Between(change(self.walk_time), walks, change(self.tool_change), setups, returns)

    def with_ids(self, new: dict[str, str]) -> "Between":
        """The setups follow their tasks. Those of a task that has no new id are dropped."""
        setups, returns = (
            tuple((new[one], new[other], time) for one, other, time in own if one in new and other in new)
            for own in (self.setups, self.return_setups)
        )
        return replace(self, setups=setups, return_setups=returns)


class Gaps(NamedTuple):
    """The same as tables."""

    kinds: Ints
    """For each task. Those that take the same changes are of one kind."""
    changes: Floats
    """From kind × to kind, on one unit."""
    return_changes: Floats
    zones: Ints
    """For each task."""
    walks: Floats
    """From zone × to zone."""


def gaps_of(
    between: Between, tasks: Sequence[Task], tools: Sequence[tuple[str, ...]], visits: Mapping[int, Visit]
) -> Gaps | None:
    """None if no time passes between any two of these tasks."""
    if between == Between():
        return None
    gaps = Gaps(*_changes(between, tasks, tools), *_with_visits(*_walks(between, tasks), visits, between.walk_time))
    return gaps if gaps.changes.any() or gaps.return_changes.any() or gaps.walks.any() else None


def zone_names(tasks: Sequence[Task]) -> list[str]:
    """Each in the spelling that it has first."""
    names: dict[str, str] = {}
    for task in tasks:
        if task.zone:
            names.setdefault(name_key(task.zone), task.zone)
    return list(names.values())


def _walks(between: Between, tasks: Sequence[Task]) -> tuple[Ints, Floats]:
    numbers = {name_key(name): number for number, name in enumerate(["", *zone_names(tasks)])}
    walks = np.full((len(numbers),) * 2, float(between.walk_time))
    for one, other, time in (*((b, a, time) for a, b, time in between.walks), *between.walks):
        if name_key(one) in numbers and name_key(other) in numbers:
            walks[numbers[name_key(one)], numbers[name_key(other)]] = time
    np.fill_diagonal(walks, 0.0)
    walks[NO_ZONE] = walks[:, NO_ZONE] = 0.0
    return np.array([numbers[name_key(task.zone)] for task in tasks], dtype=np.int64), walks


def _with_visits(zones: Ints, walks: Floats, visits: Mapping[int, Visit], step: float) -> tuple[Ints, Floats]:
    """A zone at a covered station is a zone of its own. The steps there also bring the worker round the unit."""
    if not visits:
        return zones, walks
    spots = list(dict.fromkeys((visit, int(zones[task])) for task, visit in visits.items()))
    on_the_unit, zones = [*range(len(walks)), *(zone for _, zone in spots)], zones.copy()
    wider = walks[np.ix_(on_the_unit, on_the_unit)]
    for column, (visit, _) in enumerate(spots, len(walks)):
        is_elsewhere = [*(zone != NO_ZONE for zone in range(len(walks))), *(other != visit for other, _ in spots)]
        wider[is_elsewhere, column] = np.maximum(wider[is_elsewhere, column], visit.steps * step)
    for task, visit in visits.items():
        zones[task] = len(walks) + spots.index((visit, int(zones[task])))
    return zones, wider


def _changes(between: Between, tasks: Sequence[Task], tools: Sequence[tuple[str, ...]]) -> tuple[Ints, Floats, Floats]:
    set_up = {name for row in (*between.setups, *between.return_setups) for name in row[:2]}
    traits = [
        (task.id if task.id in set_up else None, frozenset(own if between.tool_change else ()))
        for task, own in zip(tasks, tools, strict=True)
    ]
    kinds = {own: kind for kind, own in enumerate(dict.fromkeys(traits))}
    columns = {tool: column for column, tool in enumerate({tool for _, own in kinds for tool in own})}
    has = np.zeros((len(kinds), len(columns)), dtype=np.float32)
    for (_, own), kind in kinds.items():
        has[kind, [columns[tool] for tool in own]] = 1
    tool_changes = np.where((1 - has) @ has.T > 0, float(between.tool_change), 0.0)
    by_id = {name: kind for (name, _), kind in kinds.items()}

    def with_setups(setups: PairTimes) -> Floats:
        changes: Floats = tool_changes.copy() if setups else tool_changes
        for one, other, time in setups:
            if one in by_id and other in by_id:
                changes[by_id[one], by_id[other]] += time
        return changes

    numbers = np.array([kinds[own] for own in traits], dtype=np.int64)
    return numbers, with_setups(between.setups), with_setups(between.return_setups)
