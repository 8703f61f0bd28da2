"""The plan that the search for crews is changing: each station's tasks by rank, and who is there."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.scheduled.kernels.estimate import Estimate, new_estimate
from mmal_desktop.solver.scheduled.kernels.gaps import STANCE
from mmal_desktop.solver.scheduled.kernels.problem import (
    PARTNER_SHIFT,
    RANK,
    SEAT,
    STATION,
    TEAM,
    CrewProblem,
)
from mmal_desktop.solver.scheduled.kernels.timing import (
    EFFORT,
    NO_ONE,
    Load,
    new_load,
)

DEVIATION, GOAL, USAGE, MOVES, PARTED, OVERLOADED, WAITING, BETWEEN, DELAY, CUTS, BREAKS = range(11)
"""What is counted for each station and for the line. DELAY is what people take beyond the standard times.

A break is a task on a seat with no worker or with someone who is not trained for it, one that shares its
station with a task that it must be apart from, or some excess over a limit. A scarce tool's breaks belong to no one
station, and the line's breaks include its CUTS of machines' and cures' times. All other rules hold at all times."""
PARTS = BREAKS + 1
"""A station's row goes on with each seat's load."""


class Layout(NamedTuple):
    stations: Ints
    seats: Ints
    partners: Ints
    """For each task. A partner's seat is a bit, and 0 for none."""
    cures: Floats
    slowness: Floats
    """For each task: what is left of its cure, and how many times its standard time it takes its people."""
    is_untrained: Ints
    posts: Ints
    """For each person: the station times the seats, plus the seat, or NO_ONE."""
    lists: Ints
    """Stations × ranks: the tasks."""
    counts: Ints
    staffed: Ints
    """For each station, the seats that have a worker, as bits."""
    parts: Floats
    """Stations × PARTS."""
    totals: Floats
    work: Floats
    gaps: Floats
    """Stations × seats, in a cycle: the tasks' time, and that between them without the ways back."""
    delays: Floats
    """For each station, how much longer its people take than the standard."""
    stances: Ints
    """Stations × models × seats. These four have one more station, for scratch."""
    lead: Ints
    load: Load
    estimate: Estimate
    rises: Ints
    """Scratch, for one worker: for each length, the least place in today's order that ends a rise so long."""
    lengths: Ints
    """Scratch, for each task: the length of the rise that it ends, and whether a list has counted it as a move."""
    users: Floats
    """Scratch, for each station."""


