"""A plan: who does which tasks in what order, and the order of launches."""

import itertools
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.goals import Goal, Measure, ranking
from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.moves import moved, parted
from mmal_desktop.problem.routes import Columns, Routes, columns_of, usual_routes
from mmal_desktop.problem.workers import Worker, copies_of, headcount, worker_sums, workers_of
from mmal_desktop.timing.forms import Timing, timing_of
from mmal_desktop.timing.holding import holds, hurried_tasks, room_to_spare
from mmal_desktop.timing.kept import Kept, kept_for
from mmal_desktop.timing.relief import Running
from mmal_desktop.timing.rounds import time_between
from mmal_desktop.timing.trace import Trace

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line


class ForInstance:
    """A result, and what it was found for."""

    instance: Instance

    @property
    def line(self) -> "Line":
        return self.instance.line

    @property
    def goal(self) -> Goal:
        return self.instance.goal

    @property
    def ranked_by(self) -> tuple[Measure, ...]:
        return ranking(self.goal)


@dataclass(frozen=True)
class Plan(ForInstance):
    """Plans are equal when their routes, their launch orders and their teams are. `scoring` makes them."""

    instance: Instance = field(compare=False, repr=False)
    routes: Routes
    sequence: tuple[int, ...]
    """One cycle, as indexes into the instance's models."""
    workload_deviation: float = field(compare=False)
    known_utility_work: float | None = field(compare=False, repr=False)
    part_usage: float = field(compare=False)
    known_relief: float | None = field(default=None, compare=False, repr=False)
    team: tuple[tuple[str, Post], ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "team", tuple(sorted(self.instance.team.items())))

    def on(self, instance: Instance) -> "Plan":
        """With the same figures, and the relief if that has been worked out. They must be true of that instance."""
        relief = self.relief if "kept" in vars(self) and "running" in vars(self.kept) else self.known_relief
        return replace(self, instance=instance, known_relief=relief)

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self.routes)

    @cached_property
    def assignment(self) -> tuple[int, ...]:
        """For each of the line's tasks, its station's place along the line, from 0."""
        return self.columns.stations[: len(self.instance.tasks)]

    @property
    def launches(self) -> list[str]:
        """One cycle, as the names of models or of whole units."""
        return [self.instance.models[model] for model in self.sequence]

    @cached_property
    def workers(self) -> tuple[Worker, ...]:
        return workers_of(self.instance, self.routes)

    @property
    def headcount(self) -> int:
        """How many people work the plan. One of `workers` stands for a person in each copy of the station."""
        return headcount(self.instance, self.workers)

    @property
    def time_factors(self) -> Floats:
        """How many times its standard time each task takes whoever does it."""
        return np.ones(len(self.instance.tasks)) if (own := self.instance.time_factors) is None else own

    @cached_property
    def model_times(self) -> Floats:
        """As the line's, but at the pace of whoever does each task."""
        return self.line.model_times * self.time_factors[:, None] if self.team else self.line.model_times

    @cached_property
    def follows_from_assignment(self) -> bool:
        """Whether each station has one worker, who takes the tasks in the usual order."""
        return len(self.instance.crewing.seats) == 1 and self.routes == usual_routes(self.instance, self.assignment)

    @cached_property
    def moved_tasks(self) -> list[int]:
        """Indexes of the tasks that get another worker than today, or another place among those that stay."""
        if not self.instance.has_current_line:
            return []
        return list(np.flatnonzero(moved(self.instance, *np.array(self.columns)[:, None])).tolist())

    @property
    def parted_pairs(self) -> list[Arc]:
        """The related tasks that no longer follow each other directly."""
        [is_parted] = parted(self.instance, *np.array(self.columns)[:, None])
        return list(itertools.compress(self.instance.related, is_parted))

    @property
    def timing(self) -> Timing:
        return timing_of(self.instance, self.workers)

    @cached_property
    def kept(self) -> Kept:
        return kept_for(self.instance, self.workers, self.sequence)

    @property
    def repeating(self) -> Trace:
        return self.kept.repeating

    @property
    def running(self) -> Running:
        return self.kept.running

    @property
    def utility_work(self) -> float:
        """Of one cycle from a standing start. It is worked out when first asked for, as most trial plans never are."""
        known = self.known_utility_work
        return float(self.kept.once.utility_work.sum()) if known is None else known

    @property
    def relief(self) -> float:
        """Per unit, on the running line. Unless a search has given it, it is worked out when first asked for."""
        return float(self.running.relief.sum()) if self.known_relief is None else self.known_relief

    @cached_property
    def mean_loads(self) -> Floats:
        """Each worker's work on an average unit, with the time between tasks."""
        return np.asarray(worker_sums(self.workers, self.instance.mean_times) + self.between.sum(axis=1))

    @cached_property
    def between(self) -> Floats:
        """Workers × the time for walking, and for changing tools or setting up, on an average unit."""
        return time_between(self.instance, self.workers, self.sequence)

    @cached_property
    def hurried_tasks(self) -> list[int]:
        """Indexes of those whose machine or cure lacks time at standard times."""
        return list(hurried_tasks(self.instance, self.workers, self.sequence))

    @property
    def room(self) -> Floats:
        """What each worker has to spare of the takt, on an average unit. It is below 0 for one who is overloaded."""
        return room_to_spare(self.instance, self.mean_loads, copies_of(self.workers))

    @property
    def holds(self) -> bool:
        """Whether no worker's mean work is above the takt, relief is within the allowance, and no task is hurried."""
        room = self.room.min()
        # Relief may take a simulation, so it is asked for last.
        may_hold = holds(self.instance, room, self.known_relief or 0.0) and not self.hurried_tasks
        return bool(may_hold and holds(self.instance, room, self.relief))

    @property
    def goal_value(self) -> float:
        return float(getattr(self, self.goal.key))

    @property
    def objectives(self) -> tuple[float, float, float]:
        """The values of `ranked_by`."""
        return self.workload_deviation, self.goal_value, self.part_usage

    def value(self, objective: Measure, units: int) -> float:
        """Of any objective. One that is per cycle is given for a cycle of so many units."""
        scale = units / len(self.sequence) if objective.per == "per cycle" else 1.0
        return float(getattr(self, objective.key) * scale)
