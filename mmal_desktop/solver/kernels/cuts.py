"""Other places to cut the line between two stations.

A cut is the set of tasks that are done once a unit has left a station. Another cut is written as the tasks that flip:
up to SIDE that it leaves for later (the low bits of a word) and up to SIDE that it takes early (the high bits).
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.chance import Stream, below
from mmal_desktop.solver.kernels.jit import inline, lowest_bit, step
from mmal_desktop.solver.kernels.objectives import fill
from mmal_desktop.solver.problem import Problem

SIDE = 31
LEAVING = (1 << SIDE) - 1
MOST_SETS = 4096
MOST_CUTS = 1024
MOST_STATIONS = 32


class Window(NamedTuple):
    """Neighbouring stations and their tasks, as seen from the end at which the search starts."""

    order: Ints
    """The window's tasks, in an order that keeps the precedences."""
    place: Ints
    """Each task's station, counted from the window's start; below 0 before it."""
    soonest: Ints
    """The first place that the rules leave each task."""
    furthest: Ints
    movable: Ints
    """Cuts × bits: the task that a bit stands for, or -1."""
    bit: Ints
    """Cuts × tasks: the reverse."""


class Limits(NamedTuple):
    """On the sets of tasks that cross a cut."""

    sets: int
    chosen: int
    lightest: float
    heaviest: float


class CutSpace(NamedTuple):
    flips: Ints
    """The result: one word for each cut, the present cut first."""
    work: Floats
    """How much more work each cut has than the present one."""
    position: Ints
    set_flips: Ints
    """2 × sets: what can be left for later, and what can be taken early."""
    set_work: Floats
    set_needs: Ints
    """The tasks that a set's own predecessors forbid leaving."""
    dragged: Ints
    chosen: Ints
    sizes: Ints
    small: Ints
    bucket_start: Ints
    by_work: Ints


def new_window(problem: Problem) -> Window:
    tasks = len(problem.work)
    return Window(
        np.zeros(tasks, dtype=np.uint32),
        np.zeros(tasks, dtype=np.int64),
        np.zeros(tasks, dtype=np.int64),
        np.zeros(tasks, dtype=np.int64),
        np.full((MOST_STATIONS + 1, 2 * SIDE), -1, dtype=np.int64),
        np.full((MOST_STATIONS + 1, tasks), -1, dtype=np.int8),
    )


def cut_space() -> CutSpace:
    return CutSpace(
        np.zeros(MOST_CUTS, dtype=np.int64),
        np.zeros(MOST_CUTS),
        np.zeros(2 * SIDE, dtype=np.int64),
        np.zeros((2, MOST_SETS + 1), dtype=np.int64),
        np.zeros((2, MOST_SETS + 1)),
        np.zeros((2, MOST_SETS + 1), dtype=np.int64),
        np.zeros(2 * SIDE, dtype=np.int64),
        np.zeros(MOST_SETS + 1, dtype=np.int64),
        np.zeros(MOST_SETS + 1, dtype=np.int64),
        np.zeros(MOST_SETS + 1, dtype=np.uint32),
        np.zeros(MOST_SETS + 2, dtype=np.uint32),
        np.zeros(MOST_SETS, dtype=np.uint32),
    )


@step
def list_movable(window: Window, tasks: int, cut: int, space: CutSpace) -> tuple[int, int]:
    """Give bits to the last tasks in the order that are before the cut, and to the first that are after it."""
    leaving, taken = 0, 0
    for position in range(tasks):
        back, task = tasks - 1 - position, window.order[position]
        if taken < SIDE and window.soonest[task] < cut <= window.place[task]:
            window.movable[cut, SIDE + taken], space.position[SIDE + taken] = task, position
            window.bit[cut, task] = SIDE + taken
            taken += 1
        task = window.order[back]
        if leaving < SIDE and window.place[task] < cut <= window.furthest[task]:
            window.movable[cut, leaving], space.position[leaving] = task, back
            window.bit[cut, task] = leaving
            leaving += 1
    return leaving, taken


@inline
def _linked(window: Window, cut: int, start: Ints, linked: Ints, task: int) -> int:
    word = 0
    for arc in range(start[task], start[task + 1]):
        bit = int(window.bit[cut, linked[arc]])
        word |= (bit >= 0) << (bit & 63)
    return word


@inline
def _work_of(problem: Problem, window: Window, cut: int, word: int) -> float:
    work = 0.0
    while word:
        work += problem.work[window.movable[cut, lowest_bit(word)]]
        word &= word - 1
    return work


