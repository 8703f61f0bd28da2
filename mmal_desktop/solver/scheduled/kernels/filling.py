"""Fills one station so that nothing overflows, for each of a beam's partial plans.

A load is built as a foreman would: the next task is an urgent one that some worker can start soon. The best load so far
is then cut off at a random point and built on again, many times. No step is exhaustive, so nothing is proven here.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.kernels.jit import fill, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.kernels.scarcity import FULL
from mmal_desktop.solver.scheduled.kernels.layout import any_bit
from mmal_desktop.solver.scheduled.kernels.problem import RANK, SEAT, STATION, CrewProblem, Lists
from mmal_desktop.solver.scheduled.kernels.timing import (
    COPIES,
    COUNT,
    EFFORT,
    TAKT,
    Load,
    clear,
    new_load,
    push,
    standard_goal,
    start_if_pushed,
)

_OPEN, _OWED = range(2)
_WAIT_PRICE, _LATE_PRICE = 20.0, 2.0
"""The most that a takt of waiting, and of starting later than another worker could, takes off a task's urgency."""
_FIRST = 1e3
"""The urgency of a task whose group has been started."""


class Guide(NamedTuple):
    """What one station is filled by."""

    station: int
    copies: int
    size: int
    """Workers on one unit."""
    urgency: Floats
    """For each task, from about 0 to 1."""
    worth: Floats
    """A load is as good as its tasks' sum."""
    gates: Lists
    """For each task, those that cannot be placed before it: its successors, and all of their groups but its own."""
    group_sizes: Ints
    tries: int


class Bench(NamedTuple):
    load: Load
    pending: Ints
    """For each task, how many others must be placed before it."""
    open: Ints
    """Those with none."""
    barred: Ints
    """For each of these, the seats at which it is known not to fit."""
    placed: Ints
    """For each group, how many of its tasks are in the load."""
    best: Ints
    """The best load so far: its tasks, and their seats."""
    sizes: Ints
    """How many tasks are _OPEN, and how many the groups that are started still have _OWED."""
    amounts: Floats
    """Limits × seats: the shares that the load has of each."""


def new_bench(problem: CrewProblem) -> Bench:
    by_task = np.zeros((6, len(problem.work)), dtype=np.int64)
    sums = np.zeros(2, np.int64), np.zeros((problem.scarcity.limits, problem.seats))
    return Bench(new_load(problem), by_task[0], by_task[1], by_task[2], by_task[3], by_task[4:], *sums)


@step
def _place(problem: CrewProblem, guide: Guide, bench: Bench, task: int, seat: int) -> None:
    sizes, at, group = bench.sizes, 0, problem.groups[task]
    push(problem, bench.load, task, seat)
    for limit in range(len(bench.amounts)):
        bench.amounts[limit, seat] += problem.scarcity.amounts[limit, task]
    while bench.open[at] != task:
        at += 1
    sizes[_OPEN] -= 1
    bench.open[at], bench.barred[at] = bench.open[sizes[_OPEN]], bench.barred[sizes[_OPEN]]
    sizes[_OWED] += (0 if bench.placed[group] else guide.group_sizes[group]) - 1
    bench.placed[group] += 1
    for at in range(guide.gates.start[task], guide.gates.start[task + 1]):
        later = guide.gates.members[at]
        bench.pending[later] -= 1
        if not bench.pending[later]:
            bench.open[sizes[_OPEN]], bench.barred[sizes[_OPEN]] = later, 0
            sizes[_OPEN] += 1


@step
def _empty(problem: CrewProblem, guide: Guide, bench: Bench) -> None:
    """Takes the load's tasks back, the last first."""
    load, sizes, kept = bench.load, bench.sizes, 0
    for rank in range(load.sizes[COUNT]):
        task = load.tasks[rank]
        bench.open[sizes[_OPEN] + rank], bench.placed[problem.groups[task]] = task, 0
        for at in range(guide.gates.start[task], guide.gates.start[task + 1]):
            bench.pending[guide.gates.members[at]] += 1
    for at in range(sizes[_OPEN] + load.sizes[COUNT]):
        if not bench.pending[bench.open[at]]:
            bench.open[kept], bench.barred[kept], kept = bench.open[at], 0, kept + 1
    sizes[_OPEN], sizes[_OWED] = kept, 0
    for limit in range(len(bench.amounts)):
        fill(bench.amounts[limit], 0.0)
    clear(problem, load, guide.station, guide.copies)


