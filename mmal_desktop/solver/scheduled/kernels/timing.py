"""One station's schedule at standard times, fast. Tests hold it to `timing.schedule`."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.kernels.jit import copy, fill, inline, step
from mmal_desktop.solver.scheduled.kernels.gaps import STANCE, begin_round, gap_before, go_to, way_back
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem

COUNT, COPIES, EFFORT, _TAKEN_UP = range(4)
TAKT, SPAN, CUT_OFF = range(3)
NO_ONE = -1
_STRIDE_FACTOR = 4


class Load(NamedTuple):
    """A station's tasks, by their rank. It is filled by `push`."""

    tasks: Ints
    seats: Ints
    partners: Ints
    machines: Ints
    """Both may be NO_ONE. Machines are numbered on from the seats."""
    cures: Floats
    rank: Ints
    """For each of the line's tasks, or -1."""
    wait_start: Ints
    waits: Ints
    """The ends that each task waits for on this station."""
    times: Floats
    """Models × ranks."""
    gaps: Floats
    """Models × ranks × the worker and the partner."""
    stances: Ints
    """Models × seats."""
    ends: Floats
    """Models × ranks, for workers who start from rest. Then the same again, for the workers' part alone."""
    free: Floats
    """Models × seats and machines: when each of those is done."""
    overflow: Floats
    cut_off: Floats
    """For each model, from rest. The second is the machines' and cures' part of the first."""
    work: Floats
    """For each seat, in a cycle, without the ways back."""
    sizes: Ints
    """COUNT, COPIES, the EFFORT so far in about nanoseconds, and how many seats and machines are _TAKEN_UP."""
    pace: Floats
    """TAKT and SPAN, of one copy. After `standard_goal`, what is CUT_OFF of machines' and cures' times."""
    states: Floats
    """Scratch: a few rows with a time for each seat and machine."""
    scratch: Floats
    """A few rows with a time for each end."""


def new_load(problem: CrewProblem) -> Load:
    (models, tasks), seats = problem.times.shape, problem.seats
    taken_up = seats + np.count_nonzero(problem.further.machine_times)
    return Load(
        tasks=np.zeros(tasks, dtype=np.uint32),
        seats=np.zeros(tasks, dtype=np.uint32),
        partners=np.zeros(tasks, dtype=np.int32),
        machines=np.zeros(tasks, dtype=np.int32),
        cures=np.zeros(tasks),
        rank=np.full(tasks, -1, dtype=np.int64),
        wait_start=np.zeros(tasks + 1, dtype=np.uint32),
        waits=np.zeros(len(problem.before.members), dtype=np.uint32),
        times=np.zeros((models, tasks)),
        gaps=np.zeros((models, tasks, 2)),
        stances=np.zeros((models, seats, STANCE), dtype=np.int32),
        ends=np.zeros((models, 2 * tasks)),
        free=np.zeros((models, taken_up)),
        overflow=np.zeros(models),
        cut_off=np.zeros(models),
        work=np.zeros(seats),
        sizes=np.array([0, 0, 0, seats], dtype=np.int64),
        pace=np.zeros(3),
        states=np.zeros((4, taken_up)),
        scratch=np.zeros((3, max(3, 2 * tasks, models))),
    )


@inline
def clear(problem: CrewProblem, load: Load, station: int, copies: int) -> None:
    for rank in range(load.sizes[COUNT]):
        load.rank[load.tasks[rank]] = -1
    for model in range(len(load.overflow)):
        fill(load.free[model, : load.sizes[_TAKEN_UP]], 0.0)
        for seat in range(problem.seats if problem.further.has_gaps else 0):
            begin_round(load.stances[model, seat])
    fill(load.overflow, 0.0)
    fill(load.cut_off, 0.0)
    fill(load.work, 0.0)
    load.sizes[COUNT], load.sizes[COPIES], load.sizes[_TAKEN_UP] = 0, copies, problem.seats
    load.pace[TAKT], load.pace[SPAN] = copies * problem.takt, copies * problem.spans[station]


