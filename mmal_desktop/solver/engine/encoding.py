"""Between an instance and the kernels' arrays."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import moocore
import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE, NOISE
from mmal_desktop.plans.front import Front, goal_order
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import task_groups
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.solver.kernels.objectives import fill_goals, new_stations
from mmal_desktop.solver.kernels.problem import Problem
from mmal_desktop.solver.kernels.rebalancing import OVERLOADS
from mmal_desktop.timing.relief import relief_of

_SETTLING_A_DEVIATION, _LONGEST_SETTLING = 2.0, 30
_EFFORT_A_VISIT, _EFFORT_A_FRESH_VISIT = 5_000, 8_000
"""For one unit at one station, and for one that stands for fresh units."""
_FRESH_VARIANCE = 0.05
"""As a share of what an option's task has in a random order. Without it, the search stacks options that happen not to
meet in the sample. From 0.03 to 0.12, the true relief on six lines was about a quarter less."""


class Encoding:
    """An instance as a `Problem`, and the way back from the kernels' plans to the line's."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.packed_task = np.array(task_groups(instance))
        """For each of the line's tasks, its number in the kernels. Tasks that must share a station share a number."""
        self.models = np.array(instance.launched_models)
        """For each of the kernels' models, its index in the line."""

        size = int(self.packed_task.max()) + 1
        number = self.packed_task.tolist()
        arcs = {(number[before], number[after]) for before, after in instance.arcs if number[before] != number[after]}
        varies = instance.goal.is_running and instance.work_varies
        self.variances = _variances(instance)
        """Tasks × the line's models."""
        by_task = instance.times[:, self.models]
        if varies:
            by_task = np.hstack([by_task, self.variances[:, self.models]])
        times = np.zeros((size, by_task.shape[1]))
        np.add.at(times, self.packed_task, by_task)
        counts = np.array(instance.cycle.counts, dtype=np.int64)[self.models]
        mean_load = math.fsum(instance.task_work[instance.hands]) / instance.worker_count
        self.width = size
        """How many numbers an archive keeps for a balance."""
        visit = _EFFORT_A_FRESH_VISIT if instance.fresh_units else _EFFORT_A_VISIT
        self.relief_effort = visit * len(instance.stations) * instance.cycle.units
        """Of a plan's true relief, in about nanoseconds."""
        self.problem = Problem(
            times.T.copy(),
            np.ascontiguousarray(times[:, : len(counts)]) @ counts,
            counts,
            instance.cycle.units,
            1 / (instance.cycle.units * np.arange(1, instance.cycle.units + 1)),
            *adjacency(size, ((after, before) for before, after in arcs)),
            *adjacency(size, arcs),
            float(instance.launch_interval),
            instance.station_spans.astype(float),
            mean_load,
            NOISE * (mean_load or 1.0),
            instance.goal.is_running,
            varies,
            _settling(instance, self.variances) if varies else 0,
        )

    @property
    def noise(self) -> Floats:
        """For each objective, the gap below which two values are equal."""
        return np.array([self.problem.noise, self.problem.noise, FIGURE_NOISE])

    def front(self, values: Floats, assignments: Ints, sequences: Ints, **run: Any) -> Front:
        """The distinct nondominated plans among these; of equal ones, the first."""
        values = without_noise(values, self.noise)
        rows = np.flatnonzero(moocore.is_nondominated(values))
        rows = rows[goal_order(values[rows])]
        return self.unpack(values[rows], assignments[rows], sequences[rows], **run)

    def unpack(self, values: Floats, assignments: Ints, sequences: Ints, **run: Any) -> Front:
        """All these plans, in this order. Relief becomes per unit, and comes with each plan's utility work."""
        utility = self._utility_work(assignments, sequences) if self.problem.repeating else values[:, GOAL]
        stations, models = self.unpacked(assignments, sequences)
        scheduled = self._scheduled(assignments, sequences)
        return Front(self.instance, values / self.scale, stations, models, utility, **scheduled, **run)

    def _utility_work(self, assignments: Ints, sequences: Ints) -> Floats:
        utility, papers = np.zeros(len(assignments)), self.problem._replace(repeating=False, varies=False)
        fill_goals(papers, assignments, sequences, new_stations(papers), utility)
        return utility

    def _scheduled(self, assignments: Ints, sequences: Ints) -> dict[str, Any]:
        """The fields of a front that an additive instance does without."""
        return {}

    def relief(self, assignments: Ints, sequences: Ints) -> Floats:
        """The true figure, per unit."""
        return relief_of(self.instance, *self.unpacked(assignments, sequences))

    def flaws(self, assignments: Ints, sequences: Ints) -> Floats:
        """Each plan's, as the archive by moves has them."""
        loads = np.array([np.bincount(own, self.problem.work).max() for own in assignments])
        return np.where(loads > self.problem.takt * self.problem.units + self.problem.noise, OVERLOADS, 0.0)

    def unpacked(self, assignments: Ints, sequences: Ints) -> tuple[Ints, Ints]:
        return assignments.take(self.packed_task, axis=1).view(np.int16), self.models.astype(np.int16)[sequences]

    @property
    def scale(self) -> Floats:
        """For each objective, the kernels' value over the line's. They count every goal per cycle."""
        return np.array([1.0, self.instance.goal.per_cycle(self.instance.cycle.units), 1.0])

    @cached_property
    def steadiest(self) -> Ints:
        return np.searchsorted(self.models, steadiest_sequence(self.instance.cycle.counts)).astype(np.uint16)

    def pack(self, plans: Sequence[Plan]) -> tuple[Ints, Ints]:
        """Plans for one version of the line, with tasks matched by id and stations by key. They may need repair."""
        instance, old = self.instance, plans[0].instance
        scaled = np.arange(len(old.stations)) * len(instance.stations) // len(old.stations)
        place = np.array(
            [instance.station_index.get(s.key, near) for s, near in zip(old.stations, scaled, strict=True)]
        )
        kept = [index for index, task in enumerate(instance.tasks) if task.id in old.task_index]
        stations = np.array([plan.assignment for plan in plans])[
            :, [old.task_index[instance.tasks[i].id] for i in kept]
        ]
        assignments = np.zeros((len(plans), len(self.problem.work)), dtype=np.uint16)
        assignments[:, self.packed_task[kept]] = place[stations]
        if old.cycle.counts != instance.cycle.counts:
            return assignments, np.tile(self.steadiest, (len(plans), 1))
        return assignments, np.searchsorted(self.models, [plan.sequence for plan in plans]).astype(np.uint16)


