"""Draws a chain of moves: a few tasks go to another worker, who may pass a few others on, or back.

Most chains would overload someone. They are judged by the workers' sums of work first, before the layout is touched.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.scheduled.kernels.layout import (
    BETWEEN,
    DELAY,
    DEVIATION,
    GOAL,
    MOVES,
    OVERLOADED,
    WAITING,
    Layout,
    any_bit,
)
from mmal_desktop.solver.scheduled.kernels.moves import Change, new_mark, reach, relocate
from mmal_desktop.solver.scheduled.kernels.problem import NOWHERE, SEAT, STATION, CrewProblem
from mmal_desktop.solver.scheduled.kernels.scoring import excess_work, has_left
from mmal_desktop.solver.scheduled.kernels.timing import EFFORT

_MOST_HOPS, _LONGEST_RUN = 3, 4
_STATION, _SEAT, _LENGTH = range(3)
_EFFORT_A_HOP, _EFFORT_A_RELOCATION = 120, 300


class Habits(NamedTuple):
    """The chances with which a chain is drawn."""

    costly: float
    """That it starts at the costlier of two stations."""
    moved: float
    """That a hop takes a task that has moved already, which costs no further move."""
    home: float
    """That such a task goes back."""
    longer: float
    """That a run takes in the next task too."""
    stays: float
    """That the first run stays on its station."""
    goes_on: float
    """That a chain goes on although its last worker has room."""
    back: float
    """That the next run goes to where the last came from."""


class Chain(NamedTuple):
    posts: Ints
    """From the first worker on: the _STATION and the _SEAT, and the _LENGTH of the run that leaves there."""
    runs: Ints
    work: Floats
    """What each of those workers has by then."""


def new_chain() -> Chain:
    posts = _MOST_HOPS + 1
    return Chain(np.zeros((posts, 3), np.int64), np.zeros((posts, _LONGEST_RUN), np.int32), np.zeros(posts))


@inline
def _first_station(layout: Layout, part: int, is_choosy: bool, rng: Stream) -> int:
    """Any, or of two the one with more of this part."""
    station = below(rng, len(layout.counts))
    other = below(rng, len(layout.counts)) if is_choosy else station
    return other if layout.parts[other, part] > layout.parts[station, part] else station


@inline
def _draw_run(
    problem: CrewProblem,
    layout: Layout,
    station: int,
    seat: int,
    wants_moved: bool,
    longer: float,
    run: Ints,
    rng: Stream,
) -> int:
    """Tasks that follow each other in a worker's list, which for a seat of -1 is anyone's. Returns how many."""
    tasks, count, rank, length = layout.lists[station], layout.counts[station], -1, 1
    first = below(rng, count)
    for turn in range(count):
        at = first + turn - count * (first + turn >= count)
        if seat < 0 or layout.seats[tasks[at]] == seat:
            is_wanted = not wants_moved or has_left(problem, tasks[at], station, layout.seats[tasks[at]])
            rank = at if is_wanted or rank < 0 else rank
            if is_wanted:
                break
    if rank < 0:
        return 0
    run[0] = tasks[rank]
    for at in range(rank + 1, count):
        if layout.seats[tasks[at]] == layout.seats[run[0]]:
            if length == _LONGEST_RUN or uniform(rng) >= longer:
                break
            run[length], length = tasks[at], length + 1
    return length


@inline
def _destination(
    problem: CrewProblem, layout: Layout, change: Change, chain: Chain, hop: int, habits: Habits, rng: Stream
) -> tuple[int, int]:
    """The station and the seat for a hop's run, or a seat of -1 where the rules leave none."""
    (station, seat, length), run, mark = _post(chain, hop), chain.runs[hop], new_mark(change)
    for turn in range(length):
        change.marks[run[turn]] = mark
    first, last = reach(problem, layout, change.marks, mark, run[:length])
    to, wanted, head = station, -1, run[0]
    if (
        first <= problem.today[STATION, head] <= last
        and has_left(problem, head, station, seat)
        and uniform(rng) < habits.home
    ):
        to, wanted = problem.today[STATION, head], problem.today[SEAT, head]
    elif hop and first <= chain.posts[hop - 1, _STATION] <= last and uniform(rng) < habits.back:
        to, wanted = chain.posts[hop - 1, _STATION], chain.posts[hop - 1, _SEAT]
    elif first < last and uniform(rng) >= habits.stays:
        to = first + below(rng, last - first)
        to += to >= station
    seats = (1 << problem.seats) - 1
    for turn in range(length):
        seats &= problem.allowed[run[turn], to]
    seats = seats & layout.staffed[to] or seats
    if not seats:
        return to, -1
    return to, wanted if wanted not in (-1, NOWHERE) and seats >> wanted & 1 else any_bit(seats, rng)


