"""The problem that is searched and timed. `line.compiling` makes one from what the user has edited."""

import copy
import hashlib
import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.floor import Arc, ShopFloor
from mmal_desktop.problem.fresh_units import FreshUnits
from mmal_desktop.problem.goals import UTILITY_WORK, Goal
from mmal_desktop.problem.tasks import Station, Task

if TYPE_CHECKING:
    from mmal_desktop.line.line import Line

Post = tuple[int, int]
"""A station's place along the line, and a seat."""
_BY_PACE = "task_work", "mean_times", "times_vary", "work_key"


@dataclass(frozen=True)
class Cycle:
    """How many units of each model one cycle launches. A model without demand has 0."""

    counts: tuple[int, ...]
    error: float
    """The largest gap between a model's share of the cycle and of demand; 0.005 is half a percentage point."""

    @property
    def units(self) -> int:
        return sum(self.counts)


class WholeUnits(NamedTuple):
    """On a line with options, the models are a sample's launches. Each is one of some whole units, by chance."""

    times: Floats
    """Tasks × whole units."""
    chances: Floats
    """Whole units × the instance's models."""
    mean_times: Floats
    """Each task's, by the take rates themselves."""
    real_models: tuple[int, ...]
    """For each of the instance's models, the line's."""
    fresh: FreshUnits | None
    """What relief is for, unless that is the sample at its mean times."""


class Prices(NamedTuple):
    """What the recommendation weighs against each other."""

    move: float
    relief: float
    """Of one time unit of relief on every unit, over the period that the user names."""


class WorkKey:
    """Stands for what the tasks take and wait for. Instances that differ in takt, stations or rules share one."""


