"""The one account of when work starts and ends. A plain line has crews of one. Times are positions in the station."""

import itertools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker, copies_of
from mmal_desktop.problem.working_order import in_order
from mmal_desktop.timing.blocks import Block, Cutter, cures_left
from mmal_desktop.timing.memory import Shelf
from mmal_desktop.timing.rounds import Gap, Rounds, rounds_of
from mmal_desktop.timing.trace import Trace, beyond_noise

Times = tuple[float, ...]
"""One for each of the crew's workers. When they are free, their machines follow."""

_STRIDE_FACTOR = 4
"""By so much a leap towards the settled state grows after a success, and shrinks after a failure."""


def schedule(blocks: Sequence[Block], free: list[float], span: float) -> Iterator[tuple[Block, float, float]]:
    """When each block starts on one unit, and when it would end if the station did not. `free` is moved on after each.

    A block starts once its workers have come to it, its machine is free, and all that it waits for has ended. It ends
    after its time, or at the station's end. Only a machine that swaps units runs on past that.
    """
    ends: list[float] = []
    for block in blocks:
        start = 0.0
        for who, gap in block.uses:
            start = max(start, free[who] + gap.walking + gap.changing)
        for other in block.after:
            start = max(start, ends[other])
        yield block, start, (end := start + block.time)
        ends.append(end if block.kind == "swap" else min(end, span))
        for who, _ in block.uses:
            free[who] = ends[-1]


class Unit(NamedTuple):
    """The work on one unit."""

    starts: tuple[float, ...]
    """For each of its model's blocks."""
    ends: Times
    """At the station's end at the latest."""
    overflow: Times
    cut_off: Times
    """The part of the overflow that is a machine's or a cure's time."""
    waits: tuple[tuple[int, int, float, float], ...]
    """Each as the worker, the task that is held up, and from when until when."""
    returns: Times
    """The time from there to the first task of the crew's next unit."""
    onward: Times
    """When each worker and machine is free for that unit."""


class Returns(NamedTuple):
    """A crew's ways back, for kernels: `times[ends[model, worker] + starts[following, worker]]`.

    It is 0 where either index is.
    """

    ends: Ints
    starts: Ints
    times: Floats


class Timed(NamedTuple):
    """What has been worked out for a crew."""

    blocks: dict[int, list[Block]]
    returns: dict[tuple[int, int], Times]
    """By a model and the next."""
    units: dict[tuple[float, float, int, Times, Times], Unit]
    """By the takt, the station's length, the model, when the crew is free, and its ways back."""


def _entries(known: dict[Hashable, Timed]) -> int:
    """Each takes one or two kilobytes."""
    return sum(1 + len(own.blocks) + len(own.returns) + len(own.units) for own in list(known.values()))


_TIMED = Shelf(15_000, _entries)


