"""The plan that the search for crews is changing: each station's tasks by rank, who is there, and what that costs."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, kernel, step
from mmal_desktop.kernels.packs import LANES
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.kernels.objectives import part_usage
from mmal_desktop.solver.kernels.scarcity import FULL, drop_spare_stations
from mmal_desktop.solver.scheduled.kernels.estimate import Estimate, estimate_relief, new_estimate, summarise
from mmal_desktop.solver.scheduled.kernels.problem import LEADER, NOWHERE, ORDER, RANK, SEAT, STATION, CrewProblem
from mmal_desktop.solver.scheduled.kernels.timing import EFFORT, Load, clear, new_load, push, standard_goal, waiting

DEVIATION, GOAL, USAGE, MOVES, PARTED, OVERLOADED, WAITING, BREAKS = range(8)
"""What is counted for each station and for the line. A break is a task on a seat with no worker, one that shares its
station with a task that it must be apart from, or some excess over a limit. A scarce tool's breaks belong to no one
station. All other rules hold at all times."""
PARTS = BREAKS + 1
_BREAKS_A_LIMIT = 8
"""A worker with twice a limit has so many, so that each task that is taken away counts as a gain."""


class Layout(NamedTuple):
    stations: Ints
    seats: Ints
    """For each task."""
    lists: Ints
    """Stations × ranks: the tasks."""
    counts: Ints
    staffed: Ints
    """For each station, the seats that have a worker, as bits."""
    parts: Floats
    """Stations × PARTS."""
    totals: Floats
    work: Floats
    """Stations × seats, in a cycle."""
    lead: Ints
    load: Load
    estimate: Estimate
    rises: Ints
    """Scratch, for one worker: for each length, the least place in today's order that ends a rise so long."""
    users: Floats
    """Scratch, for each station."""


def new_layout(problem: CrewProblem) -> Layout:
    tasks, stations = problem.allowed.shape
    return Layout(
        np.zeros(tasks, dtype=np.int32),
        np.zeros(tasks, dtype=np.int32),
        np.zeros((stations, tasks), dtype=np.int32),
        np.zeros(stations, dtype=np.int64),
        np.zeros(stations, dtype=np.int64),
        np.zeros((stations, PARTS)),
        np.zeros(PARTS),
        np.zeros((stations, problem.seats)),
        np.zeros(len(problem.counts), dtype=np.int64),
        new_load(problem),
        new_estimate(problem),
        np.zeros(tasks, dtype=np.int64),
        np.zeros(stations),
    )


@inline
def bit_count(bits: int) -> int:
    count = 0
    while bits:
        bits, count = bits & (bits - 1), count + 1
    return count


@inline
def any_bit(bits: int, rng: Stream) -> int:
    """The place of one of the set bits."""
    for _ in range(below(rng, bit_count(bits))):
        bits &= bits - 1
    return bit_count((bits & -bits) - 1)


@step
def read(layout: Layout, plan: Ints) -> None:
    """From a plan's rows. The seats that have tasks have workers."""
    fill(layout.counts, 0)
    fill(layout.staffed, 0)
    for task in range(len(layout.stations)):
        station = layout.stations[task] = plan[STATION, task]
        layout.seats[task], layout.lists[station, plan[RANK, task]] = plan[SEAT, task], task
        layout.counts[station] += 1
        layout.staffed[station] |= 1 << plan[SEAT, task]


@step
def write(layout: Layout, plan: Ints) -> None:
    """Into the rows of a plan, one after the other."""
    tasks = len(layout.stations)
    for station in range(len(layout.counts)):
        for rank in range(layout.counts[station]):
            task = layout.lists[station, rank]
            plan[STATION * tasks + task], plan[SEAT * tasks + task] = station, layout.seats[task]
            plan[RANK * tasks + task] = rank


@inline
def heads(problem: CrewProblem, layout: Layout) -> int:
    count = 0
    for station in range(len(layout.counts)):
        count += problem.copies[station] * bit_count(layout.staffed[station])
    return count


