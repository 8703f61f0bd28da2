"""Simulated annealing by small steps: shifts and swaps of tasks, and changes to a stretch of the launch order."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.plan import DEVIATION, USAGE, UTILITY
from mmal_desktop.solver.kernels.chance import Stream, below, exponential
from mmal_desktop.solver.kernels.jit import copy, inline, step
from mmal_desktop.solver.kernels.lanes import Lanes, new_lanes, simulate
from mmal_desktop.solver.kernels.objectives import fill, part_usage, utility_work
from mmal_desktop.solver.kernels.walker import (
    EFFORT,
    EVALUATIONS,
    MOVES,
    Aim,
    Finds,
    Walker,
    lane_effort,
    overload_price,
    record,
)
from mmal_desktop.solver.problem import Problem, Rules


class AnnealingSpace(NamedTuple):
    pair: Lanes
    station_start: Ints
    by_station: Ints
    kept: Ints
    """The launch order before the step that is being tried."""
    leads: Ints
    """Launches × models: the leads before each launch."""
    usage_terms: Floats


def annealing_space(problem: Problem) -> AnnealingSpace:
    return AnnealingSpace(
        new_lanes(problem, 2),
        np.zeros(len(problem.spans) + 1, dtype=np.uint32),
        np.zeros(len(problem.work), dtype=np.uint32),
        np.zeros(problem.units, dtype=np.uint16),
        np.zeros((problem.units + 1, len(problem.counts)), dtype=np.int64),
        np.zeros(problem.units),
    )


@inline
def _reach(problem: Problem, rules: Rules, assignment: Ints, task: int) -> tuple[int, int]:
    """The first and the last station that a task can go to while the others stay."""
    first, last = int(rules.earliest[task]), int(rules.latest[task])
    for arc in range(problem.predecessor_start[task], problem.predecessor_start[task + 1]):
        first = max(first, int(assignment[problem.predecessors[arc]]))
    for arc in range(problem.successor_start[task], problem.successor_start[task + 1]):
        last = min(last, int(assignment[problem.successors[arc]]))
    return first, last


@inline
def _fits(problem: Problem, rules: Rules, assignment: Ints, task: int) -> bool:
    first, last = _reach(problem, rules, assignment, task)
    fits = (first <= assignment[task]) & (assignment[task] <= last) & rules.allowed[task, assignment[task]]
    for pair in range(rules.apart_start[task], rules.apart_start[task + 1]):
        fits &= assignment[rules.apart[pair]] != assignment[task]
    return bool(fits)


@step
def anneal_balance(
    problem: Problem,
    rules: Rules,
    walker: Walker,
    aim: Aim,
    temperature: float,
    effort: int,
    region: tuple[int, int],
    space: AnnealingSpace,
    finds: Finds,
    rng: Stream,
) -> None:
    """Each step is scored on the two stations that it changes."""
    assignment, stations, values, pair, start = (
        walker.assignment,
        walker.stations,
        walker.values,
        space.pair,
        space.station_start,
    )
    fill(start, 0)
    for task in range(len(assignment)):
        start[assignment[task]] += 1
    for station in range(len(problem.spans)):
        start[station + 1] += start[station]
    for task in range(len(assignment)):
        start[assignment[task]] -= 1
        space.by_station[start[assignment[task]]] = task

    mean, capacity, price = problem.mean_load, problem.takt * problem.units, overload_price(problem, aim)
    spent, scored = 0, 0
    listed, tasks = int(start[region[0]]), int(start[region[1] + 1]) - int(start[region[0]])
    while spent < effort and tasks:
        spent += 20
        task = int(space.by_station[listed + below(rng, tasks)])
        first, last = _reach(problem, rules, assignment, task)
        first, last = max(first, region[0]), min(last, region[1])
        if first == last:
            continue
        origin, target = int(assignment[task]), first + below(rng, last - first)
        target += target >= origin
        # The list by station grows stale; a draw that misses makes the step a shift.
        drawn = start[target] + below(rng, int(start[target + 1]) - int(start[target]) + 2)
        other = int(space.by_station[drawn]) if drawn < start[target + 1] else task
        swaps = assignment[other] == target
        work = problem.work[task] - swaps * problem.work[other]
        moves = rules.moves[task, target] - rules.moves[task, origin]
        moves += swaps * (rules.moves[other, origin] - rules.moves[other, target])
        before, after = (
            (stations.load[origin], stations.load[target]),
            (stations.load[origin] - work, stations.load[target] + work),
        )
        overload = max(after[0], mean) + max(after[1], mean) - max(before[0], mean) - max(before[1], mean)
        utility = stations.utility[origin] + stations.utility[target]
        allowance = temperature * exponential(rng) + aim.utility * utility - price * overload - aim.move * moves
        # Work above the cycle's time is utility work in any launch order, which turns down most steps unsimulated.
        least = max(0.0, after[0] - capacity) + max(0.0, after[1] - capacity)
        spent, scored = spent + 15, scored + 1
        if aim.utility * least > allowance or (moves > 0 and values[MOVES] + moves > aim.most_moves):
            continue
        assignment[other], assignment[task] = origin if swaps else assignment[other], target
        if _fits(problem, rules, assignment, task) and _fits(problem, rules, assignment, other):
            for model in range(len(problem.counts)):
                time = problem.times[model, task] - swaps * problem.times[model, other]
                pair.times[model, 0] = stations.times[model, origin] - time
                pair.times[model, 1] = stations.times[model, target] + time
            pair.load[0], pair.load[1] = after
            pair.spans[0], pair.spans[1] = problem.spans[origin], problem.spans[target]
            simulate(problem, walker.sequence, pair, 2)
            spent += 30 + 2 * len(problem.counts) + lane_effort(problem, 2)
            if aim.utility * (pair.utility[0] + pair.utility[1]) <= allowance:
                for lane in range(2):
                    station = target if lane else origin
                    stations.load[station], stations.utility[station] = pair.load[lane], pair.utility[lane]
                    for model in range(len(problem.counts)):
                        stations.times[model, station] = pair.times[model, lane]
                values[DEVIATION] += 2 * overload / len(problem.spans)
                values[UTILITY] += pair.utility[0] + pair.utility[1] - utility
                values[MOVES] += moves
                record(problem, rules, walker, finds)
                spent += 40
                continue
        assignment[other], assignment[task] = target if swaps else assignment[other], origin
    walker.tally[EFFORT] += spent + 2 * len(assignment)
    walker.tally[EVALUATIONS] += scored


@inline
def _keep_stretch(problem: Problem, walker: Walker, space: AnnealingSpace, first: int, last: int) -> None:
    copy(walker.lead, space.leads[first])
    for unit in range(first, last + 1):
        space.kept[unit] = walker.sequence[unit]
        space.usage_terms[unit] = part_usage(problem, walker.sequence, unit, unit, walker.lead)
        copy(space.leads[unit + 1], walker.lead)


@step
def anneal_sequence(
    problem: Problem,
    rules: Rules,
    walker: Walker,
    aim: Aim,
    temperature: float,
    effort: int,
    space: AnnealingSpace,
    finds: Finds,
    rng: Stream,
) -> None:
    """A step swaps the ends of a stretch, reverses it or rotates it. Every order that is simulated is recorded."""
    sequence, values, kept, units, models = (
        walker.sequence,
        walker.values,
        space.kept,
        problem.units,
        len(problem.counts),
    )
    _keep_stretch(problem, walker, space, 0, units - 1)
    utility, usage, least = values[UTILITY], values[USAGE], 0.0
    for station in range(len(problem.spans)):
        least += max(0.0, walker.stations.load[station] - problem.takt * units)
    spent, scored = 2 * units * models, 0
    while spent < effort:
        length = 2 + below(rng, units - 1 if below(rng, 4) == 0 else min(units - 1, 6))
        first, kind = below(rng, units - length + 1), below(rng, 6)
        last, turn = first + length - 1, (1, length - 1, 1 + below(rng, length - 1))[kind % 3]
        changed, old = False, 0.0
        for offset in range(length):
            if kind < 3:
                source = offset + turn - length * (offset + turn >= length)
            else:
                source = length - 1 - offset if kind == 3 or offset == 0 or offset == length - 1 else offset
            sequence[first + offset] = kept[first + source]
            changed |= kept[first + source] != kept[first + offset]
            old += space.usage_terms[first + offset]
        spent += 25 + 2 * length
        if not changed:
            continue
        copy(walker.lead, space.leads[first])
        values[USAGE] = usage - old + part_usage(problem, sequence, first, last, walker.lead)
        allowance = temperature * exponential(rng) + aim.utility * utility + aim.usage * (usage - values[USAGE])
        spent, scored = spent + length * models, scored + 1
        if aim.utility * least <= allowance:
            values[UTILITY] = utility_work(problem, sequence, walker.stations)
            record(problem, rules, walker, finds)
            spent += 30 + len(problem.spans) + lane_effort(problem, len(problem.spans))
            if aim.utility * values[UTILITY] <= allowance:
                utility, usage = values[UTILITY], values[USAGE]
                _keep_stretch(problem, walker, space, first, last)
                spent += 2 * length * models
        for unit in range(first, last + 1):
            sequence[unit] = kept[unit]
    walker.tally[EFFORT] += spent
    walker.tally[EVALUATIONS] += scored