@inline
def _do_alone(load: Load, rank: int, time: float, ready: float, span: float, free: Floats, ends: Floats) -> float:
    """On a line without further times: moves the worker on by one task, and returns its overflow."""
    overflow, end = 0.0, ready
    if time > 0:
        seat = load.seats[rank]
        end = max(end, free[seat]) + time
        overflow = max(0.0, end - span)
        free[seat] = end = min(end, span)
    ends[rank] = end
    return overflow


@step
def _do(problem: CrewProblem, load: Load, rank: int, model: int, free: Floats, ends: Floats) -> float:
    """The same on any line, for the partner, the machine and the cure too."""
    time, span, own_end = load.times[model, rank], load.pace[SPAN], rank + len(load.tasks)
    ready = _ready(load, rank, ends)
    if time == 0:
        ends[rank] = ends[own_end] = ready
        return 0.0
    task, seat, partner, machine = load.tasks[rank], load.seats[rank], load.partners[rank], load.machines[rank]
    start = max(ready, free[seat] + load.gaps[model, rank, 0])
    if partner != NO_ONE:
        start = max(start, free[partner] + load.gaps[model, rank, 1])
    if machine != NO_ONE:
        start = max(start, free[machine])
    overflow = max(0.0, start + time - span)
    free[seat] = ends[own_end] = end = min(start + time, span)
    if partner != NO_ONE:
        free[partner], overflow = end, 2 * overflow
    if machine != NO_ONE:
        free[machine] = end + problem.further.machine_times[task]
        if not problem.further.swaps[task]:
            end = free[machine]
            free[machine] = min(end, span)
    cut_off = max(0.0, end + load.cures[rank] - span)
    ends[rank] = min(end + load.cures[rank], span)
    load.pace[CUT_OFF] += cut_off
    return float(overflow + cut_off)


@inline
def _awaited_end(problem: CrewProblem, load: Load, arc: int) -> int:
    """For an entry of `problem.before`, or -1 if that task is not in the load."""
    rank = load.rank[problem.before.members[arc]]
    return int(rank + len(load.tasks) if rank >= 0 and problem.further.is_overlapped[arc] else rank)


@inline
def _enter(problem: CrewProblem, load: Load, task: int, seat: int, may_overlap: bool) -> int:
    """Gives the task the next rank, with the ends that it waits for."""
    rank = load.sizes[COUNT]
    last = load.wait_start[rank]
    for at in range(problem.before.start[task], problem.before.start[task + 1]):
        other = _awaited_end(problem, load, at) if may_overlap else load.rank[problem.before.members[at]]
        if other >= 0:
            load.waits[last] = other
            last += np.uint32(1)
    load.tasks[rank], load.seats[rank], load.rank[task], load.wait_start[rank + 1] = task, seat, rank, last
    load.sizes[COUNT] = rank + 1
    return rank  # type: ignore[no-any-return]


@inline
def _ready(load: Load, rank: int, ends: Floats) -> float:
    ready = 0.0
    for at in range(load.wait_start[rank], load.wait_start[np.uint64(rank) + np.uint64(1)]):
        ready = max(ready, ends[load.waits[at]])
    return ready


@inline
def push_alone(problem: CrewProblem, load: Load, task: int, seat: int) -> None:
    """As `push`, on a line with nothing further."""
    rank, span = np.uint64(_enter(problem, load, task, seat, False)), load.pace[SPAN]
    load.work[seat] += problem.work[task]
    for model in range(len(load.overflow)):
        time = load.times[model, rank] = problem.times[model, task]
        ready = _ready(load, rank, load.ends[model])  # type: ignore[arg-type]
        load.overflow[model] += _do_alone(load, rank, time, ready, span, load.free[model], load.ends[model])  # type: ignore[arg-type]
    load.sizes[EFFORT] += 12 + 6 * len(load.overflow)


