"""The three objectives, fast."""

from typing import Protocol

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, kernel, step
from mmal_desktop.problem.goals import DEVIATION, GOAL, USAGE
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate
from mmal_desktop.solver.kernels.problem import Problem


class Launches(Protocol):
    """What part usage needs of a problem."""

    @property
    def counts(self) -> Ints: ...

    @property
    def launch_weights(self) -> Floats: ...


def new_stations(problem: Problem) -> Loads:
    """A load for each station."""
    stations = new_loads(problem, len(problem.spans))
    stations.spans[: len(problem.spans)] = problem.spans
    return stations


@inline
def _empty_row(problem: Problem, stations: Loads, row: int) -> tuple[Floats, Floats]:
    """The tasks' and the stations' row of times, or past the last row their work."""
    sums = stations.times[row] if row < len(problem.times) else stations.work
    fill(sums, 0.0)
    return problem.times[row] if row < len(problem.times) else problem.work, sums


@step
def load_stations(problem: Problem, assignment: Ints, stations: Loads) -> float:
    """Fill in the stations' times and work, and return the workload deviation (equation 1)."""
    # Neighbouring tasks often share a station. With three rows at once, each sum is ready when it is next needed.
    for row in range(0, len(problem.times) + 1, 3):
        first, first_sums = _empty_row(problem, stations, row)
        second, second_sums = _empty_row(problem, stations, row + 1)
        third, third_sums = _empty_row(problem, stations, row + 2)
        for task in range(len(assignment)):
            at = assignment[task]
            sums = first_sums[at] + first[task], second_sums[at] + second[task], third_sums[at] + third[task]
            first_sums[at], second_sums[at], third_sums[at] = sums  # All are read first, as two may be one row.
    deviation = 0.0
    for station in range(len(problem.spans)):
        deviation += abs(stations.work[station] - problem.mean_load)
    return deviation / len(problem.spans)


@inline
def total_goal(problem: Problem, sequence: Ints, stations: Loads) -> float:
    """Fill in each loaded station's share of the goal, and return their sum."""
    simulate(problem, sequence, stations, len(problem.spans))
    total = 0.0
    for station in range(len(problem.spans)):
        total += stations.goal[station]
    return total


@inline
def part_usage(problem: Launches, sequence: Ints, first: int, last: int, lead: Ints) -> float:
    """The terms of equation 4 for the launches from `first` to `last`.

    `lead` is how far each model is ahead of its rate, times the cycle's length. It moves on with the launches.
    """
    usage = 0.0
    for model in range(len(problem.counts)):
        ahead, count, own = lead[model], problem.counts[model], 0.0
        for unit in range(np.uint64(first), np.uint64(last + 1)):
            ahead += len(sequence) * (sequence[unit] == model) - count
            own += abs(ahead) * problem.launch_weights[unit]
        lead[model], usage = ahead, usage + own
    return usage


@step
def evaluate(problem: Problem, assignment: Ints, sequence: Ints, stations: Loads, lead: Ints, values: Floats) -> None:
    values[DEVIATION] = load_stations(problem, assignment, stations)
    values[GOAL] = total_goal(problem, sequence, stations)
    fill(lead, 0)
    values[USAGE] = part_usage(problem, sequence, 0, len(sequence) - 1, lead)


@kernel
def fill_goals(problem: Problem, assignments: Ints, sequences: Ints, stations: Loads, goals: Floats) -> None:
    for row in range(len(goals)):
        load_stations(problem, assignments[row], stations)
        goals[row] = total_goal(problem, sequences[row], stations)
