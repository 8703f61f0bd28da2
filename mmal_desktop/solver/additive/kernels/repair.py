"""Bring an assignment within the rules.

Pushing a task's successors on, or pulling its predecessors back, always keeps precedences and allowed stations. That
leaves tasks to keep apart and the limits on moves, columns and tools, which a search mends one at a time. A rule that
stays broken gains weight (Morris's breakout method), so the weights end up naming the rules that are hardest to keep.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.kernels.problem import Problem, Rules, Scarcity
from mmal_desktop.solver.kernels.scarcity import FULL, add_up_amounts, drop_spare_stations

_TRIES = 12
"""Stations tried for a task in one step: its present station's neighbours, today's, its tool's, and some at random."""
_WEIGHT_GAIN = 0.1
_NOISE_RATE = 0.05
"""Now and then any task takes any step, so that no arrangement is out of reach."""
_EXCESS_WEIGHT = 4.0
"""A whole limit too much weighs as much as so many clashes, since it takes several tasks to get rid of."""
_WORST_STEP = 1.2
"""A step may add a fifth to the weight of the broken rules."""


class RepairSpace(NamedTuple):
    trial: Ints
    best: Ints
    weights: Floats
    """One for each entry of `Rules.apart`, and last one for the limit on moves."""
    scarce_weights: Floats
    sums: Floats
    """These two are the rows of `Scarcity` × stations."""
    copies: Ints
    """Ones."""


def repair_space(rules: Rules) -> RepairSpace:
    return RepairSpace(
        np.zeros(len(rules.earliest), dtype=np.uint16),
        np.zeros(len(rules.earliest), dtype=np.uint16),
        np.ones(len(rules.apart) + 1),
        np.ones((len(rules.scarcity.amounts), rules.allowed.shape[1])),
        np.zeros((len(rules.scarcity.amounts), rules.allowed.shape[1])),
        np.ones(rules.allowed.shape[1], dtype=np.int64),
    )


@step
def _settle(problem: Problem, rules: Rules, assignment: Ints, direction: int) -> None:
    """Move tasks in one direction until they keep their precedences and allowed stations."""
    start = problem.predecessor_start if direction > 0 else problem.successor_start
    earlier = problem.predecessors if direction > 0 else problem.successors
    for index in range(len(assignment)):
        task = index if direction > 0 else len(assignment) - 1 - index
        place = min(max(int(assignment[task]), rules.earliest[task]), rules.latest[task]) * direction
        for arc in range(start[task], start[task + 1]):
            place = max(place, assignment[earlier[arc]] * direction)
        while not rules.allowed[task, place * direction]:
            place += 1
        assignment[task] = place * direction


@step
def _past_limits(scarcity: Scarcity, assignment: Ints, space: RepairSpace, gain: float) -> float:
    """As `_breaks`. It leaves a sum below 0 wherever a station has too much, or a tool that it must give up."""
    sums, weight = space.sums, 0.0
    add_up_amounts(scarcity, assignment, sums)
    for row in range(len(sums)):
        if row >= scarcity.limits:
            drop_spare_stations(sums[row], space.copies, scarcity.stations[row])
        for station in range(sums.shape[1]):
            excess = -sums[row, station]
            if row < scarcity.limits and sums[row, station] > FULL:
                excess, sums[row, station] = 0.5 + _EXCESS_WEIGHT * (sums[row, station] - 1), -1.0
            if excess > 0:
                weight += space.scarce_weights[row, station] * excess
                space.scarce_weights[row, station] += gain
    return weight


@step
def _mate(scarcity: Scarcity, assignment: Ints, task: int, rng: Stream) -> int:
    """The station of a random task that shares a scarce tool with this one; without any, the task's own."""
    station, mates = int(assignment[task]), 0
    for other in range(len(assignment) * (scarcity.tools[task] != 0)):
        if scarcity.tools[other] & scarcity.tools[task] and assignment[other] != assignment[task]:
            mates += 1
            station = int(assignment[other]) if below(rng, mates) == 0 else station
    return station


@step
def _breaks(rules: Rules, assignment: Ints, space: RepairSpace, gain: float, rng: Stream) -> tuple[float, int]:
    """The weight of the broken rules, which then grow by `gain`, and a task drawn from those at fault."""
    weights, scarcity = space.weights, rules.scarcity
    weight, moves, clashes, clashing, movers, mover = _past_limits(scarcity, assignment, space, gain), 0, 0, 0, 0, 0
    for row in range(len(scarcity.amounts) * (gain * weight > 0)):
        for task in range(len(assignment)):
            if space.sums[row, assignment[task]] < 0 < scarcity.amounts[row, task]:
                clashes += 1
                clashing = task if below(rng, clashes) == 0 else clashing
    for task in range(len(assignment)):
        moves += rules.moves[task, assignment[task]]
        if gain and rules.moves[task, assignment[task]]:
            movers += 1
            mover = task if below(rng, movers) == 0 else mover
        for pair in range(rules.apart_start[task], rules.apart_start[task + 1]):
            if assignment[rules.apart[pair]] == assignment[task]:
                weight, clashes = weight + weights[pair], clashes + 1
                weights[pair] += gain
                clashing = task if below(rng, clashes) == 0 else clashing
    if moves <= rules.max_moves:
        return weight, clashing
    weight += 2 * weights[-1] * (moves - rules.max_moves)
    weights[-1] += gain
    return weight, clashing if clashes and below(rng, 2) else mover


@kernel
def repair(
    problem: Problem, rules: Rules, assignment: Ints, effort: int, space: RepairSpace, rng: Stream, stop: Ints
) -> bool:
    """Whether the assignment now keeps every rule."""
    _settle(problem, rules, assignment, 1)
    a_try = (8 + 2 * len(space.sums)) * len(assignment) + len(problem.predecessors) + len(rules.apart)
    for _ in range(1 + effort // (_TRIES * a_try)):
        weight, task = _breaks(rules, assignment, space, _WEIGHT_GAIN, rng)
        if weight == 0:
            return True
        if stop[0]:
            break
        wanders = uniform(rng) < _NOISE_RATE
        task = below(rng, len(assignment)) if wanders else task
        first, options = rules.earliest[task], rules.latest[task] - rules.earliest[task] + 1
        home = first
        for station in range(first, first + options):
            home = station if rules.moves[task, station] < rules.moves[task, home] else home
        least = np.inf if wanders else weight * _WORST_STEP
        copy(space.best, assignment)
        for tried in range(1 if wanders else min(_TRIES, 2 * options)):
            station = first + below(rng, options)
            if tried and tried < 4:
                station = (home, assignment[task] - 1, assignment[task] + 1)[tried - 1]
            elif tried % 2 and rules.scarcity.tools[task]:
                station = _mate(rules.scarcity, assignment, task, rng)
            if station != assignment[task] and first <= station < first + options:
                copy(space.trial, assignment)
                space.trial[task] = station
                _settle(problem, rules, space.trial, 1 if station > assignment[task] else -1)
                cost = _breaks(rules, space.trial, space, 0.0, rng)[0]
                for other in range(len(assignment)):
                    cost += 1e-4 * (space.trial[other] != assignment[other])  # Of equals, the smallest step.
                if cost < least:
                    least = cost
                    copy(space.best, space.trial)
        copy(assignment, space.best)
    return _breaks(rules, assignment, space, 0.0, rng)[0] == 0
