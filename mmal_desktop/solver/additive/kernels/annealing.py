"""Simulated annealing of the balance, by shifts and swaps of tasks."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, exponential, uniform
from mmal_desktop.problem.goals import DEVIATION, GOAL
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.solution import EFFORT, EVALUATIONS, MOVE, PARTING, Solution, record
from mmal_desktop.solver.kernels.archive import MOVES, PARTED
from mmal_desktop.solver.kernels.cost import least_cost, station_cost
from mmal_desktop.solver.kernels.drift import WIDTH, Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.problem import Problem, Rules, Scarcity
from mmal_desktop.solver.kernels.scarcity import FULL, add_up_amounts

_TASK, _OTHER, _ORIGIN, _TARGET = range(4)
_CHOOSY, _HOMEWARD = 0.6, 0.25
"""On a line that runs: the chance that a step takes the likelier of two tasks, and that a moved one goes back."""


class AnnealingSpace(NamedTuple):
    pairs: Loads
    """The two stations that each step of a batch changes."""
    steps: Ints
    """For each: the _TASK, the _OTHER that it swaps with or itself again, its _ORIGIN and its _TARGET."""
    allowances: Floats
    """For each, the most that its two stations may cost afterwards."""
    is_changed: Ints
    """For each station, whether an earlier step of the batch has changed it."""
    station_start: Ints
    by_station: Ints
    """The tasks, listed station by station."""
    sums: Floats
    """The rows of `Scarcity` × stations."""


def annealing_space(problem: Problem, rules: Rules) -> AnnealingSpace:
    """The estimate of relief takes about as long for 32 loads as for two, so its steps come in batches."""
    batch = WIDTH if problem.varies else 1
    return AnnealingSpace(
        new_loads(problem, 2 * batch),
        np.zeros((batch, 4), dtype=np.int64),
        np.zeros(batch),
        np.zeros(len(problem.spans), dtype=np.uint8),
        np.zeros(len(problem.spans) + 1, dtype=np.uint32),
        np.zeros(len(problem.work), dtype=np.uint32),
        np.zeros((len(rules.scarcity.amounts), len(problem.spans))),
    )


@inline
def _open_range(problem: Problem, rules: Rules, assignment: Ints, task: int) -> tuple[int, int]:
    """The first and the last station that a task can go to while the others stay."""
    first, last = int(rules.earliest[task]), int(rules.latest[task])
    for arc in range(problem.predecessor_start[task], problem.predecessor_start[task + 1]):
        first = max(first, int(assignment[problem.predecessors[arc]]))
    for arc in range(problem.successor_start[task], problem.successor_start[task + 1]):
        last = min(last, int(assignment[problem.successors[arc]]))
    return first, last


@inline
def fits(problem: Problem, rules: Rules, assignment: Ints, task: int) -> bool:
    first, last = _open_range(problem, rules, assignment, task)
    fits = (first <= assignment[task]) & (assignment[task] <= last) & rules.allowed[task, assignment[task]]
    for pair in range(rules.apart_start[task], rules.apart_start[task + 1]):
        fits &= assignment[rules.apart[pair]] != assignment[task]
    return bool(fits)


@step
def shift(rules: Rules, assignment: Ints, task: int, to: int) -> int:
    """Returns how many more pairs are parted."""
    parted = 0
    for start, others in (rules.leader_start, rules.leaders), (rules.follower_start, rules.followers):
        for pair in range(start[task], start[task + 1]):
            parted += int(assignment[others[pair]] == assignment[task]) - int(assignment[others[pair]] == to)
    assignment[task] = to
    return parted


@inline
def keeps_limits(scarcity: Scarcity, sums: Floats, task: int, other: int, origin: int, target: int) -> bool:
    """If the task goes to the target, and the other, unless it is the same, comes from there."""
    for row in range(len(sums)):
        amount = scarcity.amounts[row, task] - scarcity.amounts[row, other] * (other != task)
        left, gained = sums[row, origin] - amount, sums[row, target] + amount
        if row < scarcity.limits:
            if max(left, gained) > FULL:
                return False
        elif (amount > 0 and sums[row, target] == 0) or (amount < 0 and sums[row, origin] == 0):
            held = 0
            for station in range(sums.shape[1]):
                held += (left if station == origin else gained if station == target else sums[row, station]) > 0
            if held > scarcity.stations[row]:
                return False
    return True


@inline
def take_load(problem: Problem, solution: Solution, station: int, loads: Loads, index: int) -> None:
    """The station gets this load, and the solution's values follow."""
    stations, work, goal = solution.stations, loads.work[index], loads.goal[index]
    further = abs(work - problem.mean_load) - abs(stations.work[station] - problem.mean_load)
    solution.values[DEVIATION] += further / len(problem.spans)
    solution.values[GOAL] += goal - stations.goal[station]
    stations.work[station], stations.goal[station] = work, goal
    for model in range(len(problem.times)):
        stations.times[model, station] = loads.times[model, index]