@step
def push(problem: CrewProblem, load: Load, task: int, seat: int, partner: int, cure: float, slowness: float) -> None:
    """The task comes last in its workers' orders. Its predecessors on this station must be there already."""
    if problem.further.is_none:
        push_alone(problem, load, task, seat)
        return
    rank = _enter(problem, load, task, seat, True)
    _take_further(problem, load, rank, partner, cure, slowness)
    for model in range(len(load.overflow)):
        load.times[model, rank], load.pace[CUT_OFF] = problem.times[model, task] * slowness, 0.0
        load.overflow[model] += _do(problem, load, rank, model, load.free[model], load.ends[model])
        load.cut_off[model] += load.pace[CUT_OFF]
    load.sizes[EFFORT] += 12 + 14 * len(load.overflow)


@inline
def _take_further(problem: CrewProblem, load: Load, rank: int, partner: int, cure: float, slowness: float) -> None:
    task, further = load.tasks[rank], problem.further
    load.partners[rank], load.machines[rank], load.cures[rank] = partner, NO_ONE, cure
    load.work[load.seats[rank]] += problem.work[task] * slowness
    if partner != NO_ONE:
        load.work[partner] += problem.work[task] * slowness
    if further.machine_times[task] > 0:
        load.machines[rank] = load.sizes[_TAKEN_UP]
        load.sizes[_TAKEN_UP] += 1
    for hand in range((1 if partner == NO_ONE else 2) if further.has_gaps else 0):
        seat = partner if hand else np.int64(load.seats[rank])
        for model in range(len(load.overflow)):
            if problem.times[model, task] > 0:
                gap = load.gaps[model, rank, hand] = go_to(further, load.stances[model, seat], task)
                load.work[seat] += problem.counts[model] * gap


@inline
def _launch(problem: CrewProblem, load: Load, model: int, following: int, free: Floats, is_plain: bool) -> float:
    """Moves the workers and machines on by one unit, and returns its overflow."""
    takt, span, ends, behind, overflow = load.pace[TAKT], load.pace[SPAN], load.scratch[0], 0.0, 0.0
    for seat in range(len(free)):
        behind += free[seat]
    if behind == 0:
        overflow = load.overflow[model]
        if not is_plain:
            load.pace[CUT_OFF] += load.cut_off[model]
        for seat in range(len(free)):
            free[seat] = load.free[model, seat]
    elif is_plain:
        for rank in range(np.uint64(load.sizes[COUNT])):
            overflow += _do_alone(load, rank, load.times[model, rank], _ready(load, rank, ends), span, free, ends)
        load.sizes[EFFORT] += 5 * load.sizes[COUNT]
    else:
        for rank in range(load.sizes[COUNT]):
            overflow += _do(problem, load, rank, model, free, ends)
        load.sizes[EFFORT] += 9 * load.sizes[COUNT]
    for seat in range(problem.seats if not is_plain and problem.further.has_gaps else 0):
        free[seat] += way_back(problem.further, load.stances[model, seat], load.stances[following, seat])
    for seat in range(len(free)):
        free[seat] = free[seat] - takt if free[seat] > takt * (1 + NOISE) else 0.0
    return overflow


@step
def _round(problem: CrewProblem, load: Load, sequence: Ints, first: int, launches: int, free: Floats) -> float:
    """One copy takes so many units, from this place in the cycle on."""
    if problem.further.is_none:  # The compiler then makes a loop without the further steps.
        return _launches(problem, load, sequence, first, launches, free, True)
    return _launches(problem, load, sequence, first, launches, free, False)


@inline
def _launches(
    problem: CrewProblem, load: Load, sequence: Ints, first: int, launches: int, free: Floats, is_plain: bool
) -> float:
    overflow, place, units = 0.0, first, len(sequence)
    for _ in range(launches):
        model = np.int64(sequence[place])
        place += load.sizes[COPIES]
        while place >= units:
            place -= units
        overflow += _launch(problem, load, model, sequence[place], free, is_plain)  # type: ignore[arg-type]
    load.sizes[EFFORT] += 10 * launches
    return overflow


@inline
def kinds_of_turn(copies: int, units: int) -> int:
    """Their greatest common divisor: the cycle's places fall into so many sets, each of which one copy goes round."""
    while units:
        copies, units = units, copies % units
    return copies