class Crew:
    """At a station with copies it is any one of them, with so many times the takt and the length.

    `cures` is as `cures_left` gives it for the whole line. Crews of the same `work_key` may share what is `known`.
    """

    def __init__(
        self,
        instance: Instance,
        workers: Sequence[Worker],
        cures: Mapping[int, float] | None = None,
        known: dict[Hashable, Timed] | None = None,
    ) -> None:
        self.instance, self.workers, self.copies = instance, workers, workers[0].copies
        self.takt = self.copies * instance.launch_interval
        self.span = self.copies * float(instance.station_spans[workers[0].station])
        self._cutter = Cutter(instance, workers, cures_left(instance, workers) if cures is None else cures)
        self.tasks, self.machines, self.cures = list(self._cutter.doers), self._cutter.machines, self._cutter.cures
        self.rest: Times = (0.0,) * (len(workers) + len(self.machines))
        self._blocks, self._returns, self._units = ({} if known is None else known).setdefault(
            (*workers, *self.cures.items()), Timed({}, {}, {})
        )

    @cached_property
    def order(self) -> list[int]:
        """The tasks, each after all that it waits for. It lacks those that wait for each other in a circle."""
        arcs = [(before, task) for task, earlier in self._cutter.before.items() for before in earlier]
        arcs += [pair for worker in self.workers for pair in itertools.pairwise(worker.tasks)]
        return in_order(sorted(self.tasks), arcs)

    @property
    def stuck(self) -> list[int]:
        """The next task of each worker who would wait for ever."""
        done = set(self.order)
        return [task for w in self.workers for task in [task for task in w.tasks if task not in done][:1]]

    @cached_property
    def rounds(self) -> list[Rounds]:
        """Each worker's, or none if no time passes between the line's tasks."""
        return [rounds_of(self.instance, worker.tasks) for worker in self.workers] if self.instance.gaps else []

    @property
    def is_additive(self) -> bool:
        """Whether it is one worker, whose time on a unit is the sum of the tasks'."""
        return len(self.rest) == self.copies == 1 and not (self.cures or self.rounds)

    @property
    def may_overflow(self) -> bool:
        """If not, it is back at rest after every unit."""
        further = sum(self.cures.values()) + self.instance.machine_times[self.machines].sum()
        further += sum(own.within.sum(axis=1).max() + own.returns.sum(axis=2).max() for own in self.rounds)
        return bool(self.instance.times[self.tasks].sum(axis=0).max() + further > self.takt)

    @cached_property
    def room(self) -> float:
        """No worker or machine is free for a unit later than this."""
        swapping = [task for task in self.machines if self.instance.tasks[task].swaps_units]
        beyond = [*self.instance.machine_times[swapping], *(own.returns.sum(axis=2).max() for own in self.rounds)]
        return max(0.0, self.span - self.takt + float(max(beyond, default=0.0)))

    def blocks(self, model: int) -> list[Block]:
        """Each after all that it waits for."""
        if model not in self._blocks:
            self._blocks[model] = self._cutter.blocks(self.order, model)
        return self._blocks[model]

    def returns(self, model: int, following: int) -> list[Gap]:
        """For each worker, from the last task on one unit to the first on the next."""
        if not self.rounds:
            return [Gap()] * len(self.workers)
        ways = (own.returns[own.ends[own.by_model[model]], own.starts[own.by_model[following]]] for own in self.rounds)
        return [Gap(*way.tolist()) for way in ways]

    @property
    def return_table(self) -> Returns:
        ends, starts = np.zeros((2, len(self.instance.models), len(self.workers)), dtype=np.int64)
        width = 1 + max((own.returns.shape[1] for own in self.rounds), default=0)
        rows = np.zeros((1, width))
        for worker, own in enumerate(self.rounds):
            ends[:, worker], starts[:, worker] = (
                (len(rows) + own.ends[own.by_model]) * width,
                1 + own.starts[own.by_model],
            )
            rows = np.vstack([rows, np.pad(own.returns.sum(axis=2), ((0, 0), (1, width - 1 - own.returns.shape[1])))])
        return Returns(ends, starts, rows.ravel())

    def work(self, model: int, free: Times, following: int | None = None) -> Unit:
        """On a unit for which the workers are free from these times on. Unless told, the next is of the same model."""
        count, pair = len(self.workers), (model, model if following is None else following)
        if not self.rounds:
            returns = self.rest[:count]
        elif not (returns := self._returns.get(pair, ())):
            returns = self._returns[pair] = tuple(map(sum, self.returns(*pair)))
        if known := self._units.get(key := (self.takt, self.span, model, free, returns)):
            return known
        at, overflow, cut_off, starts, waits = list(free), [0.0] * count, [0.0] * count, [], []
        span, noise = self.span, NOISE * self.takt
        for block, start, end in schedule(self.blocks(model), at, span):
            starts.append(start)
            if start and block.kind == "work":
                for worker, gap in block.uses[: len(block.workers)]:
                    if start > (since := at[worker] + sum(gap)) + noise:
                        waits.append((worker, block.tasks[0], since, start))
            if end > span and block.kind != "swap":
                for worker in block.workers:
                    overflow[worker] += end - span
                    if block.kind != "work":
                        cut_off[worker] += end - span
        ready = (end + way for end, way in itertools.zip_longest(at, returns, fillvalue=0.0))
        onward = tuple(end - self.takt if end > self.takt * (1 + NOISE) else 0.0 for end in ready)
        unit = Unit(tuple(starts), tuple(at[:count]), tuple(overflow), tuple(cut_off), tuple(waits), returns, onward)
        self._units[key] = unit
        return unit

    def run(self, models: Sequence[int], free: Times, following: int | None = None) -> list[Unit]:
        """One copy's units, one after the other. Unless told, the first comes again after the last."""
        units = []
        for model, then in itertools.pairwise([*models, models[0] if following is None else following]):
            units.append(self.work(model, free, then))
            free = units[-1].onward
        return units

    def repeating(self, sequence: Sequence[int]) -> list[Unit]:
        """Each unit of a cycle that repeats for ever."""
        following = np.roll(sequence, -self.copies).tolist()
        return list(map(self.work, sequence, self.settled(sequence), following))

    def turns(self, units: int) -> Iterator[list[int]]:
        """The places in the cycle that a copy takes, until it is back at the first. Each place is in one such list."""
        kinds = math.gcd(self.copies, units)
        return ([(first + turn * self.copies) % units for turn in range(units // kinds)] for first in range(kinds))

    def settled(self, sequence: Sequence[int]) -> list[Times]:
        """For each place in a cycle that repeats for ever, when the workers who take it are free for it."""
        frees = [self.rest] * len(sequence)
        for places in self.turns(len(sequence)):
            models = [sequence[place] for place in places]
            onward = [unit.onward for unit in self.run(models, self._settled(models))]
            for place, free in zip(places, onward[-1:] + onward[:-1], strict=True):
                frees[place] = free
        return frees

    def _settled(self, models: Sequence[int]) -> Times:
        """From rest, each round starts no earlier than the last, so they close in on the state that repeats.

        A slight overload takes many rounds, so it leaps ahead. A round never widens the gap between two states, so a
        leap has not gone too far if every worker who leapt still falls further behind from there.
        """
        free, stride, noise = self.rest, 1.0, NOISE * self.takt
        while True:
            later = self.run(models, free)[-1].onward
            drift = [new - old if new - old > noise else 0.0 for old, new in zip(free, later, strict=True)]
            if not any(drift):
                return later
            leap = tuple(min(at + stride * by, self.room) for at, by in zip(later, drift, strict=True))
            landed = self.run(models, leap)[-1].onward
            if all(new > old + noise for old, new, by in zip(leap, landed, drift, strict=True) if by):
                free, stride = landed, stride * _STRIDE_FACTOR
            else:
                free, stride = later, max(1.0, stride / _STRIDE_FACTOR)


def crews_of(instance: Instance, workers: Sequence[Worker]) -> list[Crew]:
    """One for each station. Together they have the workers in the same order."""
    cures, by_station = cures_left(instance, workers), itertools.groupby(workers, key=lambda worker: worker.station)
    known = _TIMED.of(instance.work_key)
    return [Crew(instance, list(crew), cures, known) for _, crew in by_station]


def working_order(instance: Instance, workers: Sequence[Worker]) -> list[int]:
    """All tasks along the line, each after all that it waits for."""
    return [task for crew in crews_of(instance, workers) for task in crew.order]


def trace_of(crews: Sequence[Crew], models: Sequence[int], first: Floats | None, following: Sequence[int]) -> Trace:
    """Any run of launches, and those that follow it.

    The workers start at 0, or as `first`, another trace's `onward`, leaves them.
    """
    instance, workers = crews[0].instance, [worker for crew in crews for worker in crew.workers]
    copies, count, takt = copies_of(workers), len(models), instance.launch_interval
    start = np.zeros((sum(len(crew.rest) for crew in crews), count + copies.max()))
    idle, coming = np.zeros((len(workers), start.shape[1])), [*models, *np.resize(following, copies.max()).tolist()]
    end, overflow, cut_off, returns, waiting = np.zeros((5, len(workers), count))
    waits = []
    for crew, rows in zip(crews, _rows(crews), strict=True):
        own, turn, top = rows[: len(crew.workers)], crew.copies, rows[0]
        if first is not None:
            start[rows, :turn] = first[rows, :turn]
        for copy in range(min(turn, count)):
            units = crew.run(
                models[copy::turn], tuple(start[rows, copy].tolist()), coming[copy : count + turn : turn][-1]
            )
            times = np.array([(unit.ends, unit.overflow, unit.cut_off, unit.returns) for unit in units])
            ends, over, cut, back = times.transpose(1, 2, 0)
            end[own, copy::turn], overflow[own, copy::turn], cut_off[own, copy::turn] = ends + over - cut, over, cut
            later, returns[own, copy::turn] = slice(copy + turn, count + turn, turn), back
            start[rows, later], idle[own, later] = np.array([unit.onward for unit in units]).T, crew.takt - ends - back
            waits += [(top + w, copy + turn * at, *wait) for at, unit in enumerate(units) for w, *wait in unit.waits]
    for worker, unit, _, since, until in waits:
        waiting[int(worker), int(unit)] += until - since
    stations, idle = np.array([worker.station for worker in workers]), beyond_noise(idle, takt)
    moves = start[: len(workers), :count], end, idle[:, :count], beyond_noise(overflow, takt)
    after = start[: len(workers), count:].sum(axis=1), idle[:, count:].sum(axis=1)
    spans, gaps = instance.station_spans[stations] * copies, np.array(waits, dtype=float).reshape(-1, 5)
    further = beyond_noise(cut_off, takt), returns
    return Trace(
        np.array(models, dtype=int), stations, spans, *moves, *after, waiting, gaps, start[:, count:], *further
    )


def _rows(crews: Sequence[Crew]) -> list[list[int]]:
    """Each crew's among those of `Trace.onward`."""
    workers, machines = itertools.count(), itertools.count(sum(len(crew.workers) for crew in crews))
    return [[*(next(workers) for _ in crew.workers), *(next(machines) for _ in crew.machines)] for crew in crews]


def repeating_trace(crews: Sequence[Crew], cycle: Sequence[int]) -> Trace:
    """One cycle of a line that has run for long, so that each cycle starts where the last one ended."""
    turns = np.arange(max(crew.copies for crew in crews))
    first = np.zeros((sum(len(crew.rest) for crew in crews), len(turns)))
    for crew, rows in zip(crews, _rows(crews), strict=True):
        first[rows] = np.array(crew.settled(cycle))[turns % len(cycle)].T * (turns < crew.copies)
    return trace_of(crews, cycle, first, cycle)