@step
def _choose(
    problem: CrewProblem, guide: Guide, bench: Bench, staffed: int, shunned: int, manner: Floats, rng: Stream
) -> int:
    """The place among the open tasks, times the seats, plus the seat; or -1 if none fits."""
    load, best, chosen = bench.load, -np.inf, -1
    scale = 1 / (load.pace[TAKT] * problem.units)
    for at in range(bench.sizes[_OPEN]):
        task = bench.open[at]
        seats = problem.allowed[task, guide.station] & staffed & ~bench.barred[at]
        for other in range(problem.apart.start[task], problem.apart.start[task + 1]):
            seats *= load.rank[problem.apart.members[other]] < 0
        for limit in range(len(bench.amounts)):
            for seat in range(problem.seats):
                seats &= ~((bench.amounts[limit, seat] + problem.scarcity.amounts[limit, task] > FULL) << seat)
        if not seats or problem.scarcity.tools[task] & shunned:
            continue
        urgency = guide.urgency[task] + manner[0] * uniform(rng) + _FIRST * (bench.placed[problem.groups[task]] > 0)
        for seat in range(problem.seats):
            if seats >> seat & 1:
                start, wait = start_if_pushed(problem, load, task, seat)
                merit = urgency - (manner[1] * wait + manner[2] * start) * scale
                if start < 0:
                    bench.barred[at] |= 1 << seat
                elif merit > best:
                    best, chosen = merit, at * problem.seats + seat
        load.sizes[EFFORT] += 10 + 8 * len(problem.counts)
    return chosen


@step
def _holds(problem: CrewProblem, load: Load, task: int, seat: int, sequence: Ints) -> bool:
    """Whether the load with this task keeps up when cycles repeat. It is left as it was."""
    models, kept = len(problem.counts), load.scratch[1]
    before, overflow = load.work[seat], problem.noise / 100 * load.sizes[COPIES]
    for model in range(models):
        kept[model] = load.free[model, seat]
    push(problem, load, task, seat)
    holds: bool = standard_goal(problem, load, sequence, overflow) <= overflow
    load.sizes[COUNT], load.rank[task], load.work[seat] = load.sizes[COUNT] - 1, -1, before
    for model in range(models):
        load.free[model, seat] = kept[model]
    return holds


@step
def _best_load(problem: CrewProblem, guide: Guide, bench: Bench, sequence: Ints, rng: Stream) -> int:
    """Leaves it in `bench.best`, and returns its number of tasks."""
    load, staffed, count, most = bench.load, 0, 0, 0.0
    manner, drifts = load.scratch[2], problem.spans[guide.station] > problem.takt * (1 + NOISE)
    for _ in range(guide.size):
        staffed |= 1 << any_bit((1 << problem.seats) - 1 & ~staffed, rng)
    shunned = 0  # The scarce tools that this load leaves to later stations.
    for row in range(problem.scarcity.limits, len(problem.scarcity.amounts)):
        shunned |= below(rng, 2) << row
    for _ in range(guide.tries):
        manner[0], manner[1], manner[2] = uniform(rng), _WAIT_PRICE * uniform(rng) ** 2, _LATE_PRICE * uniform(rng)
        worth, length, value = 0.0, 0, 0.0
        for rank in range(below(rng, count)):
            _place(problem, guide, bench, bench.best[0, rank], bench.best[1, rank])
            worth += guide.worth[bench.best[0, rank]]
        while True:
            if not bench.sizes[_OWED]:
                length, value = load.sizes[COUNT], worth
            chosen = _choose(problem, guide, bench, staffed, shunned, manner, rng)
            if chosen < 0:
                break
            task, seat = bench.open[chosen // problem.seats], chosen % problem.seats
            if drifts and not _holds(problem, load, task, seat, sequence):
                bench.barred[chosen // problem.seats] |= 1 << seat
            else:
                _place(problem, guide, bench, task, seat)
                worth += guide.worth[task]
        if value >= most:
            count, most = length, value
            for rank in range(length):
                bench.best[0, rank], bench.best[1, rank] = load.tasks[rank], load.seats[rank]
        _empty(problem, guide, bench)
    return count


@kernel
def fill_station(
    problem: CrewProblem, guide: Guide, bench: Bench, plans: Ints, sequence: Ints, rng: Stream, stop: Ints
) -> None:
    """Adds a load to each of these partial plans, in which a task that is not placed yet has the station -1."""
    gates, tasks = guide.gates, len(problem.work)
    clear(problem, bench.load, guide.station, guide.copies)
    for row in range(len(plans)):
        plan = plans[row]
        fill(bench.pending, 0)
        for task in range(tasks):
            for at in range(gates.start[task], gates.start[task + 1]):
                bench.pending[gates.members[at]] += plan[STATION, task] < 0
        bench.sizes[_OPEN] = 0
        for task in range(tasks):
            if plan[STATION, task] < 0 and not bench.pending[task]:
                bench.open[bench.sizes[_OPEN]], bench.barred[bench.sizes[_OPEN]] = task, 0
                bench.sizes[_OPEN] += 1
        for rank in range(0 if stop[0] else _best_load(problem, guide, bench, sequence, rng)):
            task = bench.best[0, rank]
            plan[STATION, task], plan[SEAT, task], plan[RANK, task] = guide.station, bench.best[1, rank], rank
