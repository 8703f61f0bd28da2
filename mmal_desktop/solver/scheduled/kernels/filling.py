"""Fills one station so that nothing overflows, for each of a beam's partial plans.

A load is built as a foreman would: the next task is an urgent one that some worker can start soon. The best load so far
is then cut off at a random point and built on again, many times. No step is exhaustive, so nothing is proven here.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.kernels.jit import fill, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.kernels.scarcity import FULL
from mmal_desktop.solver.scheduled.kernels.layout import any_bit
from mmal_desktop.solver.scheduled.kernels.moves import partner_seats
from mmal_desktop.solver.scheduled.kernels.problem import PARTNER_SHIFT, RANK, SEAT, STATION, CrewProblem, Lists
from mmal_desktop.solver.scheduled.kernels.timing import (
    COPIES,
    COUNT,
    EFFORT,
    NO_ONE,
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
    pauses: Ints
    cures: Floats
    """For each task: the whole stations that are to lie before those that wait for it, and what is left to cure."""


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
    """The best load so far: its tasks, their seats and their partners."""
    is_early: Ints
    """For each task, whether it must let a cure have this station."""
    sizes: Ints
    """How many tasks are _OPEN, and how many the groups that are started still have _OWED."""
    amounts: Floats
    """Limits × seats: the shares that the load has of each."""


def new_bench(problem: CrewProblem) -> Bench:
    by_task = np.zeros((8, len(problem.work)), dtype=np.int64)
    sums = np.zeros(2, np.int64), np.zeros((problem.scarcity.limits, problem.seats))
    return Bench(new_load(problem), by_task[0], by_task[1], by_task[2], by_task[3], by_task[4:7], by_task[7], *sums)


@step
def _place(problem: CrewProblem, guide: Guide, bench: Bench, task: int, seat: int, partner: int) -> None:
    """For the task that has just been pushed."""
    sizes, at, group = bench.sizes, 0, problem.groups[task]
    for limit in range(len(bench.amounts)):
        bench.amounts[limit, seat] += problem.scarcity.amounts[limit, task]
        if partner != NO_ONE:
            bench.amounts[limit, partner] += problem.scarcity.amounts[limit, task]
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


@inline
def _within_limits(problem: CrewProblem, bench: Bench, task: int) -> int:
    """The seats that could take the task too, as bits."""
    seats = -1
    for limit in range(len(bench.amounts)):
        for seat in range(problem.seats):
            seats &= ~((bench.amounts[limit, seat] + problem.scarcity.amounts[limit, task] > FULL) << seat)
    return seats


@inline
def _must_pause(problem: CrewProblem, guide: Guide, bench: Bench, task: int) -> bool:
    found = bench.is_early[task] > 0
    for arc in range(problem.before.start[task], problem.before.start[task + 1]):
        other = problem.before.members[arc]
        found |= guide.pauses[other] > 0 and bench.load.rank[other] >= 0 and not problem.further.is_overlapped[arc]
    return bool(found)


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
        seats &= _within_limits(problem, bench, task)
        if not seats or problem.scarcity.tools[task] & shunned:
            continue
        if len(problem.further.curing) and _must_pause(problem, guide, bench, task):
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


@inline
def _partner(problem: CrewProblem, guide: Guide, bench: Bench, task: int, seat: int, staffed: int, rng: Stream) -> int:
    """NO_ONE if the task needs none, or none is there."""
    if not problem.further.is_for_two[task]:
        return NO_ONE
    seats = partner_seats(problem, task, guide.station, seat) & staffed & _within_limits(problem, bench, task)
    return any_bit(seats, rng) if seats else NO_ONE


@step
def _takes(problem: CrewProblem, guide: Guide, load: Load, task: int, seat: int, partner: int, sequence: Ints) -> bool:
    """Pushes the task, if the load then keeps up when cycles repeat."""
    models, kept, count = len(problem.counts), load.scratch[1], load.sizes[COUNT]
    before, overflow = load.work[seat], problem.noise / 100 * load.sizes[COPIES]
    for model in range(models):
        kept[model] = load.free[model, seat]
    push(problem, load, task, seat, partner, guide.cures[task], 1.0)
    is_sure = problem.further.is_none and problem.spans[guide.station] <= problem.takt * (1 + NOISE)
    if is_sure or standard_goal(problem, load, sequence, overflow) <= overflow:
        return True
    if problem.further.is_none:
        load.sizes[COUNT], load.rank[task], load.work[seat] = count, -1, before
        for model in range(models):
            load.free[model, seat] = kept[model]
    else:
        clear(problem, load, guide.station, guide.copies)
        for rank in range(count):
            push(problem, load, load.tasks[rank], load.seats[rank], load.partners[rank], load.cures[rank], 1.0)
    return False


@step
def _best_load(problem: CrewProblem, guide: Guide, bench: Bench, sequence: Ints, rng: Stream) -> int:
    """Leaves it in `bench.best`, and returns its number of tasks."""
    load, manner, staffed, count, most = bench.load, bench.load.scratch[2], 0, 0, 0.0
    for _ in range(guide.size):
        staffed |= 1 << any_bit((1 << problem.seats) - 1 & ~staffed, rng)
    shunned = 0  # The scarce tools that this load leaves to later stations.
    for row in range(problem.scarcity.limits, len(problem.scarcity.amounts)):
        shunned |= below(rng, 2) << row
    for _ in range(guide.tries):
        manner[0], manner[1], manner[2] = uniform(rng), _WAIT_PRICE * uniform(rng) ** 2, _LATE_PRICE * uniform(rng)
        worth, length, value = 0.0, 0, 0.0
        for rank in range(below(rng, count)):
            task, seat, partner = bench.best[0, rank], bench.best[1, rank], bench.best[2, rank]
            push(problem, load, task, seat, partner, guide.cures[task], 1.0)
            _place(problem, guide, bench, task, seat, partner)
            worth += guide.worth[task]
        while True:
            if not bench.sizes[_OWED]:
                length, value = load.sizes[COUNT], worth
            chosen = _choose(problem, guide, bench, staffed, shunned, manner, rng)
            if chosen < 0:
                break
            task, seat = bench.open[chosen // problem.seats], chosen % problem.seats
            partner = _partner(problem, guide, bench, task, seat, staffed, rng)
            is_manned = partner != NO_ONE or not problem.further.is_for_two[task]
            if is_manned and _takes(problem, guide, load, task, seat, partner, sequence):
                _place(problem, guide, bench, task, seat, partner)
                worth += guide.worth[task]
            else:
                bench.barred[chosen // problem.seats] |= 1 << seat
        if value >= most:
            count, most = length, value
            for rank in range(length):
                bench.best[0, rank], bench.best[1, rank] = load.tasks[rank], load.seats[rank]
                bench.best[2, rank] = NO_ONE if problem.further.is_none else load.partners[rank]
        _empty(problem, guide, bench)
    return count


@inline
def _pause_for_cures(problem: CrewProblem, guide: Guide, bench: Bench, plan: Ints) -> None:
    awaiting = problem.further.awaiting
    fill(bench.is_early, 0)
    for task in problem.further.curing:
        if plan[STATION, task] >= 0 and plan[STATION, task] + guide.pauses[task] >= guide.station:
            for at in range(awaiting.start[task], awaiting.start[task + 1]):
                bench.is_early[awaiting.members[at]] = 1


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
        _pause_for_cures(problem, guide, bench, plan)
        bench.sizes[_OPEN] = 0
        for task in range(tasks):
            if plan[STATION, task] < 0 and not bench.pending[task]:
                bench.open[bench.sizes[_OPEN]], bench.barred[bench.sizes[_OPEN]] = task, 0
                bench.sizes[_OPEN] += 1
        for rank in range(0 if stop[0] else _best_load(problem, guide, bench, sequence, rng)):
            task, seat, partner = bench.best[0, rank], bench.best[1, rank], bench.best[2, rank]
            plan[STATION, task], plan[RANK, task] = guide.station, rank
            plan[SEAT, task] = seat if partner == NO_ONE else seat | 1 << partner + PARTNER_SHIFT
