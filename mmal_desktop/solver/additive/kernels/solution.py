"""The plan that a local search is changing, and the archives that it is offered to."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, fill, inline, kernel, step
from mmal_desktop.problem.goals import DEVIATION, GOAL, USAGE
from mmal_desktop.solver.kernels.archive import MOVES, PARTED, Archive, Archives, admit, is_beaten
from mmal_desktop.solver.kernels.cost import is_overloaded
from mmal_desktop.solver.kernels.drift import Loads, simulation_effort
from mmal_desktop.solver.kernels.objectives import evaluate, new_stations, total_goal
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.rebalancing import move_keys

EVALUATIONS, EFFORT = range(2)
MOVE, PARTING = range(2)


class Solution(NamedTuple):
    assignment: Ints
    sequence: Ints
    values: Floats
    """The three objectives, then MOVES and PARTED."""
    prices: Floats
    """Of a MOVE and of a PARTING, which change as a run goes on."""
    station_weights: Floats
    """How much each station's cost counts in a window."""
    stations: Loads
    lead: Ints
    used: Ints
    tally: Ints
    """EVALUATIONS, and EFFORT. Each step adds to the effort about as many nanoseconds as it takes. That count stands in
    for the clock, and is the same in every run."""


def new_solution(problem: Problem, assignment: Ints, sequence: Ints) -> Solution:
    plan = assignment.astype(np.uint16), sequence.astype(np.uint16)
    counters = (np.zeros(size, dtype=np.int64) for size in (len(problem.counts), len(problem.spans), 2))
    return Solution(
        *plan, np.zeros(PARTED + 1), np.zeros(2), np.ones(len(problem.spans)), new_stations(problem), *counters
    )


@step
def rescore(problem: Problem, rules: Rules, solution: Solution) -> None:
    """Work everything out afresh, so that rounding errors do not add up."""
    evaluate(problem, solution.assignment, solution.sequence, solution.stations, solution.lead, solution.values)
    moves = parted = 0
    for task in range(len(solution.assignment) * rules.counts_moves):
        moves += rules.moves[task, solution.assignment[task]]
        for pair in range(rules.leader_start[task], rules.leader_start[task + 1]):
            parted += solution.assignment[rules.leaders[pair]] != solution.assignment[task]
    solution.values[MOVES], solution.values[PARTED] = moves, parted
    solution.tally[EVALUATIONS] += 1
    solution.tally[EFFORT] += (len(problem.times) + 1) * (len(problem.work) + problem.units) + 50
    solution.tally[EFFORT] += simulation_effort(problem, len(problem.spans))


@step
def _admit(problem: Problem, solution: Solution, front: Archive) -> None:
    assignment, values = solution.assignment, solution.values
    fill(solution.used, 0)
    for task in range(len(assignment)):
        solution.used[assignment[task]] = 1
    empty, peak = 0.0, 0.0
    for station in range(len(problem.spans)):
        empty, peak = empty + 1 - solution.used[station], max(peak, solution.stations.work[station])
    keys = values[DEVIATION], values[GOAL], values[USAGE], values[MOVES], values[PARTED], empty, peak
    admit(front, keys, assignment, solution.sequence)
    solution.tally[EFFORT] += len(assignment) + problem.units + 100


@inline
def record(problem: Problem, rules: Rules, solution: Solution, archives: Archives) -> None:
    """Offer the plan to the archives."""
    values = solution.values
    deviation, goal, usage, moves = values[DEVIATION], values[GOAL], values[USAGE], values[MOVES]
    if moves > rules.max_moves:
        return
    if not is_beaten(archives.front, deviation, goal, usage):
        _admit(problem, solution, archives.front)
    if rules.counts_moves:
        overloads = False
        for station in range(len(problem.spans)):
            overloads |= is_overloaded(problem, solution.stations.work[station])
        keys = move_keys(deviation, goal, usage, moves, values[PARTED], overloads, False)
        if not is_beaten(archives.by_moves, keys[0], keys[1], keys[2]):
            admit(archives.by_moves, keys, solution.assignment, solution.sequence)


@kernel
def record_all(
    problem: Problem, rules: Rules, solution: Solution, assignments: Ints, sequences: Ints, archives: Archives
) -> None:
    """Score these plans and offer them to the archives, with `solution` as scratch."""
    for row in range(len(assignments)):
        copy(solution.assignment, assignments[row])
        copy(solution.sequence, sequences[row])
        rescore(problem, rules, solution)
        record(problem, rules, solution, archives)


@kernel
def record_pairs(
    problem: Problem,
    rules: Rules,
    solution: Solution,
    assignments: Ints,
    sequences: Ints,
    usages: Floats,
    effort: int,
    archives: Archives,
) -> None:
    """As `record_all`, for each balance with every launch order, until the effort is spent."""
    for row in range(len(assignments)):
        copy(solution.assignment, assignments[row])
        rescore(problem, rules, solution)
        for order in range(len(sequences)):
            copy(solution.sequence, sequences[order])
            solution.values[GOAL] = total_goal(problem, solution.sequence, solution.stations)
            solution.values[USAGE] = usages[order]
            record(problem, rules, solution, archives)
        solution.tally[EVALUATIONS] += len(sequences)
        solution.tally[EFFORT] += len(sequences) * (30 + simulation_effort(problem, len(problem.spans)))
        if solution.tally[EFFORT] >= effort:
            return