@step
def staff(problem: CrewProblem, layout: Layout, rng: Stream) -> None:
    """Gives the stations the line's workers: takes them from seats with few tasks, and adds them anywhere."""
    stations, every = len(layout.counts), (1 << problem.seats) - 1
    for station in range(stations):
        while bit_count(layout.staffed[station]) < problem.least[station]:
            layout.staffed[station] |= 1 << any_bit(every & ~layout.staffed[station], rng)
    while True:
        is_over, fewest, where, which = heads(problem, layout) > problem.workers, np.inf, -1, 0
        for station in range(stations):
            size = bit_count(layout.staffed[station])
            for seat in range(problem.seats * (size > (problem.least if is_over else problem.most)[station])):
                tasks = 0.5
                for rank in range(layout.counts[station]):
                    tasks += layout.seats[layout.lists[station, rank]] == seat
                tasks *= (1 + uniform(rng)) * (size <= problem.most[station])
                if layout.staffed[station] >> seat & 1 and tasks < fewest:
                    fewest, where, which = tasks, station, seat
        if where < 0:
            break
        layout.staffed[where] &= ~(1 << which)
    spare = problem.workers - heads(problem, layout)
    for _ in range(4 * stations * problem.seats):
        station = below(rng, stations)
        if problem.copies[station] <= spare and bit_count(layout.staffed[station]) < problem.most[station]:
            layout.staffed[station] |= 1 << any_bit(every & ~layout.staffed[station], rng)
            spare -= problem.copies[station]


@inline
def has_left(problem: CrewProblem, task: int, station: int, seat: int) -> bool:
    """Whether that is another worker than the task has today."""
    place, today = problem.today[STATION, task], problem.today[SEAT, task]
    return bool(place != NOWHERE and (place != station or (today != NOWHERE and today != seat)))


@inline
def _changes(problem: CrewProblem, layout: Layout, station: int, seat: int) -> tuple[int, int]:
    """A worker's moves, and how many of his or her tasks lack their related task before them."""
    today, rises, previous, known, longest, parted = problem.today, layout.rises, -1, 0, 0, 0
    for rank in range(layout.counts[station]):
        task = layout.lists[station, rank]
        if layout.seats[task] == seat:
            parted += today[LEADER, task] >= 0 and today[LEADER, task] != previous
            previous, known = task, known + (today[STATION, task] != NOWHERE)
            if today[STATION, task] == station and not has_left(problem, task, station, seat):
                length = longest
                while length and rises[length - 1] > today[ORDER, task]:
                    length -= 1
                rises[length], longest = today[ORDER, task], max(longest, length + 1)
    return known - longest, parted


@inline
def excess_work(problem: CrewProblem, station: int, work: float) -> float:
    """Of one worker's in a cycle, beyond the takt."""
    return float(max(0.0, work - problem.copies[station] * problem.takt * problem.units))


@inline
def add_up_work(problem: CrewProblem, layout: Layout, station: int, work: Floats) -> None:
    fill(work, 0.0)
    for rank in range(layout.counts[station]):
        task = layout.lists[station, rank]
        work[layout.seats[task]] += problem.work[task]


@step
def count_parts(problem: CrewProblem, layout: Layout, station: int, parts: Floats) -> None:
    """The parts that need no schedule. The deviation leaves out what it would be if no one had any work."""
    work, tasks = layout.load.states[0], layout.lists[station]
    add_up_work(problem, layout, station, work)
    breaks = moves = parted = 0
    for rank in range(layout.counts[station]):
        task = tasks[rank]
        breaks += 1 - (layout.staffed[station] >> layout.seats[task] & 1)
        for at in range(problem.apart.start[task], problem.apart.start[task + 1]):
            breaks += layout.stations[problem.apart.members[at]] == station
    for seat in range(problem.seats if problem.counts_moves else 0):
        own_moves, own_parted = _changes(problem, layout, station, seat)
        moves, parted = moves + own_moves, parted + own_parted
    for limit in range(problem.scarcity.limits):
        for seat in range(problem.seats):
            total = 0.0
            for rank in range(layout.counts[station]):
                total += problem.scarcity.amounts[limit, tasks[rank]] * (layout.seats[tasks[rank]] == seat)
            breaks += 1 + int(_BREAKS_A_LIMIT * (total - 1)) if total > FULL else 0
    fair, deviation, parts[OVERLOADED] = problem.copies[station] * problem.mean_load, 0.0, 0
    for seat in range(problem.seats):
        deviation += abs(work[seat] - fair) - fair
        parts[OVERLOADED] += excess_work(problem, station, work[seat]) > problem.noise
    parts[DEVIATION], parts[BREAKS], parts[MOVES], parts[PARTED] = deviation / problem.workers, breaks, moves, parted


