"""The three objectives, fast."""

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.jit import inline, step
from mmal_desktop.solver.kernels.lanes import Lanes, new_lanes, simulate
from mmal_desktop.solver.problem import Problem


def new_stations(problem: Problem) -> Lanes:
    """A lane for each station."""
    stations = new_lanes(problem, len(problem.spans))
    stations.spans[: len(problem.spans)] = problem.spans
    return stations


@inline
def copy(target: Ints | Floats, source: Ints | Floats) -> None:
    """`target[:] = source` takes seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]


@inline
def fill(target: Ints | Floats, value: float) -> None:
    for index in range(len(target)):
        target[index] = value


@step
def load_stations(problem: Problem, assignment: Ints, stations: Lanes) -> float:
    """Fill in the stations' times and loads, and return the workload deviation (equation 1)."""
    fill(stations.load, 0.0)
    for task in range(len(assignment)):
        stations.load[assignment[task]] += problem.work[task]
    for model in range(len(problem.counts)):
        fill(stations.times[model], 0.0)
        for task in range(len(assignment)):
            stations.times[model, assignment[task]] += problem.times[model, task]
    deviation = 0.0
    for station in range(len(problem.spans)):
        deviation += abs(stations.load[station] - problem.mean_load)
    return deviation / len(problem.spans)


@inline
def utility_work(problem: Problem, sequence: Ints, stations: Lanes) -> float:
    """Fill in each loaded station's utility work, and return their sum."""
    simulate(problem, sequence, stations, len(problem.spans))
    total = 0.0
    for station in range(len(problem.spans)):
        total += stations.utility[station]
    return total


@inline
def part_usage(counts: Ints, sequence: Ints, first: int, last: int, lead: Ints) -> float:
    """The terms of equation 4 for the launches from `first` to `last`.

    `lead` is how far each model is ahead of its rate, times the cycle's length. It moves on with the launches.
    """
    usage = 0.0
    for unit in range(first, last + 1):
        lead[sequence[np.uint64(unit)]] += len(sequence)
        # Leads and lags cancel out, so twice the leads is the sum of both.
        ahead = 0
        for model in range(len(counts)):
            lead[model] -= counts[model]
            ahead += max(0, lead[model])
        usage += ahead / (unit + 1)
    return 2 * usage / len(sequence)


@step
def evaluate(problem: Problem, assignment: Ints, sequence: Ints, stations: Lanes, lead: Ints, values: Floats) -> None:
    values[0] = load_stations(problem, assignment, stations)
    values[1] = utility_work(problem, sequence, stations)
    fill(lead, 0)
    values[2] = part_usage(problem.counts, sequence, 0, len(sequence) - 1, lead)