def new_layout(problem: CrewProblem) -> Layout:
    tasks, stations = problem.allowed.shape
    return Layout(
        np.zeros(tasks, dtype=np.int32),
        np.zeros(tasks, dtype=np.int32),
        np.zeros(tasks, dtype=np.int32),
        np.zeros(tasks),
        np.ones(tasks),
        np.zeros(tasks, dtype=np.int32),
        np.zeros(len(problem.further.slowness), dtype=np.int64),
        np.zeros((stations, tasks), dtype=np.int32),
        np.zeros(stations, dtype=np.int64),
        np.zeros(stations, dtype=np.int64),
        np.zeros((stations, PARTS + problem.seats)),
        np.zeros(PARTS),
        np.zeros((stations + 1, problem.seats)),
        np.zeros((stations + 1, problem.seats)),
        np.zeros(stations + 1),
        np.zeros(
            (stations + 1, len(problem.counts) if problem.further.has_gaps else 0, problem.seats, STANCE), np.int32
        ),
        np.zeros(len(problem.counts), dtype=np.int64),
        new_load(problem),
        new_estimate(problem),
        np.zeros(tasks, dtype=np.int64),
        np.zeros((2, tasks), dtype=np.int32),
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


@inline
def hands_of(layout: Layout, task: int) -> int:
    """The seats of its one worker or its two, as bits."""
    return int(1 << layout.seats[task] | layout.partners[task])


@inline
def seating_of(layout: Layout, task: int) -> int:
    """As a plan's row SEAT has it."""
    return int(layout.seats[task] | layout.partners[task] << PARTNER_SHIFT)


@inline
def seat_as(layout: Layout, task: int, seating: int) -> None:
    layout.seats[task], layout.partners[task] = seating & (1 << PARTNER_SHIFT) - 1, seating >> PARTNER_SHIFT


@inline
def cure_left(problem: CrewProblem, layout: Layout, task: int) -> float:
    """As `timing.blocks.cures_left`."""
    awaiting, left = problem.further.awaiting, 0.0
    for at in range(awaiting.start[task], awaiting.start[task + 1]):
        whole = max(0, layout.stations[awaiting.members[at]] - layout.stations[task] - 1)
        left = max(left, problem.further.cure_times[task] - whole * problem.takt)
    return left


@step
def read(layout: Layout, plan: Ints) -> None:
    """From a plan's rows. The seats that have tasks have workers."""
    fill(layout.counts, 0)
    fill(layout.staffed, 0)
    for task in range(len(layout.stations)):
        station = layout.stations[task] = plan[STATION, task]
        seat_as(layout, task, plan[SEAT, task])
        layout.lists[station, plan[RANK, task]] = task
        layout.counts[station] += 1
        layout.staffed[station] |= hands_of(layout, task)
    for person in range(len(layout.posts)):
        layout.posts[person] = np.int64(plan[TEAM + person // len(layout.stations), person % len(layout.stations)]) - 1


@step
def write(layout: Layout, plan: Ints) -> None:
    """Into the rows of a plan, one after the other."""
    tasks = len(layout.stations)
    for station in range(len(layout.counts)):
        for rank in range(layout.counts[station]):
            task = layout.lists[station, rank]
            plan[STATION * tasks + task], plan[SEAT * tasks + task] = station, seating_of(layout, task)
            plan[RANK * tasks + task] = rank
    for person in range(len(layout.posts)):
        plan[TEAM * tasks + person] = layout.posts[person] + 1


@step
def take_paces(problem: CrewProblem, layout: Layout, station: int) -> None:
    """Gives a station's tasks the times of its people, as `Instance.worked_by` does."""
    tasks = layout.lists[station, : layout.counts[station]]
    for task in tasks:
        layout.slowness[task] = 0.0
    for person in range(len(layout.posts)):
        seat = layout.posts[person] - station * problem.seats
        for task in tasks[: len(tasks) if 0 <= seat < problem.seats else 0]:
            if hands_of(layout, task) >> seat & 1:
                layout.slowness[task] = max(layout.slowness[task], problem.further.slowness[person, task])
    for task in tasks:
        layout.is_untrained[task] = layout.slowness[task] == np.inf
        if layout.is_untrained[task] or not layout.slowness[task]:
            layout.slowness[task] = 1.0
    layout.load.sizes[EFFORT] += 20 + len(layout.posts) + 4 * len(tasks)


@step
def send_home(problem: CrewProblem, layout: Layout) -> None:
    """Those who stand at a seat that has no worker."""
    for person in range(len(layout.posts)):
        post = layout.posts[person]
        if post != NO_ONE and not layout.staffed[post // problem.seats] >> post % problem.seats & 1:
            layout.posts[person] = NO_ONE


@step
def call_in(problem: CrewProblem, layout: Layout, station: int, rng: Stream) -> None:
    """Anyone who has no post, for each of the station's workers who has no person."""
    for seat in range(problem.seats):
        post, person = station * problem.seats + seat, below(rng, len(layout.posts))
        lacking = problem.copies[station] * (layout.staffed[station] >> seat & 1)
        for other in layout.posts:
            lacking -= other == post
        for _ in range(len(layout.posts) if lacking > 0 else 0):
            person = (person + 1) % len(layout.posts)
            if lacking and layout.posts[person] == NO_ONE:
                layout.posts[person], lacking = post, lacking - 1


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
                    tasks += hands_of(layout, layout.lists[station, rank]) >> seat & 1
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
    send_home(problem, layout)
    for station in range(stations if len(layout.posts) else 0):
        call_in(problem, layout, station, rng)
