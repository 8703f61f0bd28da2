"""The window search's nodes: other places to cut the line between two stations.

A cut is the set of tasks that are done once a unit has left a station. A candidate is written as the tasks that flip
against the present cut: up to SIDE that it postpones (a word's low bits), and up to SIDE that it advances (the high
bits). `list_cuts` lists the sets that can be postponed and those that can be advanced, and pairs them by their work.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, lowest_bit, step
from mmal_desktop.kernels.random_numbers import Stream, below
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.solution import EFFORT
from mmal_desktop.solver.additive.kernels.window import Window, WindowSettings
from mmal_desktop.solver.additive.tuning import MOST_CUTS, SIDE
from mmal_desktop.solver.kernels.problem import Problem

POSTPONED, ADVANCED = range(2)
LOW_BITS = (1 << SIDE) - 1

_FEWEST_SETS, _MOST_SETS, _SETS_A_CUT = 8.0, 4096, 8.0
"""On each side. Listing more than eight for each cut that is wanted would cost more than the cuts' simulation."""
_PAIRS_A_CUT = 2.0
"""The number of sets is steered towards this many matching pairs for each cut wanted, since some pairs clash."""
_PREFIX_SLACK = 0.3
"""How much further from the target a prefix may be, in mean loads. Prefixes are few, and let whole stations slide."""


class Target(NamedTuple):
    """A candidate's work, less the present cut's, must be within `tolerance` of `change`."""

    change: float
    tolerance: float


class SetLimits(NamedTuple):
    tasks: int
    lightest_task: float
    work: float


class Cuts(NamedTuple):
    flips: Ints
    """A word for each candidate. The present cut comes first."""
    work: Floats
    """How much more work each has than the present cut."""
    times: Floats
    """The same for each model, as models × candidates. One more row has it for the tasks' solo costs."""
    position: Ints
    """For each bit, where its task is in the window's order."""
    closure: Ints
    """For each bit, itself and the tasks that the precedences put in its way."""
    set_flips: Ints
    """Sides × sets."""
    set_work: Floats
    set_needs: Ints
    """Each set's closure. One that is advanced needs its predecessors not to be postponed."""
    chosen: Ints
    """Of each set, the tasks that were chosen and not forced along."""
    sizes: Ints
    growing: Ints
    """The sets that may take another task."""
    bucket_start: Ints
    by_work: Ints


def new_cuts(problem: Problem) -> Cuts:
    sets = _MOST_SETS + 2
    candidates = np.zeros(MOST_CUTS, np.int64), np.zeros(MOST_CUTS), np.zeros((len(problem.times) + 1, MOST_CUTS))
    sides = np.zeros((2, sets), np.int64), np.zeros((2, sets)), np.zeros((2, sets), np.int64)
    by_set = *np.zeros((2, sets), np.int64), *np.zeros((3, sets), np.uint32)
    return Cuts._make([*candidates, *np.zeros((2, 2 * SIDE), np.int64), *sides, *by_set])


@inline
def list_cuts(
    context: Context, settings: WindowSettings, window: Window, cuts: Cuts, cut: int, target: Target, sets: float
) -> tuple[int, float]:
    """List about `sets` sets on each side, and from them the candidates for one cut.

    Returns the number of candidates, and the number of sets to ask for at the next cut.
    """
    problem, most = context.problem, min(_MOST_SETS, _SETS_A_CUT * settings.cuts)
    limits = SetLimits(settings.tasks_a_set, settings.lightest_task * target.tolerance, heaviest_set(problem, settings))
    sets, sides = min(max(sets, _FEWEST_SETS), most), _list_movable(window, cut, cuts)
    postponed = _list_sets(problem, window, cuts, cut, POSTPONED, sides[POSTPONED], int(sets), limits)
    more = int(min(sets * sets / postponed, most))  # If one side has few sets, the other makes up for it.
    advanced = _list_sets(problem, window, cuts, cut, ADVANCED, sides[ADVANCED], more, limits)
    count, pairs, effort = _pair_sets(postponed, advanced, limits.work, target, settings.cuts, cuts, context.rng)
    context.solution.tally[EFFORT] += effort + 500 + 3 * window.size[0] + 12 * (postponed + advanced)
    # Pairs grow with the square of the sets. The fourth root goes half way, and the tenth keeps the step finite.
    sets *= np.sqrt(np.sqrt(1.1 / (max(pairs, count) / (_PAIRS_A_CUT * settings.cuts) + 0.1)))
    wider = Target(target.change, target.tolerance + _PREFIX_SLACK * problem.mean_load)
    return _add_prefixes(problem, window, cut, sides, wider, count, cuts), sets


