"""The three objectives, fast. Station times are models × stations, so that all stations advance in one vector."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.jit import inline, step
from mmal_desktop.solver.problem import Problem


class Stations(NamedTuple):
    """What a plan does at each station."""

    times: Floats
    load: Floats
    utility: Floats
    position: Floats
    built: Floats
    """Scratch for counting each model's launches."""


def new_stations(problem: Problem) -> Stations:
    models, stations = len(problem.counts), len(problem.spans)
    return Stations(np.zeros((models, stations)), *(np.zeros(stations) for _ in range(3)), np.zeros(models))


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
def load_stations(problem: Problem, assignment: Ints, stations: Stations) -> float:
    """Fill in the stations' times and loads, and return the workload deviation (equation 1)."""
    fill(stations.load, 0.0)
    for model in range(len(problem.counts)):
        fill(stations.times[model], 0.0)
    for task in range(len(assignment)):
        station = assignment[task]
        stations.load[station] += problem.work[task]
        for model in range(len(problem.counts)):
            stations.times[model, station] += problem.times[task, model]
    deviation = 0.0
    for station in range(len(stations.load)):
        deviation += abs(stations.load[station] - problem.mean_load)
    return deviation / len(stations.load)


@step
def utility_work(problem: Problem, sequence: Ints, stations: Stations) -> float:
    """Fill in each loaded station's utility work (equations 2 and 3), and return their sum."""
    position, utility, spans, takt = stations.position, stations.utility, problem.spans, problem.takt
    for station in range(len(spans)):
        behind = problem.repeating and stations.load[station] > takt * len(sequence) + problem.noise
        position[station] = max(0.0, spans[station] - takt) if behind else 0.0
    for _ in range(2 if problem.repeating else 1):
        fill(utility, 0.0)
        for unit in range(len(sequence)):
            times = stations.times[sequence[unit]]
            for station in range(len(spans)):
                end = position[station] + times[station]
                reached = min(end, spans[station])
                utility[station] += end - reached
                position[station] = max(0.0, reached - takt)
    total = 0.0
    for station in range(len(spans)):
        if not problem.repeating:
            utility[station] += position[station]
        total += utility[station]
    return total


@step
def part_usage(counts: Ints, sequence: Ints, built: Floats) -> float:
    """Equation 4."""
    fill(built, 0.0)
    usage = 0.0
    for unit in range(len(sequence)):
        built[sequence[unit]] += len(sequence)
        gap = 0.0
        for model in range(len(counts)):
            gap += abs(built[model] - counts[model] * (unit + 1))
        usage += gap / (unit + 1)
    return usage / len(sequence)


@inline
def evaluate(problem: Problem, assignment: Ints, sequence: Ints, stations: Stations, values: Floats) -> None:
    values[0] = load_stations(problem, assignment, stations)
    values[1] = utility_work(problem, sequence, stations)
    values[2] = part_usage(problem.counts, sequence, stations.built)
