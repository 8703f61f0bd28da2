"""One station's schedule at standard times, fast. Tests hold it to `timing.schedule`."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.kernels.jit import copy, fill, inline, step
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem

COUNT, COPIES, EFFORT = range(3)
TAKT, SPAN = range(2)
_STRIDE_FACTOR = 4


class Load(NamedTuple):
    """A station's tasks, by their rank. It is filled by `push`."""

    tasks: Ints
    seats: Ints
    rank: Ints
    """For each of the line's tasks, or -1."""
    wait_start: Ints
    waits: Ints
    """The ranks of each task's predecessors on this station."""
    times: Floats
    """Models × ranks."""
    ends: Floats
    """Models × ranks, for workers who start from rest."""
    free: Floats
    """Models × seats: when each of those workers is done."""
    overflow: Floats
    """For each model, from rest."""
    work: Floats
    """For each seat, in a cycle."""
    sizes: Ints
    """COUNT, COPIES, and the EFFORT so far, in about nanoseconds."""
    pace: Floats
    """TAKT and SPAN, of one copy."""
    states: Floats
    """Scratch: a few rows with a time for each seat."""
    scratch: Floats
    """A few rows with a time for each rank."""


def new_load(problem: CrewProblem) -> Load:
    (models, tasks), seats = problem.times.shape, problem.seats
    return Load(
        tasks=np.zeros(tasks, dtype=np.uint32),
        seats=np.zeros(tasks, dtype=np.uint32),
        rank=np.full(tasks, -1, dtype=np.int64),
        wait_start=np.zeros(tasks + 1, dtype=np.uint32),
        waits=np.zeros(len(problem.before.members), dtype=np.uint32),
        times=np.zeros((models, tasks)),
        ends=np.zeros((models, tasks)),
        free=np.zeros((models, seats)),
        overflow=np.zeros(models),
        work=np.zeros(seats),
        sizes=np.zeros(3, dtype=np.int64),
        pace=np.zeros(2),
        states=np.zeros((4, seats)),
        scratch=np.zeros((3, max(3, tasks, models))),
    )


@inline
def clear(problem: CrewProblem, load: Load, station: int, copies: int) -> None:
    for rank in range(load.sizes[COUNT]):
        load.rank[load.tasks[rank]] = -1
    for model in range(len(load.overflow)):
        fill(load.free[model], 0.0)
    fill(load.overflow, 0.0)
    fill(load.work, 0.0)
    load.sizes[COUNT], load.sizes[COPIES] = 0, copies
    load.pace[TAKT], load.pace[SPAN] = copies * problem.takt, copies * problem.spans[station]


@inline
def push(problem: CrewProblem, load: Load, task: int, seat: int) -> None:
    """The task comes last in its worker's order. Its predecessors on this station must be there already."""
    rank, span = load.sizes[COUNT], load.pace[SPAN]
    first = last = load.wait_start[rank]
    for at in range(problem.before.start[task], problem.before.start[task + 1]):
        other = load.rank[problem.before.members[at]]
        if other >= 0:
            load.waits[last] = other
            last += np.uint32(1)
    load.tasks[rank], load.seats[rank], load.rank[task], load.wait_start[rank + 1] = task, seat, rank, last
    load.work[seat] += problem.work[task]
    for model in range(len(load.overflow)):
        time, end = problem.times[model, task], 0.0
        for at in range(first, last):
            end = max(end, load.ends[model, load.waits[at]])
        if time > 0:
            end = max(end, load.free[model, seat]) + time
            load.overflow[model] += max(0.0, end - span)
            load.free[model, seat] = end = min(end, span)
        load.times[model, rank], load.ends[model, rank] = time, end
    load.sizes[COUNT] = rank + 1
    load.sizes[EFFORT] += 12 + 6 * len(load.overflow)


@inline
def _launch(load: Load, model: int, free: Floats) -> float:
    """Moves the workers on by one unit, and returns its overflow."""
    takt, span, ends, behind, overflow = load.pace[TAKT], load.pace[SPAN], load.scratch[0], 0.0, 0.0
    for seat in range(len(free)):
        behind += free[seat]
    if behind == 0:
        overflow = load.overflow[model]
        for seat in range(len(free)):
            free[seat] = load.free[model, seat]
    else:
        for rank in range(np.uint64(load.sizes[COUNT])):
            time, end = load.times[model, rank], 0.0
            for at in range(load.wait_start[rank], load.wait_start[rank + np.uint64(1)]):
                end = max(end, ends[load.waits[at]])
            if time > 0:
                seat = load.seats[rank]
                end = max(end, free[seat]) + time
                overflow += max(0.0, end - span)
                free[seat] = end = min(end, span)
            ends[rank] = end
        load.sizes[EFFORT] += 5 * load.sizes[COUNT]
    for seat in range(len(free)):
        free[seat] = free[seat] - takt if free[seat] > takt * (1 + NOISE) else 0.0
    return overflow


