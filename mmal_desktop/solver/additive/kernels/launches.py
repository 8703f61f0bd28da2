"""Simulated annealing of the launch order, by changes to a segment of it."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, inline, step
from mmal_desktop.kernels.random_numbers import below, exponential
from mmal_desktop.problem.goals import GOAL, USAGE
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.solution import EFFORT, EVALUATIONS, Solution, record
from mmal_desktop.solver.kernels.cost import least_goal
from mmal_desktop.solver.kernels.drift import simulation_effort
from mmal_desktop.solver.kernels.objectives import part_usage, total_goal
from mmal_desktop.solver.kernels.problem import Problem

_SHORT_SEGMENT, _LONG_SEGMENT_ODDS = 7, 4
"""Long segments seldom pay, since they upset part usage. One step in four may be longer than seven units."""


class SequenceSpace(NamedTuple):
    kept: Ints
    """The launch order before the step that is being tried."""
    leads: Ints
    """Launches × models: the leads before each launch."""
    usage_terms: Floats


def sequence_space(problem: Problem) -> SequenceSpace:
    leads = np.zeros((problem.units + 1, len(problem.counts)), dtype=np.int64)
    return SequenceSpace(np.zeros(problem.units, dtype=np.uint16), leads, np.zeros(problem.units))


@inline
def _keep_segment(problem: Problem, solution: Solution, space: SequenceSpace, first: int, last: int) -> None:
    copy(solution.lead, space.leads[first])
    for unit in range(first, last + 1):
        space.kept[unit] = solution.sequence[unit]
        space.usage_terms[unit] = part_usage(problem, solution.sequence, unit, unit, solution.lead)
        copy(space.leads[unit + 1], solution.lead)


@step
def anneal_sequence(context: Context, temperature: float, effort: int, space: SequenceSpace) -> None:
    """A step rotates a segment, reverses it or swaps its ends. Every order that is simulated is recorded.

    The solution is left with the last order accepted, and with values that the caller must rescore.
    """
    problem, rules, solution, schedule, archives, rng, _ = context
    sequence, values, kept, weights = solution.sequence, solution.values, space.kept, schedule.weights
    units, models = problem.units, len(problem.counts)
    _keep_segment(problem, solution, space, 0, units - 1)
    goal, usage, least = values[GOAL], values[USAGE], 0.0
    for station in range(len(problem.spans)):
        least += least_goal(problem, solution.stations.work[station])
    spent, scored = 2 * units * models, 0
    while spent < effort:
        length = 2 + below(rng, units - 1 if below(rng, _LONG_SEGMENT_ODDS) == 0 else min(units, _SHORT_SEGMENT) - 1)
        # Kinds 0 to 2 rotate by one place either way or by any, 3 reverses, and 4 and 5 swap the ends.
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
        copy(solution.lead, space.leads[first])
        values[USAGE] = usage - old + part_usage(problem, sequence, first, last, solution.lead)
        allowance = temperature * exponential(rng) + weights.goal * goal + weights.usage * (usage - values[USAGE])
        spent, scored = spent + length * models, scored + 1
        if weights.goal * least <= allowance:
            values[GOAL] = total_goal(problem, sequence, solution.stations)
            record(problem, rules, solution, archives)
            spent += 30 + len(problem.spans) + simulation_effort(problem, len(problem.spans))
            if weights.goal * values[GOAL] <= allowance:
                goal, usage = values[GOAL], values[USAGE]
                _keep_segment(problem, solution, space, first, last)
                spent += 2 * length * models
        for unit in range(first, last + 1):
            sequence[unit] = kept[unit]
    solution.tally[EFFORT] += spent
    solution.tally[EVALUATIONS] += scored