@inline
def _list_by_station(problem: Problem, assignment: Ints, space: AnnealingSpace) -> None:
    start = space.station_start
    fill(start, 0)
    for task in range(len(assignment)):
        start[assignment[task]] += 1
    for station in range(len(problem.spans)):
        start[station + 1] += start[station]
    for task in range(len(assignment)):
        start[assignment[task]] -= 1
        space.by_station[start[assignment[task]]] = task


@inline
def _likelier(rules: Rules, solution: Solution, task: int, other: int) -> int:
    """One that has moved can move again for nothing. Otherwise, that at the costlier station."""
    here, there = solution.assignment[task], solution.assignment[other]
    if rules.moves[task, here] or rules.moves[other, there]:
        return task if rules.moves[task, here] else other
    return task if solution.stations.goal[here] >= solution.stations.goal[there] else other


@inline
def _target(rules: Rules, task: int, origin: int, first: int, last: int, rng: Stream) -> int:
    target = first + below(rng, last - first)
    target += target >= origin
    if rules.moves[task, origin] and uniform(rng) < _HOMEWARD:
        for station in range(first, last + 1):
            target = station if rules.moves[task, station] < rules.moves[task, origin] else target
    return target


@inline
def _moves_by(rules: Rules, task: int, other: int, origin: int, target: int) -> int:
    moves = rules.moves[task, target] - rules.moves[task, origin]
    return int(moves + (other != task) * (rules.moves[other, origin] - rules.moves[other, target]))


@step
def _step(context: Context, sums: Floats, task: int, other: int, origin: int, target: int) -> tuple[bool, int]:
    """Changes the assignment alone. Returns whether that keeps the rules, and how many more pairs it parts."""
    problem, rules, assignment = context.problem, context.rules, context.solution.assignment
    parted = shift(rules, assignment, task, target) + (shift(rules, assignment, other, origin) if other != task else 0)
    is_kept = fits(problem, rules, assignment, task) and fits(problem, rules, assignment, other)
    return is_kept and keeps_limits(rules.scarcity, sums, task, other, origin, target), parted


@inline
def _keep_those_that_pay(context: Context, space: AnnealingSpace, count: int) -> int:
    """Of a batch's first steps. Returns the effort."""
    problem, rules, solution, schedule, archives = context[:5]
    pairs, values, sums, spent = space.pairs, solution.values, space.sums, simulation_effort(problem, 2 * count)
    simulate(problem, solution.sequence, pairs, 2 * count)
    for at in range(count):
        space.is_changed[space.steps[at, _ORIGIN]] = space.is_changed[space.steps[at, _TARGET]] = 0
    for at in range(count):
        own = space.steps[at]
        task, other, origin, target = own[_TASK], own[_OTHER], own[_ORIGIN], own[_TARGET]
        cost = station_cost(problem, schedule.weights, pairs.work[2 * at], pairs.goal[2 * at])
        cost += station_cost(problem, schedule.weights, pairs.work[2 * at + 1], pairs.goal[2 * at + 1])
        if cost > space.allowances[at] or space.is_changed[origin] or space.is_changed[target]:
            continue
        is_kept, parted = _step(context, sums, task, other, origin, target)
        moves = _moves_by(rules, task, other, origin, target)
        if not is_kept or (moves > 0 and values[MOVES] + moves > schedule.most_moves):
            solution.assignment[other], solution.assignment[task] = target, origin
            continue
        take_load(problem, solution, origin, pairs, 2 * at)
        take_load(problem, solution, target, pairs, 2 * at + 1)
        space.is_changed[origin] = space.is_changed[target] = 1
        values[MOVES], values[PARTED] = values[MOVES] + moves, values[PARTED] + parted
        for row in range(len(sums)):
            amount = rules.scarcity.amounts[row, task] - (other != task) * rules.scarcity.amounts[row, other]
            sums[row, origin], sums[row, target] = sums[row, origin] - amount, sums[row, target] + amount
        record(problem, rules, solution, archives)
        spent += 40
    return spent