@step
def _round(load: Load, sequence: Ints, first: int, launches: int, free: Floats) -> float:
    """One copy takes so many units, from this place in the cycle on."""
    overflow, place, units = 0.0, first, len(sequence)
    for _ in range(launches):
        overflow += _launch(load, sequence[place], free)
        place += load.sizes[COPIES]
        while place >= units:
            place -= units
    load.sizes[EFFORT] += 10 * launches
    return overflow


@inline
def kinds_of_turn(copies: int, units: int) -> int:
    """Their greatest common divisor: the cycle's places fall into so many sets, each of which one copy goes round."""
    while units:
        copies, units = units, copies % units
    return copies


@step
def _settled_overflow(load: Load, sequence: Ints, first: int, launches: int, limit: float) -> float:
    """As `Crew.settled`. No round overflows more than the settled one, so any past the limit ends the search."""
    free, later, leap, landed = load.states[0], load.states[1], load.states[2], load.states[3]
    noise, room, stride = NOISE * load.pace[TAKT], load.pace[SPAN] - load.pace[TAKT], 0.0
    fill(free, 0.0)
    while True:
        copy(later, free)
        overflow, drifts = _round(load, sequence, first, launches, later), False
        for seat in range(len(free)):
            drift = later[seat] - free[seat] if later[seat] > free[seat] + noise else 0.0
            leap[seat] = landed[seat] = min(later[seat] + stride * drift, room)
            drifts |= drift > 0
        if not drifts or overflow > limit:
            return overflow
        is_safe = stride > 1
        if is_safe:
            _round(load, sequence, first, launches, landed)
            for seat in range(len(free)):
                is_safe &= later[seat] <= free[seat] + noise or landed[seat] > leap[seat] + noise
        copy(free, landed if is_safe else later)
        # Most loads settle in two rounds, which no leap would shorten.
        stride = stride + 1 if stride <= 1 else stride * _STRIDE_FACTOR if is_safe else stride / _STRIDE_FACTOR


@step
def standard_goal(problem: CrewProblem, load: Load, sequence: Ints, limit: float) -> float:
    """The station's utility work, or its overflow when cycles repeat. Past the limit, any value past the limit."""
    takt, copies, units = load.pace[TAKT], load.sizes[COPIES], len(sequence)
    least, excess, furthest = 0.0, 0.0, 0.0
    for model in range(len(load.overflow)):
        least += problem.counts[model] * load.overflow[model]
        for seat in range(problem.seats):
            furthest = max(furthest, load.free[model, seat])
    if furthest <= takt * (1 + NOISE):  # Every unit is met from rest.
        return least
    for seat in range(problem.seats):
        excess += max(0.0, load.work[seat] - takt * units)
    if max(least, excess) > limit:
        return max(least, excess)
    goal = 0.0
    if problem.repeating:
        kinds = kinds_of_turn(copies, units)
        for first in range(kinds):
            goal += _settled_overflow(load, sequence, first, units // kinds, limit - goal)
        return goal
    free = load.states[0]
    for first in range(min(copies, units)):
        fill(free, 0.0)
        goal += _round(load, sequence, first, (units - first + copies - 1) // copies, free)
        for seat in range(len(free)):
            goal += free[seat]
    return goal


@inline
def waiting(problem: CrewProblem, load: Load) -> float:
    """In a cycle, if every unit were met from rest."""
    total = 0.0
    for model in range(len(load.overflow)):
        total += problem.counts[model] * load.overflow[model]
        for seat in range(problem.seats):
            total += problem.counts[model] * load.free[model, seat]
    for seat in range(problem.seats):
        total -= load.work[seat]
    return total


@inline
def start_if_pushed(problem: CrewProblem, load: Load, task: int, seat: int) -> tuple[float, float]:
    """Summed over a cycle: when the task would start, or -1 if it cannot fit, and how long its worker would wait."""
    takt, start, wait = load.pace[TAKT], 0.0, 0.0
    if load.work[seat] + problem.work[task] > takt * problem.units * (1 + NOISE / 2):
        return -1.0, 0.0
    for model in range(len(problem.counts)):
        ready = free = load.free[model, seat]
        if problem.times[model, task] > 0:
            for at in range(problem.before.start[task], problem.before.start[task + 1]):
                rank = load.rank[problem.before.members[at]]
                if rank >= 0:
                    ready = max(ready, load.ends[model, rank])
            if ready + problem.times[model, task] > load.pace[SPAN] + takt * NOISE / 2:
                return -1.0, 0.0
        start, wait = start + problem.counts[model] * ready, wait + problem.counts[model] * (ready - free)
    return start, wait
