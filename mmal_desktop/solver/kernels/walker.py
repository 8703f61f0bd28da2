"""The plan that a local search is changing, what it aims at, and how it records what it meets."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.plan import DEVIATION, USAGE, UTILITY
from mmal_desktop.solver.kernels.archive import Archive, admit, is_beaten
from mmal_desktop.solver.kernels.jit import inline, step
from mmal_desktop.solver.kernels.lanes import Lanes
from mmal_desktop.solver.kernels.objectives import evaluate, fill, new_stations
from mmal_desktop.solver.problem import Problem, Rules

MOVES = 3
EVALUATIONS, EFFORT = range(2)


class Aim(NamedTuple):
    """A plan's cost is the sum of its three objectives and its moves, weighted by these."""

    deviation: float
    utility: float
    usage: float
    move: float
    most_moves: int
    """The walk stays within this many moves, which may be a few more than a recorded plan can have."""


class Walker(NamedTuple):
    assignment: Ints
    sequence: Ints
    values: Floats
    """The three objectives, then MOVES."""
    weights: Floats
    """How much each station's cost counts when a window is re-solved."""
    stations: Lanes
    lead: Ints
    used: Ints
    tally: Ints
    """EVALUATIONS, and EFFORT: a count of work that is about a nanosecond a unit, and the same in every run."""


class Finds(NamedTuple):
    front: Archive
    by_moves: Archive


def new_walker(problem: Problem, assignment: Ints, sequence: Ints) -> Walker:
    plan = assignment.astype(np.uint16), sequence.astype(np.uint16)
    counters = (np.zeros(size, dtype=np.int64) for size in (len(problem.counts), len(problem.spans), 2))
    return Walker(*plan, np.zeros(4), np.ones(len(problem.spans)), new_stations(problem), *counters)


@inline
def overload_price(problem: Problem, aim: Aim) -> float:
    """The loads above the mean add up to those below it, so equation 1 is a sum over the stations above."""
    return 2 * aim.deviation / len(problem.spans)


@inline
def lane_effort(problem: Problem, lanes: int) -> int:
    return (lanes + 15) // 16 * (4 + problem.units * (2 + 2 * problem.repeating))


@step
def rescore(problem: Problem, rules: Rules, walker: Walker) -> None:
    """Work everything out afresh, so that rounding errors do not add up."""
    evaluate(problem, walker.assignment, walker.sequence, walker.stations, walker.lead, walker.values)
    moves = 0
    for task in range(len(walker.assignment) * rules.counts_moves):
        moves += rules.moves[task, walker.assignment[task]]
    walker.values[MOVES] = moves
    walker.tally[EVALUATIONS] += 1
    walker.tally[EFFORT] += (len(problem.counts) + 1) * (len(problem.work) + problem.units) + 50
    walker.tally[EFFORT] += lane_effort(problem, len(problem.spans))


@step
def _admit(problem: Problem, walker: Walker, front: Archive, deviation: float, utility: float, usage: float) -> None:
    fill(walker.used, 0)
    for task in range(len(walker.assignment)):
        walker.used[walker.assignment[task]] = 1
    empty, peak = 0.0, 0.0
    for station in range(len(problem.spans)):
        empty, peak = empty + 1 - walker.used[station], max(peak, walker.stations.load[station])
    admit(front, (deviation, utility, usage, walker.values[MOVES], empty, peak), walker.assignment, walker.sequence)
    walker.tally[EFFORT] += len(walker.assignment) + problem.units + 100


@inline
def record(problem: Problem, rules: Rules, walker: Walker, finds: Finds) -> None:
    """Offer the walker's plan to the archives."""
    values = walker.values
    deviation, utility, usage, moves = values[DEVIATION], values[UTILITY], values[USAGE], values[MOVES]
    if moves > rules.max_moves:
        return
    if not is_beaten(finds.front, deviation, utility, usage):
        _admit(problem, walker, finds.front, deviation, utility, usage)
    if rules.counts_moves and not is_beaten(finds.by_moves, moves, utility, 0.0):
        admit(finds.by_moves, (moves, utility, 0.0, deviation, usage, 0.0), walker.assignment, walker.sequence)
