"""The loads that the next station could take, when a balance is built station by station.

The tasks in its reach get the bits of one word, and a load is a set of those bits. Every set of heavy tasks with about
the right work is listed. Light tasks would multiply the loads without changing much, so they only top each one up.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, lowest_bit, step
from mmal_desktop.solver.additive.tuning import MOST_LOADS
from mmal_desktop.solver.kernels.operators import FREE
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.scarcity import FULL

BITS = 63
_SIZES = 32
"""Heavy tasks are sorted into so many classes by their work, to pass over those that no longer fit."""
_STEPS_A_LOAD = 12
"""The listing gives up where so many steps find too few loads."""


class Course(NamedTuple):
    """The way through the tasks, from one end of the line."""

    direction: int
    """1 from the line's start, -1 from its end."""
    order: Ints
    """It keeps the precedences. Where not all loads can be listed, those with its first tasks are."""
    earlier_start: Ints
    earlier: Ints
    """The predecessors, or from the line's end the successors."""
    light: float
    """A task with less work is light."""
    least: float
    """The range of a load's work before it is topped up."""
    most: float
    loads: int
    """The most to list."""


class Reach(NamedTuple):
    bit: Ints
    """For each task that is still free: its bit, or -1."""
    needs: Ints
    """For each bit, itself and the free tasks that must come before it."""
    work: Floats
    lights: Ints
    """The bits of the light tasks, by falling work."""
    fitting: Ints
    """For each class of room, the heavy tasks that may fit."""
    stack: Ints
    stack_work: Floats
    loads: Ints
    load_work: Floats


def new_reach(problem: Problem) -> Reach:
    by_bit = np.zeros(BITS, np.int64), np.zeros(BITS), np.zeros(BITS, np.int64), np.zeros(_SIZES + 1, np.int64)
    stack = np.zeros((BITS + 1, 2), np.int64), np.zeros(BITS + 1)
    loads = np.zeros(MOST_LOADS, np.int64), np.zeros(MOST_LOADS)
    return Reach(np.zeros(len(problem.work), np.int64), *by_bit, *stack, *loads)


@inline
def _work_of(reach: Reach, word: int) -> float:
    work = 0.0
    while word:
        work += reach.work[lowest_bit(word)]
        word &= word - 1
    return work


class Opened(NamedTuple):
    bits: int
    heavy: int
    """As a word."""
    lights: int
    """Their number."""
    due: int
    """The tasks that no later station may take, as a word. All its bits are set if one of them is out of reach."""


@step
def open_reach(
    problem: Problem, rules: Rules, course: Course, assignment: Ints, station: int, reach: Reach, tasks: Ints
) -> Opened:
    """Write each bit's task to `tasks`. A task that is due is in reach whatever its work."""
    bits, heavy, lights, due = 0, 0, 0, 0
    last_chance = rules.latest if course.direction > 0 else rules.earliest
    fill(reach.fitting, 0)
    for index in range(len(course.order)):
        task = course.order[index]
        if assignment[task] != FREE:
            continue
        needs, work, reach.bit[task] = 0, problem.work[task], -1
        for arc in range(course.earlier_start[task], course.earlier_start[task + 1]):
            other = course.earlier[arc]
            if assignment[other] == FREE:
                needs |= reach.needs[reach.bit[other]] if reach.bit[other] >= 0 else -1
        is_due = (station - last_chance[task]) * course.direction >= 0
        is_open = needs >= 0 and bits < BITS
        if is_open and not is_due:
            is_too_much = needs & heavy != 0 and work + _work_of(reach, needs) > course.most
            is_open = rules.allowed[task, station] and not is_too_much
        if not is_open:
            due |= -1 if is_due else 0
            continue
        tasks[bits], reach.bit[task], reach.needs[bits], reach.work[bits] = task, bits, needs | 1 << bits, work
        due |= is_due << bits
        if work >= course.light or is_due:
            heavy |= 1 << bits
            reach.fitting[np.uint64(min(work / course.most, 1.0) * _SIZES)] |= 1 << bits
        else:
            place, lights = lights, lights + 1
            while place > 0 and reach.work[reach.lights[place - 1]] < work:
                reach.lights[place], place = reach.lights[place - 1], place - 1
            reach.lights[place] = bits
        bits += 1
    for size in range(_SIZES):
        reach.fitting[size + 1] |= reach.fitting[size]
    return Opened(bits, heavy, lights, due)