@step
def _settled_overflow(
    problem: CrewProblem, load: Load, sequence: Ints, first: int, launches: int, limit: float
) -> float:
    """As `Crew.settled`. No round overflows more than the settled one, so any past the limit ends the search."""
    size, cut_off, noise, stride = load.sizes[_TAKEN_UP], load.pace[CUT_OFF], NOISE * load.pace[TAKT], 0.0
    free, later, leap, landed = (
        load.states[0, :size],
        load.states[1, :size],
        load.states[2, :size],
        load.states[3, :size],
    )
    room = max(0.0, load.pace[SPAN] - load.pace[TAKT] + problem.further.longest_beyond)
    fill(free, 0.0)
    while True:
        copy(later, free)
        load.pace[CUT_OFF] = cut_off
        overflow, drifts = _round(problem, load, sequence, first, launches, later), False
        for seat in range(len(free)):
            drift = later[seat] - free[seat] if later[seat] > free[seat] + noise else 0.0
            leap[seat] = landed[seat] = min(later[seat] + stride * drift, room)
            drifts |= drift > 0
        if not drifts or overflow > limit:
            return overflow
        is_safe = stride > 1
        if is_safe:
            _round(problem, load, sequence, first, launches, landed)
            for seat in range(len(free)):
                is_safe &= later[seat] <= free[seat] + noise or landed[seat] > leap[seat] + noise
        copy(free, landed if is_safe else later)
        # Most loads settle in two rounds, which no leap would shorten.
        stride = stride + 1 if stride <= 1 else stride * _STRIDE_FACTOR if is_safe else stride / _STRIDE_FACTOR


@step
def standard_goal(problem: CrewProblem, load: Load, sequence: Ints, limit: float) -> float:
    """The station's utility work, or its overflow when cycles repeat. Past the limit, any value past the limit."""
    takt, copies, units = load.pace[TAKT], load.sizes[COPIES], len(sequence)
    least, excess, furthest, cut_off = 0.0, 0.0, 0.0, 0.0
    for model in range(len(load.overflow)):
        least += problem.counts[model] * load.overflow[model]
        cut_off += problem.counts[model] * load.cut_off[model]
        for seat in range(load.sizes[_TAKEN_UP]):
            furthest = max(furthest, load.free[model, seat])
    load.pace[CUT_OFF] = cut_off
    if furthest + problem.further.longest_return <= takt * (1 + NOISE):  # Every unit is met from rest.
        return least
    for seat in range(problem.seats):
        excess += max(0.0, load.work[seat] - takt * units)
    if max(least, excess) > limit:
        return max(least, excess)
    goal = load.pace[CUT_OFF] = 0.0
    if problem.repeating:
        kinds = kinds_of_turn(copies, units)
        for first in range(kinds):
            goal += _settled_overflow(problem, load, sequence, first, units // kinds, limit - goal)
        return goal
    free = load.states[0, : load.sizes[_TAKEN_UP]]
    for first in range(min(copies, units)):
        fill(free, 0.0)
        goal += _round(problem, load, sequence, first, (units - first + copies - 1) // copies, free)
        for seat in range(problem.seats):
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
    """Summed over a cycle: when the task would start, or -1 if it cannot fit, and what its worker would lose."""
    takt, start, wait = load.pace[TAKT], 0.0, 0.0
    if load.work[seat] + problem.work[task] > takt * problem.units * (1 + NOISE / 2):
        return -1.0, 0.0
    for model in range(len(problem.counts)):
        ready = free = load.free[model, seat]
        if problem.times[model, task] > 0:
            if problem.further.has_gaps:
                ready += gap_before(problem.further, load.stances[model, seat], task)
            for at in range(problem.before.start[task], problem.before.start[task + 1]):
                end = _awaited_end(problem, load, at)
                if end >= 0:
                    ready = max(ready, load.ends[model, end])
            if ready + problem.times[model, task] > load.pace[SPAN] + takt * NOISE / 2:
                return -1.0, 0.0
        start, wait = start + problem.counts[model] * ready, wait + problem.counts[model] * (ready - free)
    return start, wait
