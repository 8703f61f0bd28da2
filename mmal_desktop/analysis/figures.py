"""What a plant measures about a plan, beside the three objectives."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from mmal_desktop.analysis.between import between_by_model, between_on
from mmal_desktop.analysis.extremes import Extreme, Extremes, extremes
from mmal_desktop.analysis.measures import SHIFT_RELIEF, scale_of
from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import RELIEF, UTILITY_WORK, Goal
from mmal_desktop.problem.workers import copies_of, doers, worker_times
from mmal_desktop.timing.holding import machine_cycles, room_to_spare
from mmal_desktop.timing.rounds import rounds_of
from mmal_desktop.timing.schedule import Crew
from mmal_desktop.timing.timetable import machine_margin, timetable
from mmal_desktop.timing.trace import Trace

FREQUENT_CALLS = 0.1
"""Help on more than this share of the units is a worry, however brief it is."""
_PLANS_KEPT = 6
"""Today's line, the chosen plan, the one that is about to be, and a few that are compared."""


FEWEST_UNITS, MOST_UNITS = 6, 20
"""How many units a short cycle is repeated to, where the number of cycles is not given."""
_FAINT = 0.02
"""When times vary every unit has some mean overflow. Below this share of the largest, a cell stays blank."""


class UnitOverflow(NamedTuple):
    """What the map of overflow shows."""

    moves: Trace
    by_unit: Floats
    """Workers × the trace's units."""
    totals: dict[tuple[str, str], Floats]
    """Further columns, by their headings of two lines."""
    gist: str