@inline
def heaviest_set(problem: Problem, settings: WindowSettings) -> float:
    return settings.heaviest_set * problem.mean_load + problem.noise


@step
def _list_movable(window: Window, cut: int, cuts: Cuts) -> tuple[int, int]:
    """Give bits to the last tasks in the order that are before the cut, and to the first that are after it."""
    before, after, tasks = 0, 0, window.size[0]
    for position in range(tasks):
        back, task = tasks - 1 - position, window.order[position]
        if after < SIDE and window.earliest[task] < cut <= window.place[task]:
            window.movable[cut, SIDE + after], cuts.position[SIDE + after] = task, position
            window.bit[cut, task] = SIDE + after
            after += 1
        task = window.order[back]
        if before < SIDE and window.place[task] < cut <= window.latest[task]:
            window.movable[cut, before], cuts.position[before] = task, back
            window.bit[cut, task] = before
            before += 1
    return before, after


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
def _list_sets(
    problem: Problem, window: Window, cuts: Cuts, cut: int, side: int, tasks: int, most: int, limits: SetLimits
) -> int:
    """The sets of tasks on one side that can cross the cut: the empty set, then those nearest to the cut first.

    Each task in turn joins each set so far that may take one more, and brings its closure along.
    """
    flips, work, needs = cuts.set_flips[side], cuts.set_work[side], cuts.set_needs[side]
    chosen, count, growing = cuts.chosen, 1, 1
    for bit in range(side * SIDE, side * SIDE + tasks):
        task = window.movable[cut, bit]
        linked = _linked(window, cut, problem.predecessor_start, problem.predecessors, task)
        linked |= _linked(window, cut, problem.successor_start, problem.successors, task)
        # Bits count away from the cut, so the linked tasks with lower bits are those that stand in the way.
        rest, closure = linked & ((1 << bit) - 1), 1 << bit
        while rest:
            other = lowest_bit(rest)
            closure |= cuts.closure[other] if other >= side * SIDE else 1 << other
            rest &= rest - 1
        cuts.closure[bit], group = closure, closure & LOW_BITS << side * SIDE
        weight = _work_of(problem, window, cut, group)
        if problem.work[task] < limits.lightest_task or weight > limits.work:
            continue
        for index in range(growing):
            known, new = cuts.growing[index], np.uint64(count)
            if chosen[known] & group:
                continue
            # The set is always written and only sometimes counted, which saves a branch.
            flips[new], needs[new], chosen[new] = flips[known] | group, needs[known] | closure, chosen[known] | 1 << bit
            work[new] = work[known] + weight - _work_of(problem, window, cut, flips[known] & group)
            cuts.sizes[new], cuts.growing[np.uint64(growing)] = cuts.sizes[known] + 1, count
            fits = work[new] <= limits.work
            count, growing = count + int(fits), growing + (fits & (cuts.sizes[new] < limits.tasks))
            if count >= most:
                return count
    return count