@inline
def _list_heavy(course: Course, reach: Reach, heavy: int, least: float) -> tuple[int, int]:
    """Depth first. A task that is too long for any load may stand alone. Return the number of loads, and of steps."""
    count, steps, depth, load, work, untried, scale = 0, 0, 0, 0, 0.0, heavy, _SIZES / course.most
    while count < course.loads and steps < _STEPS_A_LOAD * course.loads and (untried or depth):
        if not untried:
            depth -= 1
            load, untried, work = reach.stack[depth, 0], reach.stack[depth, 1], reach.stack_work[depth]
            continue
        bit, steps = lowest_bit(untried), steps + 1
        untried &= untried - 1
        along = reach.needs[bit] & ~load ^ 1 << bit
        if along & heavy:
            continue
        more = work + reach.work[bit] + _work_of(reach, along)
        if more > course.most and load:
            continue
        reach.loads[count], reach.load_work[count] = load | reach.needs[bit], more
        count += more >= least
        further = untried & reach.fitting[np.uint64(max(0.0, course.most - more) * scale)]
        if further:
            reach.stack[depth, 0], reach.stack[depth, 1], reach.stack_work[depth] = load, untried, work
            depth, load, untried, work = depth + 1, load | reach.needs[bit], further, more
    return count, steps


@inline
def _top_up(reach: Reach, lights: int, count: int, full: float) -> None:
    """Give each load the light tasks that are ready and fit, heaviest first. The inner loop compiles to vectors."""
    loads, load_work = reach.loads, reach.load_work
    for index in range(lights):
        bit = reach.lights[index]
        needs, work, own = reach.needs[bit], reach.work[bit], 1 << bit
        for new in range(count):
            fits = (needs & ~loads[new] == own) & (load_work[new] + work <= full)
            loads[new] |= own if fits else 0
            load_work[new] += work if fits else 0.0


@step
def list_loads(problem: Problem, course: Course, reach: Reach, opened: Opened, is_last: bool) -> tuple[int, int]:
    """Return the number of loads, which is at least one, and of steps. The last station takes all that is left."""
    count, steps = 0, 0
    for least in course.least, 0.0:  # The precedences may leave no full load.
        if count < 2 and not is_last:
            count, steps = _list_heavy(course, reach, opened.heavy, least)
    if count == 0:
        reach.loads[0], count = ((1 << opened.bits) - 1) * is_last, 1
        reach.load_work[0] = _work_of(reach, reach.loads[0])
    _top_up(reach, opened.lights, count, problem.mean_load + problem.noise)
    return count, steps


@inline
def keeps_rules(rules: Rules, reach: Reach, assignment: Ints, tasks: Ints, load: int) -> bool:
    """Those that concern one station alone: tasks that must be apart, and limits on sums."""
    rest, scarcity = load, rules.scarcity
    while rest:
        task = tasks[lowest_bit(rest)]
        rest &= rest - 1
        for pair in range(rules.apart_start[task], rules.apart_start[task + 1]):
            other = rules.apart[pair]
            if assignment[other] == FREE and reach.bit[other] >= 0 and load >> reach.bit[other] & 1:
                return False
    for row in range(scarcity.limits):
        rest, total = load, 0.0
        while rest:
            total += scarcity.amounts[row, tasks[lowest_bit(rest)]]
            rest &= rest - 1
        if total > FULL:
            return False
    return True