@dataclass(frozen=True, eq=False)
class Figures:
    """As the goal of relief sees a plan: on the running line. A goal that sees it otherwise has a subclass.

    Totals are per cycle, loads are per unit, and a worker is an index into the plan's `workers`.
    """

    plan: Plan
    times: Floats
    """Workers × models: the tasks' work on one unit."""
    once: Trace
    """One cycle from a standing start, which is what utility work scores."""
    overflow_title: ClassVar[str] = "Relief"
    """What users read for work that overruns a station."""

    @property
    def mean_loads(self) -> Floats:
        return self.plan.mean_loads

    @cached_property
    def copies(self) -> Ints:
        return copies_of(self.plan.workers)

    @cached_property
    def takts(self) -> Floats:
        """For each worker, the time from one unit to his or her next."""
        return np.asarray(self.copies * self.plan.line.launch_interval)

    @cached_property
    def between(self) -> Floats:
        """Workers × models × a `Gap`, on the running line."""
        return between_by_model(self.plan.instance, self.plan.workers, self.plan.sequence)

    @cached_property
    def loads(self) -> Floats:
        """Workers × models: the work on one unit, with the time between tasks."""
        return np.asarray(self.times + self.between.sum(axis=2))

    def within(self, worker: int, model: int) -> float:
        """The time between a worker's tasks on one unit, without the way back."""
        if self.plan.instance.gaps is None:
            return 0.0
        rounds = rounds_of(self.plan.instance, self.plan.workers[worker].tasks)
        return float(rounds.within[rounds.by_model[model]].sum())

    @cached_property
    def steps(self) -> Ints:
        """A row of workers and one of tasks, in working order. A task for two is a step of each."""
        steps = [(index, task) for index, worker in enumerate(self.plan.workers) for task in worker.tasks]
        return np.array(steps, dtype=np.int64).T

    @cached_property
    def step_waits(self) -> Floats:
        """Steps × models: how long the worker waits before it, on the running line."""
        instance, moves = self.plan.instance, self.plan.repeating
        workers, units, tasks = moves.waits[:, :3].astype(int).T
        order = np.argsort(keys := self.steps[0] * len(instance.tasks) + self.steps[1])
        steps = order[np.searchsorted(keys, workers * len(instance.tasks) + tasks, sorter=order)]
        waits = np.zeros((len(keys), len(instance.models)))
        np.add.at(waits, (steps, moves.sequence[units]), moves.waits[:, 4] - moves.waits[:, 3])
        return np.asarray(waits / np.maximum(1, instance.cycle.counts))

    def waits(self, worker: int) -> Floats:
        """On each model."""
        return np.asarray(self.step_waits[self.steps[0] == worker].sum(axis=0))

    @cached_property
    def machines(self) -> dict[int, int]:
        """For each worker who has any, the task whose machine is taken up longest."""
        instance = self.plan.instance
        if not instance.machine_times.any():
            return {}
        cycles, doer = machine_cycles(instance), doers(self.plan.workers).tolist()
        tasks = sorted(np.flatnonzero(instance.machine_times).tolist(), key=cycles.__getitem__)
        return {doer[task]: task for task in tasks if cycles[task]}

    @cached_property
    def machine_loads(self) -> Floats:
        """For each worker, how long an average unit takes up that machine, or 0."""
        loads = np.zeros(len(self.times))
        loads[list(self.machines)] = machine_cycles(self.plan.instance)[list(self.machines.values())]
        return loads

    @cached_property
    def machine_margins(self) -> Floats:
        """Workers × models: the `machine_margin` on a unit that finds everyone free, as in the combination table."""
        margins = np.full(self.times.shape, np.inf)
        for index in self.machines:
            crew = self.crew((worker := self.plan.workers[index]).station)
            own = crew.workers.index(worker)
            for model in self.plan.instance.launched_models:
                margins[index, model] = machine_margin(crew, (s for s in timetable(crew, model) if s.worker == own))
        return margins

    @cached_property
    def spare(self) -> Floats:
        """The plan's `room`. Where machines or cures set the pace, it is what they leave of that."""
        instance = self.plan.instance
        if not instance.has_unattended_times:
            return self.plan.room
        room = room_to_spare(instance, np.maximum(self.mean_loads + self.mean_waits, self.machine_loads), self.copies)
        return np.asarray(np.minimum(room, self.machine_margins.min(axis=1)))

    @cached_property
    def mean_waits(self) -> Floats:
        """For each worker, on an average unit."""
        return np.asarray(self.plan.repeating.waiting.mean(axis=1))

    @property
    def worst_models(self) -> list[int]:
        """Each worker's heaviest model, of those in the cycle."""
        launched = np.array(self.plan.instance.cycle.counts) > 0
        return list(np.where(launched, self.loads, -1.0).argmax(axis=1).tolist())

    @property
    def worst_loads(self) -> Floats:
        return self.loads[np.arange(len(self.loads)), self.worst_models]

    @cached_property
    def extremes(self) -> list[Extremes]:
        """For each worker of a line with options: the units with least and most in tasks, and all their work."""

        def walked(own: Extreme, tasks: tuple[int, ...]) -> Extreme:
            return replace(own, load=own.load + sum(between_on(self.plan.line, tasks, own.unit)))

        return [
            Extremes(walked(own.lightest, worker.tasks), walked(own.heaviest, worker.tasks))
            for own, worker in zip(self._task_extremes(), self.plan.workers, strict=True)
        ]

    @cached_property
    def heaviest_between(self) -> Floats:
        """Workers × a `Gap`: the part of the heaviest unit's load that passes between tasks."""
        pairs = zip(self.plan.workers, self.extremes, strict=True)
        return np.array([between_on(self.plan.line, worker.tasks, own.heaviest.unit) for worker, own in pairs])

    def _task_extremes(self) -> list[Extremes]:
        """Real orders may go beyond what the table of options allows."""
        line = self.plan.line
        found = extremes(line, (worker.tasks for worker in self.plan.workers), times=self.plan.model_times)
        if not (line.mix and line.is_sampled):
            return found
        units, noise = line.sample.variants, NOISE * line.launch_interval

        def widened(own: Extreme, times: Floats, sign: int) -> Extreme:
            unit = int((sign * times).argmax())
            return Extreme(float(times[unit]), units[unit]) if sign * (times[unit] - own.load) > noise else own

        return [
            Extremes(widened(own.lightest, times, -1), widened(own.heaviest, times, 1))
            for own, times in zip(found, self.times, strict=True)
        ]

    @property
    def load_range(self) -> Floats:
        """The loads of `extremes`: a row of the lightest, and one of the heaviest."""
        return np.array([[own.load for own in pair] for pair in self.extremes]).T

    @property
    def relief(self) -> Floats:
        """Each worker's, per unit."""
        return self.plan.running.relief

    @cached_property
    def needs_relief(self) -> Flags:
        """Where times vary, every worker needs some, however seldom. These need it enough to plan for."""
        is_much = self.relief > self.plan.instance.allowance * self.mean_loads
        return is_much | (self.plan.running.calls > FREQUENT_CALLS) | (self.repeating_overflows > 0) | self.overloaded

    @cached_property
    def repeating_overflows(self) -> Floats:
        """Each worker's overflow when cycles repeat."""
        return np.asarray(self.plan.repeating.overflow.sum(axis=1))

    @property
    def bottleneck(self) -> int:
        return int((np.maximum(self.mean_loads, self.machine_loads) / self.copies).argmax())

    @property
    def weakest_worker(self) -> int:
        """The one whose machine or cure lacks time, or who needs most relief, or else who has least to spare."""
        if hurried := self.plan.hurried_tasks:
            return int(doers(self.plan.workers)[hurried[0]])
        return int(self.relief.argmax() if self.relief.any() else self.spare.argmin())

    def drawn_trace(self, units: int) -> Trace:
        """So many launches on the running line."""
        return self.plan.kept.trace(units, from_rest=False)

    def end_spread(self, worker: int) -> Floats:
        """The cycle's units × the two of `relief.SPREAD`: where the worker's work ends when times vary."""
        return self.plan.kept.end_spread(worker)

    def crew(self, station: int) -> Crew:
        return self.plan.timing.crew_at(station)

    @property
    def utility_parts(self) -> dict[str, Floats]:
        """Each worker's, per cycle and by their terms' keys, if they are what the plan is judged by."""
        return {}

    @property
    def is_red(self) -> Flags:
        """The workers whose overflow counts against the plan."""
        return self.needs_relief

    def cycles_to_draw(self, worker: int | None = None) -> int:
        """The running line has done its drifting, so a few units show all."""
        return math.ceil(FEWEST_UNITS / len(self.plan.sequence))

    @property
    def overflow_map(self) -> UnitOverflow:
        overflow = self.plan.running.overflow
        overflow = np.where(overflow >= _FAINT * overflow.max(), overflow, 0.0)
        gist = "the mean by station and unit" if overflow.any() else "none"
        minutes = self.relief * scale_of(SHIFT_RELIEF, self.plan.line, len(self.plan.sequence))
        return UnitOverflow(self.plan.repeating, overflow, {("min", "a shift"): minutes}, gist)

    @property
    def idle(self) -> float:
        """The time that the workers have, less the work that relief leaves them."""
        plan, instance = self.plan, self.plan.instance
        unattended = plan.repeating.cut_off.mean(axis=1).sum() if instance.has_unattended_times else 0.0
        work = _own_work(plan) + float(plan.between.sum())
        spare = plan.headcount * instance.launch_interval - work + plan.relief - float(unattended)
        return max(0.0, spare) * instance.cycle.units

    @property
    def overflow(self) -> float:
        return float(self.once.overflow.sum())

    @property
    def end_of_cycle(self) -> float:
        return float(self.once.end_of_cycle.sum())

    @property
    def repeating_overflow(self) -> float:
        return float(self.repeating_overflows.sum())

    @property
    def empty_stations(self) -> list[int]:
        return sorted(set(range(len(self.plan.line.stations))) - set(self.plan.assignment))

    @cached_property
    def overloaded(self) -> Flags:
        """The workers with more work than the takt allows, which no launch order can mend."""
        return self.plan.room < 0

    def stations_of(self, workers: Flags) -> list[int]:
        return list(np.unique(self.once.stations[workers]).tolist())

    def cycles_until_overflow(self, worker: int) -> int | None:
        """The cycle, from 1, in which a worker who starts at 0 first overflows. None if that never happens.

        Where the timing cannot tell, 2 stands for any later cycle.
        """
        if self.once.overflow[worker].any():
            return 1
        if not self.repeating_overflows[worker]:
            return None
        return self.plan.timing.first_overflow(self.plan.sequence, worker) or 2