@step
def list_sets(
    problem: Problem, window: Window, cut: int, side: int, tasks: int, limits: Limits, space: CutSpace
) -> int:
    """The sets of tasks on one side that can cross the cut, starting with those nearest to it.

    A set is made of a few chosen tasks, and of all that the precedences drag along with them.
    """
    flips, work, needs = space.set_flips[side], space.set_work[side], space.set_needs[side]
    chosen, small, count, smalls = space.chosen, space.small, 1, 1
    for bit in range(side * SIDE, side * SIDE + tasks):
        task = window.movable[cut, bit]
        linked = _linked(window, cut, problem.predecessor_start, problem.predecessors, task)
        linked |= _linked(window, cut, problem.successor_start, problem.successors, task)
        # Bits count away from the cut, so the linked tasks with lower bits are those that stand in the way.
        rest, dragged = linked & ((1 << bit) - 1), 1 << bit
        while rest:
            other = lowest_bit(rest)
            dragged |= space.dragged[other] if other >= side * SIDE else 1 << other
            rest &= rest - 1
        space.dragged[bit], group = dragged, dragged & LEAVING << side * SIDE
        weight = _work_of(problem, window, cut, group)
        if problem.work[task] < limits.lightest or weight > limits.heaviest:
            continue
        for index in range(smalls):
            known, new = small[index], np.uint64(count)
            if chosen[known] & group:
                continue
            flips[new], needs[new], chosen[new] = flips[known] | group, needs[known] | dragged, chosen[known] | 1 << bit
            work[new] = work[known] + weight - _work_of(problem, window, cut, flips[known] & group)
            space.sizes[new], small[np.uint64(smalls)], fits = (
                space.sizes[known] + 1,
                count,
                work[new] <= limits.heaviest,
            )
            count, smalls = count + int(fits), smalls + (fits & (space.sizes[new] < limits.chosen))
            if count >= limits.sets:
                return count
    return count


@step
def pair_sets(
    leaving: int, taken: int, heaviest: float, low: float, high: float, wanted: int, space: CutSpace, rng: Stream
) -> tuple[int, int, int]:
    """Cuts that leave one set and take another, for a change in work from `low` to `high`.

    Returns how many were listed, how many there were to choose from, and the effort.
    """
    start, flips, work = space.bucket_start, space.set_flips, space.set_work
    scale = (taken - 1e-3) / heaviest
    fill(start[: taken + 1], 0)
    for index in range(taken):
        start[np.uint64(min(work[1, index] * scale, taken - 1))] += 1
    for bucket in range(taken):
        start[bucket + 1] += start[bucket]
    for index in range(taken):
        own = np.uint64(min(work[1, index] * scale, taken - 1))
        start[own] -= 1
        space.by_work[start[own]] = index
    count, pairs, effort = 1, 0, 4 * taken
    space.flips[0], space.work[0] = 0, 0.0
    for index in range(leaving):
        left, left_work = flips[0, index], work[0, index]
        first = int(start[np.uint64(min(max(0.0, (left_work + low) * scale), taken))])
        size = int(start[np.uint64(min(max(0.0, (left_work + high) * scale + 1), taken))]) - first
        quota = min(wanted, count + 2 + 4 * (wanted - count) // (leaving - index))
        offset, tries = below(rng, size), min(size, 3 * (quota - count))
        pairs, effort = pairs + size, effort + 8 + 2 * tries
        for _ in range(tries):
            if count >= quota:
                break
            other = space.by_work[np.uint64(first + offset)]
            offset = offset + 1 if offset + 1 < size else 0
            new, change = np.uint64(count), work[1, other] - left_work
            space.flips[new], space.work[new] = left | flips[1, other], change
            count += (space.set_needs[1, other] & left == 0) & (low <= change) & (change <= high) & (index + other > 0)
    return count, pairs - leaving, effort


@step
def add_prefixes(
    problem: Problem,
    window: Window,
    cut: int,
    sides: tuple[int, int],
    low: float,
    high: float,
    count: int,
    space: CutSpace,
) -> int:
    """Add the cuts that are beginnings of the window's order. They may be far from the present cut."""
    leaving, taken, work = sides[0], 0, 0.0
    for bit in range(leaving):
        work -= problem.work[window.movable[cut, bit]]
    flips = (1 << leaving) - 1
    while (leaving > 0 or taken < sides[1]) and work <= high:
        if taken == sides[1] or (leaving > 0 and space.position[leaving - 1] < space.position[SIDE + taken]):
            leaving -= 1
            bit = leaving
        else:
            bit = SIDE + taken
            taken += 1
        flips, work = flips ^ 1 << bit, work + problem.work[window.movable[cut, bit]]
        space.flips[count], space.work[count] = flips, work
        count += (low <= work <= high) and flips != 0
    return count
