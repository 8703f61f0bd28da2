"""When today's tasks are done, going by the links and the workers' lists alone. Lines may be drafts."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats
from mmal_desktop.common.limits import MAX_TIME
from mmal_desktop.common.noise import NOISE
from mmal_desktop.problem.instance import Cycle, Instance
from mmal_desktop.problem.tasks import Station
from mmal_desktop.problem.workers import Worker
from mmal_desktop.problem.working_order import arcs_among, in_order
from mmal_desktop.timing.schedule import Crew
from mmal_desktop.timing.timetable import timetable

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line


class TodaysSchedule:
    """It knows no takt, so that today's order stays what it is when another takt is tried."""

    def __init__(self, line: "Line") -> None:
        times = np.nan_to_num(line.model_times, posinf=0).clip(0, MAX_TIME)
        self._noise = NOISE * (times.max(initial=0.0) or 1)
        # A further model needs every task, so that each has a start.
        times = np.column_stack([times, times.mean(axis=1) + self._noise])
        self._instance = Instance(
            tasks=tuple(task if task.deviation is None else task.without("deviation") for task in line.tasks),
            stations=(Station(1),),
            models=("",) * times.shape[1],
            cycle=Cycle((1,) * times.shape[1], 0.0),
            times=times,
            launch_interval=float(times.max(initial=0.0)),
            station_spans=np.array([np.inf]),
            columns=line.columns,
            between=line.between,
        )

    def _crew(self, tasks: Sequence[int]) -> Crew:
        """For one station's tasks in working order."""
        lists = defaultdict[str, list[int]](list)
        for task in tasks:
            for name in self._instance.tasks[task].current_workers or ("",):
                lists[name].append(task)
        return Crew(self._instance, [Worker(0, tuple(own), "", "") for own in lists.values()])

    def _starts_and_ends(self, crew: Crew, tasks: Sequence[int]) -> tuple[Floats, Floats]:
        """Models × these tasks, and not a number where the model does not need the task."""
        starts, ends = np.full((2, len(self._instance.models), len(tasks)), np.nan)
        column = {task: column for column, task in enumerate(tasks)}
        for model in range(len(starts)):
            for slot in timetable(crew, model):
                starts[model, column[slot.task]], ends[model, column[slot.task]] = slot.start, slot.end
        return starts, ends

    def crew_order(self, tasks: Sequence[int]) -> tuple[list[int], Flags]:
        """For one station's tasks in working order: how they start, and which pairs are seen to need no order.

        Those are the pairs of which the later one starts before the other has ended, on a model that needs both.
        """
        starts, ends = self._starts_and_ends(crew := self._crew(tasks), tasks)
        as_started, is_early = np.argsort(starts[-1], kind="stable").tolist(), np.zeros((len(tasks),) * 2, dtype=bool)
        for start, end in zip(starts[:-1], ends[:-1], strict=True):
            is_early |= start < end[:, None] - len(tasks) * self._noise
        # What every model that needs both tasks agrees on goes before the further model's order.
        is_before = is_early.T & ~is_early
        if np.tril(is_before[np.ix_(as_started, as_started)]).any():
            habits = (pair for worker in crew.workers for pair in itertools.pairwise(worker.tasks))
            known = ((tasks.index(a), tasks.index(b)) for a, b in (*arcs_among(self._instance, tasks), *habits))
            order = in_order(as_started, [*((a, b) for a, b in np.argwhere(is_before).tolist()), *known])
            as_started = order if len(order) == len(tasks) else as_started
        ranks = np.argsort(as_started)
        return as_started, is_early & (ranks[:, None] < ranks)

    def meanwhile(self, order: Sequence[int]) -> dict[int, set[int]]:
        """For each task with a machine or a cure to wait for: those that start during that time, on any model.

        A unit is taken to reach the next station when the busiest is done with an average one.
        """
        instance, stations = self._instance, defaultdict[object, list[int]](list)
        swaps = np.array([task.swaps_units for task in instance.tasks], dtype=bool)
        lingers = instance.cure_times + np.where(swaps, 0.0, instance.machine_times)
        for task in order:
            if (station := instance.tasks[task].current) is not None:
                stations[station].append(task)
        starts, ends = np.full((2, len(instance.models), len(instance.tasks)), np.nan)
        places = np.full(len(instance.tasks), np.nan)
        for place, tasks in enumerate(stations.values()):
            (starts[:, tasks], ends[:, tasks]), places[tasks] = self._starts_and_ends(self._crew(tasks), tasks), place
        arrivals, found = places * np.nan_to_num(ends[-1]).max(initial=0.0), {}
        starts, ends = starts + arrivals, ends + arrivals
        for task in (task for task in order if lingers[task] > 0):
            is_meanwhile = (starts[:-1] < ends[:-1, [task]] + lingers[task] - len(order) * self._noise).any(axis=0)
            # A unit does not leave the station of a machine that still runs.
            is_within = (places == places[task]) | (instance.cure_times[task] > 0)
            found[task] = set(np.flatnonzero(is_meanwhile & is_within).tolist())
        return found