class FiguresFromRest(Figures):
    """As utility work sees a plan: one cycle at standard times, which each worker starts at 0."""

    overflow_title = "Overflow"

    def drawn_trace(self, units: int) -> Trace:
        return self.plan.kept.trace(units, from_rest=True)

    @property
    def utility_parts(self) -> dict[str, Floats]:
        once = self.once
        return {
            "idle": once.idle.sum(axis=1) + once.idle_after + once.waiting.sum(axis=1),
            "overflow": once.overflow.sum(axis=1),
            "end_of_cycle": once.end_of_cycle,
            "utility_work": once.utility_work,
            "repeating_overflow": self.repeating_overflows,
        }

    @property
    def idle(self) -> float:
        return float(self.once.idle.sum() + self.once.idle_after.sum() + self.once.waiting.sum())

    @property
    def is_red(self) -> Flags:
        return np.full(len(self.times), True)

    def cycles_to_draw(self, worker: int | None = None) -> int:
        """Enough to show a slow drift."""
        units, least = len(self.plan.sequence), super().cycles_to_draw()
        if units >= FEWEST_UNITS:
            return least
        first = self.cycles_until_overflow(self.bottleneck if worker is None else worker)
        return max(least, min((first or 0) + 2, MOST_UNITS // units))

    @property
    def overflow_map(self) -> UnitOverflow:
        moves = self.plan.timing.trace(self.plan.sequence * self.cycles_to_draw())
        totals = {("end of", "cycle"): self.once.end_of_cycle, ("cycles", "repeat"): self.repeating_overflows}
        gist = "by station and unit" if self.repeating_overflow else "none, even when cycles repeat"
        return UnitOverflow(moves, moves.overflow, totals, gist)


def _own_work(plan: Plan) -> float:
    """Per unit, at its people's pace."""
    instance = plan.instance
    return float(instance.mean_times[instance.hands].sum()) if plan.team else instance.work_per_unit


_BY_GOAL: dict[Goal, type[Figures]] = {RELIEF: Figures, UTILITY_WORK: FiguresFromRest}


def plan_figures(plan: Plan) -> Figures:
    # Every view of a plan asks for these. Plans for different lines can be equal, so the instance is part of the key.
    return _figures(plan, id(plan.instance))


@lru_cache(maxsize=_PLANS_KEPT)
def _figures(plan: Plan, _instance_identity: int) -> Figures:
    return _BY_GOAL[plan.goal](plan, worker_times(plan.instance, plan.workers), plan.kept.once)