@inline
def _post(chain: Chain, hop: int) -> tuple[int, int, int]:
    return chain.posts[hop, _STATION], chain.posts[hop, _SEAT], chain.posts[hop, _LENGTH]


@inline
def _least_cost(problem: CrewProblem, weights: Floats, station: int, work: float) -> float:
    excess, fair = excess_work(problem, station, work), problem.copies[station] * problem.mean_load
    uneven = weights[DEVIATION] * abs(work - fair) / problem.workers
    return float(uneven + weights[GOAL] * excess + weights[OVERLOADED] * (excess > problem.noise))


@inline
def _enter(
    problem: CrewProblem, layout: Layout, chain: Chain, hop: int, station: int, seat: int, weights: Floats
) -> float:
    """Adds a worker to the chain. Returns the most that his or her station can gain beyond what its work demands."""
    chain.posts[hop, _STATION], chain.posts[hop, _SEAT], chain.work[hop] = station, seat, layout.work[station, seat]
    is_new = True
    for earlier in range(hop):
        if chain.posts[earlier, _STATION] == station:
            is_new = False
            chain.work[hop] = chain.work[earlier] if chain.posts[earlier, _SEAT] == seat else chain.work[hop]
    if not is_new:
        return 0.0
    goal = layout.parts[station, GOAL]
    for own in range(problem.seats):
        goal -= excess_work(problem, station, layout.work[station, own])
    lost = 0.0
    for part in WAITING, BETWEEN, DELAY:
        lost += weights[part] * max(0.0, layout.parts[station, part])
    return float(weights[GOAL] * goal + lost)


@inline
def _add_work(problem: CrewProblem, chain: Chain, hop: int, work: float, weights: Floats) -> float:
    """Returns what that costs at least."""
    station, before = chain.posts[hop, _STATION], chain.work[hop]
    chain.work[hop] = before + work
    return _least_cost(problem, weights, station, before + work) - _least_cost(problem, weights, station, before)


@inline
def _slowness_at(problem: CrewProblem, layout: Layout, task: int, post: int) -> float:
    slowness = 0.0
    for person in range(len(layout.posts)):
        if layout.posts[person] == post:
            slowness = max(slowness, problem.further.slowness[person, task])
    return slowness or 1.0


@step
def move_tasks(
    problem: CrewProblem,
    layout: Layout,
    change: Change,
    chain: Chain,
    habits: Habits,
    weights: Floats,
    slack: float,
    rng: Stream,
) -> bool:
    """Carries out a chain, unless it is bound to cost more than `slack`."""
    wants_moved, seat, hops = problem.counts_moves and uniform(rng) < habits.moved, -1, 0
    station = _first_station(layout, MOVES if wants_moved else GOAL, uniform(rng) < habits.costly, rng)
    while True:
        run = chain.runs[hops]
        length = chain.posts[hops, _LENGTH] = _draw_run(
            problem, layout, station, seat, wants_moved, habits.longer, run, rng
        )
        layout.load.sizes[EFFORT] += _EFFORT_A_HOP
        if not length:
            break
        if not hops:
            seat = layout.seats[run[0]]
            slack += _enter(problem, layout, chain, 0, station, seat, weights)
        to, to_seat = _destination(problem, layout, change, chain, hops, habits, rng)
        if to_seat < 0:
            return False
        work, new_work, moves = 0.0, 0.0, 0
        for task in run[:length]:
            slowness = _slowness_at(problem, layout, task, to * problem.seats + to_seat) if len(layout.posts) else 1.0
            if slowness == np.inf and slack < np.inf:
                return False
            work += problem.work[task] * layout.slowness[task]
            new_work += problem.work[task] * (1.0 if slowness == np.inf else slowness)
            if layout.partners[task] or layout.cures[task] > 0:  # More changes than these sums can tell.
                slack = np.inf
            moves += int(has_left(problem, task, to, to_seat)) - int(has_left(problem, task, station, seat))
        slack -= weights[MOVES] * moves + _add_work(problem, chain, hops, -work, weights)
        hops, station, seat = hops + 1, to, to_seat
        slack += _enter(problem, layout, chain, hops, station, seat, weights)
        slack -= _add_work(problem, chain, hops, new_work, weights)
        if hops == _MOST_HOPS or (slack >= 0 and uniform(rng) >= habits.goes_on):
            break
        wants_moved = problem.counts_moves and uniform(rng) < habits.moved
    if slack < 0 or not hops:
        return False
    for hop in range(hops):
        (station, _, length), (to, seat, _) = _post(chain, hop), _post(chain, hop + 1)
        instead, run = chain.runs[hop + 1, 0] if hop + 1 < hops else -1, chain.runs[hop, :length]
        layout.load.sizes[EFFORT] += _EFFORT_A_RELOCATION
        if layout.stations[run[0]] != station or not relocate(problem, layout, change, run, to, seat, instead, rng):
            return False
    return True