@step
def tool_breaks(problem: CrewProblem, layout: Layout) -> int:
    """The tasks that must leave their station for the scarce tools to be enough."""
    scarcity, breaks = problem.scarcity, 0
    for row in range(scarcity.limits, len(scarcity.amounts)):
        fill(layout.users, 0.0)
        for task in range(len(layout.stations)):
            layout.users[layout.stations[task]] += scarcity.amounts[row, task]
        breaks += drop_spare_stations(layout.users, problem.copies, scarcity.stations[row])
        layout.load.sizes[EFFORT] += len(layout.stations)
    return breaks


@step
def time_parts(problem: CrewProblem, layout: Layout, station: int, sequence: Ints, limit: float, parts: Floats) -> None:
    """At standard times: the goal, or past the limit any value past it, and the waiting."""
    load = layout.load
    clear(problem, load, station, problem.copies[station])
    for rank in range(layout.counts[station]):
        task = layout.lists[station, rank]
        push(problem, load, task, layout.seats[task])
    parts[GOAL], parts[WAITING] = standard_goal(problem, load, sequence, limit), waiting(problem, load)


@inline
def summarise_parts(problem: CrewProblem, layout: Layout, station: int, slot: int, parts: Floats) -> None:
    """Where times vary: readies a slot of the estimate, and gives the least that the goal can be, and the waiting."""
    tasks = layout.lists[station, : layout.counts[station]]
    parts[GOAL], parts[WAITING] = summarise(
        problem, layout.estimate, slot, station, tasks, layout.stations, layout.seats
    )
    for task in tasks:
        parts[WAITING] -= problem.work[task]
    parts[WAITING] = max(0.0, parts[WAITING])
    layout.load.sizes[EFFORT] += len(problem.packed_counts) // LANES * (150 + 12 * len(tasks) * (problem.seats + 1))


@inline
def usage_of(problem: CrewProblem, layout: Layout, sequence: Ints) -> float:
    fill(layout.lead, 0)
    return part_usage(problem, sequence, 0, len(sequence) - 1, layout.lead)


@inline
def add_up(problem: CrewProblem, layout: Layout, usage: float) -> None:
    fill(layout.totals, 0.0)
    for station in range(len(layout.counts)):
        for part in range(PARTS):
            layout.totals[part] += layout.parts[station, part]
    layout.totals[DEVIATION] += problem.mean_load
    layout.totals[USAGE] = usage
    layout.totals[BREAKS] += tool_breaks(problem, layout)


@step
def rescore(problem: CrewProblem, layout: Layout, sequence: Ints) -> None:
    for station in range(len(layout.counts)):
        count_parts(problem, layout, station, layout.parts[station])
        add_up_work(problem, layout, station, layout.work[station])
        if problem.varies:
            summarise_parts(problem, layout, station, station, layout.parts[station])
        else:
            time_parts(problem, layout, station, sequence, np.inf, layout.parts[station])
    if problem.varies:
        estimate_relief(problem, layout.estimate, sequence, 0, len(layout.counts), False)
        for station in range(len(layout.counts)):
            layout.parts[station, GOAL] = layout.estimate.relief[station]
    add_up(problem, layout, usage_of(problem, layout, sequence))


@kernel
def score_plans(problem: CrewProblem, layout: Layout, plans: Ints, sequences: Ints, totals: Floats) -> None:
    """Fills in each plan's PARTS. One that takes more workers than the line or a station has gets a break for it."""
    for row in range(len(plans)):
        read(layout, plans[row])
        rescore(problem, layout, sequences[row])
        count = 0
        for station in range(len(layout.counts)):
            size = bit_count(layout.staffed[station])
            count += problem.copies[station] * max(size, problem.least[station])
            layout.totals[BREAKS] += size > problem.most[station]
        layout.totals[BREAKS] += count > problem.workers
        for part in range(PARTS):
            totals[row, part] = layout.totals[part]