@kernel
def anneal_balance(context: Context, temperature: float, effort: int, space: AnnealingSpace) -> None:
    """A step shifts a task to another station, or swaps it with a task there. It is scored on those two stations.

    Its allowance is drawn first, so that a bound can turn the step down.
    """
    problem, rules, solution, schedule, _, rng, _ = context
    assignment, stations, values = solution.assignment, solution.stations, solution.values
    pairs, start, weights, region = space.pairs, space.station_start, schedule.weights, schedule.region
    _list_by_station(problem, assignment, space)
    add_up_amounts(rules.scarcity, assignment, space.sums)
    spent = scored = count = 0
    listed, tasks = int(start[region[0]]), int(start[region[1] + 1]) - int(start[region[0]])
    while tasks:
        if count == len(space.steps) or (count and spent >= effort):
            spent, count = spent + _keep_those_that_pay(context, space, count), 0
        if spent >= effort and not count:
            break
        spent += 20
        task = int(space.by_station[listed + below(rng, tasks)])
        if rules.counts_moves and uniform(rng) < _CHOOSY:
            task = _likelier(rules, solution, task, int(space.by_station[listed + below(rng, tasks)]))
        first, last = _open_range(problem, rules, assignment, task)
        first, last = max(first, region[0]), min(last, region[1])
        if first == last:
            continue
        origin = int(assignment[task])
        target = _target(rules, task, origin, first, last, rng)
        # The list by station grows stale; a draw that misses makes the step a shift.
        drawn = start[target] + below(rng, int(start[target + 1]) - int(start[target]) + 2)
        other = int(space.by_station[drawn]) if drawn < start[target + 1] else task
        swaps = assignment[other] == target
        other = other if swaps else task
        work, moves = problem.work[task] - swaps * problem.work[other], _moves_by(rules, task, other, origin, target)
        after = stations.work[origin] - work, stations.work[target] + work
        allowance = temperature * exponential(rng) - solution.prices[MOVE] * moves
        allowance += station_cost(problem, weights, stations.work[origin], stations.goal[origin])
        allowance += station_cost(problem, weights, stations.work[target], stations.goal[target])
        least = least_cost(problem, weights, after[0]) + least_cost(problem, weights, after[1])
        spent, scored = spent + 15, scored + 1
        if least > allowance or (moves > 0 and values[MOVES] + moves > schedule.most_moves):
            continue
        is_kept, parted = _step(context, space.sums, task, other, origin, target)
        assignment[other], assignment[task] = target, origin
        allowance -= solution.prices[PARTING] * parted
        if not is_kept or least > allowance:
            continue
        own, one, two = space.steps[count], 2 * count, 2 * count + 1
        own[_TASK], own[_OTHER], own[_ORIGIN], own[_TARGET] = task, other, origin, target
        for model in range(len(problem.times)):
            time = problem.times[model, task] - swaps * problem.times[model, other]
            pairs.times[model, one] = stations.times[model, origin] - time
            pairs.times[model, two] = stations.times[model, target] + time
        pairs.work[one], pairs.work[two] = after
        pairs.spans[one], pairs.spans[two] = problem.spans[origin], problem.spans[target]
        space.allowances[count], count, spent = allowance, count + 1, spent + 30 + 2 * len(problem.times)
    solution.tally[EFFORT] += spent + 2 * len(assignment)
    solution.tally[EVALUATIONS] += scored
