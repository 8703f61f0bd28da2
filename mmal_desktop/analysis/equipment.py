"""What a plan needs at each station, what must be carried to another, and how much of its work adds value."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.covering import station_of
from mmal_desktop.problem.value_classes import VALUE_CLASSES, ValueClass
from mmal_desktop.problem.workers import worker_sums


@dataclass(frozen=True)
class Relocation:
    kind: Literal["Tool", "Part"]
    name: str
    origins: tuple[str, ...]
    """Labels of the stations that need it today, and not in the plan."""
    targets: tuple[str, ...]
    """And of those that need it in the plan alone. With none of one kind, one more is needed or one is spare."""


def tools_of(line: Line, tasks: Iterable[int]) -> list[str]:
    """Each once, in the order of first use."""
    return list(dict.fromkeys(tool for task in tasks for tool in line.extras.tools[task]))


def relocations(plan: Plan) -> list[Relocation]:
    """Tools, then parts. Those of a new task must be brought too."""
    line, found = plan.line, list[Relocation]()

    def labels(keys: set[int]) -> tuple[str, ...]:
        return tuple(key_label(line, key) for key in sorted(keys, key=lambda k: (line.station_index.get(k, -1), k)))

    kinds: dict[Literal["Tool", "Part"], list[tuple[str, ...]]] = {"Tool": line.extras.tools, "Part": line.extras.parts}
    for kind, items in kinds.items() if line.has_current_line else ():
        today, planned = defaultdict[str, set[int]](set), defaultdict[str, set[int]](set)
        for task, place, names in zip(line.tasks, plan.assignment, items, strict=True):
            for name in names:
                planned[name].add(station_of(task, line.stations[place]))
                today[name].update([task.current] if isinstance(task.current, int) else [])
        found += [
            Relocation(kind, name, labels(today[name] - keys), labels(keys - today[name]))
            for name, keys in planned.items()
            if keys != today[name]
        ]
    return found


def class_shares(line: Line, times: Floats | None = None, between: float = 0.0) -> dict[ValueClass | None, float]:
    """Of the work in an average unit, or with these times of the tasks. Empty unless some task has a class.

    The time `between` tasks is part of the work, and of no class.
    """
    times, classes = line.mean_times if times is None else times, line.extras.value_classes
    if not any(classes) or not times.any():
        return {}
    work = times * np.bincount(line.hands)
    whole = work.sum() + between
    return {name: float(work @ [own == name for own in classes] / whole) for name in (*VALUE_CLASSES, None)}


def has_value_added(line: Line) -> bool:
    """A column that marks waste alone says nothing about how much adds value."""
    return "value-added" in line.extras.value_classes and line.work_per_unit > 0


def value_added_shares(plan: Plan, times: Floats | None = None, between: Floats | None = None) -> Floats:
    """Of each worker's work on an average unit, or with these times of and between the tasks. 0 without any."""
    times = plan.instance.mean_times if times is None else times
    adds = [name == "value-added" for name in plan.line.extras.value_classes]
    work = worker_sums(plan.workers, times) + (plan.between if between is None else between).sum(axis=1)
    return np.asarray(worker_sums(plan.workers, times * adds) / np.where(work > 0, work, 1))
