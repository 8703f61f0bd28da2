"""Takes over from another balance the sets of stations at which it is better."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import step
from mmal_desktop.kernels.random_numbers import below
from mmal_desktop.solver.additive.kernels.annealing import fits, shift, take_load
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.solution import EFFORT, EVALUATIONS, MOVE, PARTING, record
from mmal_desktop.solver.kernels.archive import MOVES, PARTED
from mmal_desktop.solver.kernels.cost import station_cost
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.problem import Problem
from mmal_desktop.solver.kernels.rebalancing import linked_stations


class GraftSpace(NamedTuple):
    loads: Loads
    stations: Ints
    """For each load."""
    load_of: Ints
    """For each station."""
    is_linked: Ints
    is_tried: Ints
    tasks: Ints
    origins: Ints


def graft_space(problem: Problem) -> GraftSpace:
    by_station = np.zeros((4, len(problem.spans)), dtype=np.int32)
    return GraftSpace(new_loads(problem, len(problem.spans)), *by_station, *np.zeros((2, len(problem.work)), np.int32))


@step
def _try_graft(context: Context, guide: Ints, tasks: Ints, space: GraftSpace) -> None:
    """These tasks go to where the guide has them, if that pays."""
    problem, rules, solution, schedule, archives = context[:5]
    assignment, stations, values, loads, count = solution.assignment, solution.stations, solution.values, space.loads, 0
    for station in range(len(problem.spans)):
        if space.is_linked[station]:
            space.stations[count], space.load_of[station], space.is_tried[station] = station, count, 1
            loads.work[count], loads.spans[count] = stations.work[station], problem.spans[station]
            for row in range(len(problem.times)):
                loads.times[row, count] = stations.times[row, station]
            count += 1
    moves = parted = 0
    for task in tasks:
        origin, target = space.load_of[assignment[task]], space.load_of[guide[task]]
        loads.work[origin] -= problem.work[task]
        loads.work[target] += problem.work[task]
        for row in range(len(problem.times)):
            loads.times[row, origin] -= problem.times[row, task]
            loads.times[row, target] += problem.times[row, task]
        moves += rules.moves[task, guide[task]] - rules.moves[task, assignment[task]]
        space.origins[task] = assignment[task]
        parted += shift(rules, assignment, task, guide[task])
    simulate(problem, solution.sequence, loads, count)
    solution.tally[EFFORT] += simulation_effort(problem, count) + 2 * len(problem.times) * (count + len(tasks))
    solution.tally[EVALUATIONS] += 1
    cost = solution.prices[MOVE] * moves + solution.prices[PARTING] * parted
    for load in range(count):
        station = space.stations[load]
        cost += station_cost(problem, schedule.weights, loads.work[load], loads.goal[load])
        cost -= station_cost(problem, schedule.weights, stations.work[station], stations.goal[station])
    pays = cost < 0 and values[MOVES] + moves <= schedule.most_moves
    for task in tasks:
        pays &= fits(problem, rules, assignment, task)
    if not pays:
        for task in tasks:
            assignment[task] = space.origins[task]
        return
    for load in range(count):
        take_load(problem, solution, space.stations[load], loads, load)
    values[MOVES], values[PARTED] = values[MOVES] + moves, values[PARTED] + parted
    record(problem, rules, solution, archives)


@step
def graft(context: Context, guide: Ints, space: GraftSpace) -> None:
    """Tries each set of stations that trade tasks. Those keep their limits, but a scarce tool is the whole line's."""
    assignment, stations = context.solution.assignment, len(space.is_linked)
    if len(context.rules.scarcity.amounts) > context.rules.scarcity.limits:
        return
    for station in range(stations):
        space.is_tried[station] = 1
    for task in range(len(assignment)):
        if assignment[task] != guide[task]:
            space.is_tried[assignment[task]] = 0
    first = below(context.rng, stations)
    for turn in range(stations):
        station = (first + turn) % stations
        if not space.is_tried[station]:
            count = linked_stations(assignment, guide, station, space.is_linked, space.tasks)
            context.solution.tally[EFFORT] += len(assignment)
            _try_graft(context, guide, space.tasks[:count], space)