_WORK_KEYS = WeakValueDictionary[Hashable, WorkKey]()


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(ShopFloor):
    """Sound and complete: every cell is a number, the takt is known, and the models are whole units."""

    tasks: tuple[Task, ...]
    stations: tuple[Station, ...]
    plant_stations: tuple[Station, ...] = ()
    models: tuple[str, ...]
    cycle: Cycle
    times: Floats
    """Tasks × models. Nothing reads a task's own."""
    launch_interval: float
    station_spans: Floats
    order_arcs: tuple[Arc, ...] = ()
    overlapped: frozenset[Arc] = frozenset()
    """The arcs whose later task waits for the worker's part alone, and not for a machine or a cure."""
    between: Between = field(default_factory=Between)
    goal: Goal = UTILITY_WORK
    variation: float = 0.0
    allowance: float = 0.0
    """The most relief with which a plan holds its takt, as a share of the work."""
    workers_per_station: int = 1
    workers: int | None = None
    columns: tuple[OwnColumn, ...] = ()
    tool_limits: tuple[tuple[str, int], ...] = ()
    unit: str | None = None
    whole_units: WholeUnits | None = None
    todays_order: tuple[int, ...] = ()
    """With a current line: all tasks, with each worker's as they are done today, and a new one where its row is."""
    todays_launches: tuple[int, ...] = ()
    """Today's launch order, if it holds the mix. It may be a longer run than the cycle, such as AAAABBBB for AB."""
    has_own_run: bool = False
    """Whether `launching` has replaced the cycle of demand."""
    prices: Prices | None = None
    people: tuple[str, ...] = ()
    """The names of those who are here. There are none, or at least as many as it has workers."""
    slowness: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """People × tasks: how many times its standard time a task takes. It is infinite for someone who is not trained."""
    team: Mapping[str, Post] = field(default_factory=dict)
    standard: "Instance | None" = field(default=None, repr=False)
    """Once it is `worked_by` a team: where each stands, and the instance that it was before."""
    time_factors: Floats | None = field(default=None, repr=False)
    """And then how many times its standard time each task takes."""
    source: "Line | None" = field(default=None, repr=False)

    @property
    def line(self) -> "Line":
        """What it was compiled from, for views and for saving. The solver and the timing never ask."""
        assert self.source is not None
        return self.source

    def launching(self, counts: tuple[int, ...]) -> "Instance":
        """With so many units of each model as its cycle, at the same takt."""
        if counts == self.cycle.counts:
            return self
        return replace(self.at_standard_pace, cycle=Cycle(counts, 0.0), has_own_run=True)

    @property
    def at_standard_pace(self) -> "Instance":
        return self.standard or self

    def worked_by(self, team: Mapping[str, Post], tasks: Mapping[Post, Sequence[int]]) -> "Instance":
        """For one plan: with the time that each task takes its own people, so that all its figures are theirs.

        Of two who do it together, or who take turns in a station's copies, the slower counts. Someone who is not
        trained for it breaks a rule, and is timed at the standard. The `work_per_unit` stays the standard one.
        """
        factors, standard = np.zeros(len(self.tasks)), self.at_standard_pace
        for name, slowness in zip(self.people, self.slowness, strict=True):
            if own := list(tasks.get(team.get(name, (-1, -1)), ())):
                factors[own] = np.maximum(factors[own], slowness[own])
        factors = np.where(np.isfinite(factors) & (factors > 0), factors, 1.0)[:, None]
        if units := standard.whole_units:
            units = units._replace(times=units.times * factors, mean_times=units.mean_times * factors[:, 0])
        kept = {name: getattr(standard, name) for name in ("essence", "work_per_unit", "predecessors", "usual_orders")}
        paced = {"times": standard.times * factors, "variances": standard.variances * factors**2, "whole_units": units}
        # A copy keeps all else that has been worked out, which a front's plans would each have to do again.
        worked = copy.copy(standard)
        vars(worked).update(kept, **paced, team=team, standard=standard, time_factors=factors[:, 0])
        for name in _BY_PACE:
            vars(worked).pop(name, None)
        return worked

    @property
    def is_sampled(self) -> bool:
        return self.whole_units is not None

    @property
    def real_models(self) -> tuple[int, ...]:
        """For each of its models, the line's."""
        return self.whole_units.real_models if self.whole_units else tuple(range(len(self.models)))

    @property
    def fresh_units(self) -> FreshUnits | None:
        return self.whole_units.fresh if self.whole_units else None

    @property
    def launched_models(self) -> list[int]:
        return [model for model, count in enumerate(self.cycle.counts) if count]

    @property
    def shares(self) -> Floats:
        """Of each model in the cycle."""
        return np.asarray(np.divide(self.cycle.counts, self.cycle.units))

    @property
    def is_single_model(self) -> bool:
        return len(self.launched_models) == 1

    @property
    def has_launch_order(self) -> bool:
        """Whether a plan's sequence is one to launch. That of a sample of whole units is not."""
        return not (self.is_single_model or self.is_sampled)

    @cached_property
    def task_work(self) -> Floats:
        """Each task's work in one cycle."""
        if self.whole_units:
            return self.mean_times * self.cycle.units
        return np.asarray(self.times @ np.array(self.cycle.counts), dtype=float)

    @cached_property
    def mean_times(self) -> Floats:
        return self.whole_units.mean_times if self.whole_units else self.task_work / self.cycle.units

    @cached_property
    def work_per_unit(self) -> float:
        if self.whole_units:
            return math.fsum(self.mean_times[self.hands])
        return math.fsum(self.task_work[self.hands]) / self.cycle.units

    @cached_property
    def awaiting(self) -> dict[int, list[int]]:
        """For each task with a machine or a cure, the successors that wait for it."""
        found: dict[int, list[int]] = {
            task: [] for task in np.flatnonzero(self.machine_times + self.cure_times).tolist()
        }
        for before, after in self.arcs if found else ():
            if before in found and (before, after) not in self.overlapped:
                found[before].append(after)
        return found

    @cached_property
    @shared_by("work_cells", "times", "whole_units", "variation")
    def variances(self) -> Floats:
        """Tasks × models: the variance of each time."""
        own = np.array([np.nan if task.deviation is None else task.deviation for task in self.tasks])[:, None]
        times = self.whole_units.times if self.whole_units else self.times
        variances, is_given = self.variation * times, ~np.isnan(own[:, 0])
        variances[is_given] = own[is_given] * (times[is_given] > 0)
        variances **= 2
        if not self.whole_units:
            return np.asarray(variances)
        # Where launches have pooled a task's time, its variance goes along.
        means = times @ self.whole_units.chances
        return np.asarray(variances @ self.whole_units.chances * (self.times / np.where(means > 0, means, 1.0)))

    @cached_property
    def need_shares(self) -> Floats:
        """For each task, the share of all units that need it."""
        units = self.whole_units
        return np.asarray(((units.times > 0) @ units.chances if units else self.times > 0) @ self.shares)

    @cached_property
    def times_vary(self) -> bool:
        # Task by task, as the first mostly settles it, and a list of orders has thousands of models.
        launched, rows = self.launched_models, zip(self.tasks, self.times, strict=True)
        return any(
            (self.variation if task.deviation is None else task.deviation) and times[launched].any()
            for task, times in rows
        )

    @property
    def work_varies(self) -> bool:
        """Whether the work on a launch is a matter of chance, through its times or through the unit that it is."""
        return self.times_vary or self.fresh_units is not None

    @cached_property
    def is_additive(self) -> bool:
        """Whether a station's time on a unit is just the sum of its tasks' times. Otherwise it takes a schedule."""
        return not (self.has_crews or self.has_further_times or self.people)

    @property
    def needs_running_figures(self) -> bool:
        """Whether one cycle at standard times fails to tell all, so that answers also give relief."""
        return self.goal.is_running or self.work_varies

    @cached_property
    def todays_ranks(self) -> list[int]:
        """Each task's place in today's order. Without a current line, that is the table's."""
        return np.argsort(self.todays_order).tolist() or list(range(len(self.tasks)))

    @cached_property
    def related(self) -> tuple[Arc, ...]:
        """The pairs that follow each other directly in a worker's list today, and are linked or in one group.

        A task for two has neighbours in two lists, and is related to none.
        """
        pairs = (pair for own in self.todays_lists(self.todays_order) for pair in itertools.pairwise(own))
        pairs = (pair for pair in pairs if not any(self.tasks[task].is_for_two for task in pair))
        groups = [task.group for task in self.tasks]
        return tuple((a, b) for a, b in pairs if a in self.linked_before[b] or groups[a] == groups[b] != "")

    @cached_property
    def followers(self) -> dict[int, int]:
        """The second of each related pair, by the first."""
        return dict(self.related)

    @cached_property
    def works_in_table_order(self) -> bool:
        """Whether no precedence, tool, side or habit gives a worker's tasks another order."""
        if self.has_current_line or any(self.extras.tools) or any(task.side for task in self.tasks):
            return False
        return all(before < after for before, after in self.arcs)

    @cached_property
    def usual_orders(self) -> dict[tuple[int, tuple[int, ...]], tuple[int, ...]]:
        """Those that `working_order` has found, by station and tasks. A front's plans share most of their loads."""
        return {}

    @cached_property
    def essence(self) -> Hashable:
        """The values that decide a plan's figures, and the links. Names, rules and today's line are not."""
        crews = self.crewing.seats, self.crewing.copies, self.worker_count
        pace = self.launch_interval, self.station_spans.tobytes(), crews
        return self._durations, frozenset(self.links if self.is_additive else self.arcs), self.cycle.counts, pace

    @cached_property
    def work_key(self) -> WorkKey:
        """The key to what is remembered of a crew. A count tries the same crews at many takts and on many lines."""
        if self.time_factors is not None:
            return _WORK_KEYS.setdefault((self.at_standard_pace.work_key, self.time_factors.tobytes()), WorkKey())
        return _WORK_KEYS.setdefault((self._durations, frozenset(self.arcs)), WorkKey())

    @cached_property
    def _durations(self) -> Hashable:
        work = _digest(self.times), _digest(self.variances), self.fresh_units is None
        swaps = tuple(task for task in self.awaiting if self.tasks[task].swaps_units)
        unattended = _digest(self.machine_times), _digest(self.cure_times), swaps, self.overlapped
        further = (
            unattended,
            self.pairs,
            self.people,
            _digest(self.slowness),
            tuple(table.tobytes() for table in self.gaps or ()),
        )
        return work, further


def _digest(times: Floats) -> bytes:
    """Python's own hash of a long list's times would hold up the window's thread, and this one does not."""
    return hashlib.sha256(times.ravel().data).digest()