def _variances(instance: Instance) -> Floats:
    """With options, the kernels' estimate allows a little for the fresh units that a sample lacks."""
    fresh = instance.fresh_units
    return instance.variances + _FRESH_VARIANCE * fresh.variances if fresh else instance.variances


def _settling(instance: Instance, variances: Floats) -> int:
    """The more deviations of a station's time fit into its room, the longer a worker's position is remembered."""
    deviation = math.sqrt(variances.sum(axis=0) @ instance.cycle.counts / instance.cycle.units / instance.worker_count)
    deviation = max(deviation, NOISE * instance.launch_interval)
    room = max(0.0, instance.station_spans.max() - instance.launch_interval * (1 + FIGURE_NOISE))
    return math.ceil(min(_SETTLING_A_DEVIATION * room / deviation, max(instance.cycle.units, _LONGEST_SETTLING)))


def without_noise(values: Floats, noise: Sequence[float] | Floats) -> Floats:
    """A copy in which values of a column that differ by rounding noise alone are the same, and noise around 0 is 0."""
    clean = np.empty_like(values)
    for column, gap in enumerate(noise):
        order = np.argsort(values[:, column])
        rising = np.concatenate([[0.0], values[order, column]])
        leads = np.concatenate([[True], np.diff(rising) > gap])
        clean[order, column] = rising[leads][np.cumsum(leads) - 1][1:]
    return clean


def adjacency(size: int, pairs: Iterable[tuple[int, int]]) -> tuple[Ints, Ints]:
    """The pairs' second members grouped by their first: where each group starts, and the members."""
    table = np.array(sorted(pairs), dtype=np.uint32).reshape(-1, 2)
    return np.searchsorted(table[:, 0], np.arange(size + 1)).astype(np.uint32), table[:, 1].copy()