@step
def _pair_sets(
    postponed: int, advanced: int, heaviest: float, target: Target, wanted: int, cuts: Cuts, rng: Stream
) -> tuple[int, int, int]:
    """Candidates that postpone one set and advance another. A bucket sort by work finds each set's partners at once.

    Returns how many were listed, how many there were to choose from, and the effort.
    """
    start, flips, work = cuts.bucket_start, cuts.set_flips, cuts.set_work
    low, high, scale = target.change - target.tolerance, target.change + target.tolerance, (advanced - 1e-3) / heaviest
    fill(start[: advanced + 1], 0)
    for index in range(advanced):
        start[np.uint64(min(work[ADVANCED, index] * scale, advanced - 1))] += 1
    for bucket in range(advanced):
        start[bucket + 1] += start[bucket]
    for index in range(advanced):
        own = np.uint64(min(work[ADVANCED, index] * scale, advanced - 1))
        start[own] -= 1
        cuts.by_work[start[own]] = index
    count, pairs, effort = 1, 0, 4 * advanced
    cuts.flips[0], cuts.work[0] = 0, 0.0
    for index in range(postponed):
        left, left_work = flips[POSTPONED, index], work[POSTPONED, index]
        first = int(start[np.uint64(min(max(0.0, (left_work + low) * scale), advanced))])
        size = int(start[np.uint64(min(max(0.0, (left_work + high) * scale + 1), advanced))]) - first
        # No set may take more than four times its share of the candidates, or the first few would take them all.
        quota = min(wanted, count + 2 + 4 * (wanted - count) // (postponed - index))
        offset, tries = below(rng, size), min(size, 3 * (quota - count))
        pairs, effort = pairs + size, effort + 8 + 2 * tries
        for _ in range(tries):
            if count >= quota:
                break
            other = cuts.by_work[np.uint64(first + offset)]
            offset = offset + 1 if offset + 1 < size else 0
            new, change = np.uint64(count), work[ADVANCED, other] - left_work
            cuts.flips[new], cuts.work[new] = left | flips[ADVANCED, other], change
            keeps_order = cuts.set_needs[ADVANCED, other] & left == 0
            count += keeps_order & (low <= change) & (change <= high) & (index + other > 0)
    return count, pairs - postponed, effort


@step
def _add_prefixes(
    problem: Problem, window: Window, cut: int, sides: tuple[int, int], target: Target, count: int, cuts: Cuts
) -> int:
    """Add the cuts that are beginnings of the window's order. They may differ from the present cut in many tasks."""
    before, after, work = sides[0], 0, 0.0
    low, high = target.change - target.tolerance, target.change + target.tolerance
    for bit in range(before):
        work -= problem.work[window.movable[cut, bit]]
    flips = (1 << before) - 1
    while (before > 0 or after < sides[1]) and work <= high:
        if after == sides[1] or (before > 0 and cuts.position[before - 1] < cuts.position[SIDE + after]):
            before -= 1
            bit = before
        else:
            bit = SIDE + after
            after += 1
        flips, work = flips ^ 1 << bit, work + problem.work[window.movable[cut, bit]]
        cuts.flips[count], cuts.work[count] = flips, work
        count += (low <= work <= high) and flips != 0
    return count


@step
def time_cuts(problem: Problem, window: Window, solo_costs: Floats, cut: int, count: int, cuts: Cuts) -> int:
    """Fill in the candidates' times, and return the effort."""
    flips, models, used, effort = cuts.flips, len(problem.times), 0, 0
    for new in range(count):
        used |= flips[new]
    for model in range(models + 1):
        row, rest = cuts.times[model], used
        fill(row[:count], 0.0)
        while rest:
            bit = lowest_bit(rest)
            rest &= rest - 1
            task = window.movable[cut, bit]
            time = (problem.times[model, task] if model < models else solo_costs[task]) * (-1 if bit < SIDE else 1)
            if time != 0:
                for new in range(count):
                    row[new] += time if flips[new] & 1 << bit else 0.0
                effort += 8 + count // 10
    return effort
