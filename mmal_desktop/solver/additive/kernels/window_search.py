"""The window search: re-solves some neighbouring stations as a shortest path through candidate cuts.

For a fixed launch order a plan's cost is a sum over stations, and a station's load is the difference of the cuts on its
two sides. The present cuts are always candidates, so at temperature 0 the weighted cost never rises. docs/method.md
works through an example, step by step.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.solver.additive.kernels import beam, cuts, stock, window
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.kernels.solution import EFFORT
from mmal_desktop.solver.additive.kernels.window import WindowSettings, station_at
from mmal_desktop.solver.kernels.cost import overload_price, station_cost
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.problem import Problem, Rules


class WindowSpace(NamedTuple):
    window: window.Window
    cuts: cuts.Cuts
    beam: beam.Beam
    solo_loads: Loads
    solo_costs: Floats
    """What each task costs as the only one on a station. No station that has it costs less."""


def window_space(problem: Problem, rules: Rules) -> WindowSpace:
    count = len(problem.work)
    solo = new_loads(problem, count)
    solo.times[:, :count], solo.work[:count], solo.spans[:] = problem.times, problem.work, problem.spans.max()
    return WindowSpace(
        window.new_window(problem), cuts.new_cuts(problem), beam.new_beam(problem, rules), solo, np.zeros(count)
    )


@inline
def cost_solo_tasks(context: Context, space: WindowSpace) -> None:
    problem, solution, weights = context.problem, context.solution, context.schedule.weights
    simulate(problem, solution.sequence, space.solo_loads, len(problem.work))
    for task in range(len(problem.work)):
        space.solo_costs[task] = station_cost(problem, weights, problem.work[task], space.solo_loads.goal[task])
    solution.tally[EFFORT] += simulation_effort(problem, len(problem.work))


@inline
def _mean_station(context: Context, settings: WindowSettings) -> tuple[float, float, float]:
    """Its work, its cost with the temperature, and how far its work is from the line's mean."""
    problem, stations, weights = context.problem, context.solution.stations, context.schedule.weights
    work, cost, uneven = 0.0, 0.0, 0.0
    for place in range(settings.stations):
        station = station_at(settings, place)
        work, uneven = work + stations.work[station], uneven + abs(stations.work[station] - problem.mean_load)
        cost += station_cost(problem, weights, stations.work[station], stations.goal[station]) + settings.temperature
    return work / settings.stations, cost / settings.stations, uneven / settings.stations


@inline
def weigh_stations(context: Context, settings: WindowSettings, pressure: float, rate: float) -> None:
    """Overload costs the same wherever it is, so nothing would lead it to stations with room.

    A station that stays costly therefore gains weight, which drives its overload on along the line.
    """
    solution, stations, mean_cost = context.solution, context.solution.stations, _mean_station(context, settings)[1]
    for place in range(settings.stations):
        station = station_at(settings, place)
        own = station_cost(context.problem, context.schedule.weights, stations.work[station], stations.goal[station])
        target = 1 + pressure * own / (own + mean_cost) if own > 0 else 1.0
        solution.station_weights[station] += (rate if pressure else 1.0) * (target - solution.station_weights[station])


@step
def search_window(context: Context, settings: WindowSettings, guide: Ints, space: WindowSpace) -> bool:
    """Move the solution's tasks to the best path found, and say whether any moved. The caller rescores it."""
    problem, solution, weights = context.problem, context.solution, context.schedule.weights
    (opened, candidates, paths), tally = space[:3], solution.tally
    mean_work, cost, uneven = _mean_station(context, settings)
    tally[EFFORT] += 200
    if cost <= 0:
        return False
    window.open_window(context, settings, guide, opened)
    tally[EFFORT] += 2 * len(problem.work) + 30 * opened.size[0]
    # The better the window is already, the more closely a new cut must match the work that it should have.
    tolerance = settings.tolerance * max(uneven, cost / (overload_price(problem, weights) + weights.goal))
    tolerance = min(tolerance, settings.widest_tolerance * problem.mean_load) + problem.noise
    # The narrower the tolerance, the more sets it takes on each side for enough pairs of them to match.
    sets = np.sqrt(settings.cuts * cuts.heaviest_set(problem, settings) / tolerance)

    beam.start_beam(solution, paths)
    scarcity = context.rules.scarcity
    stock.take_stock(scarcity, settings, solution.assignment, paths.stock)
    width, shortfall, cut = 1, 0.0, 1
    while cut < settings.stations and not context.stop[0]:
        shortfall += mean_work - solution.stations.work[station_at(settings, cut - 1)]
        target = cuts.Target(settings.levelling * shortfall, tolerance)
        count, sets = cuts.list_cuts(context, settings, opened, candidates, cut, target, sets)
        tally[EFFORT] += cuts.time_cuts(problem, opened, space.solo_costs, cut, count, candidates)
        beam.extend_paths(context, settings, opened, candidates, paths, cut, width, count)
        solo_ahead = 0.0
        for index in range(opened.size[0]):
            task = opened.order[index]
            solo_ahead += space.solo_costs[task] if cut <= opened.place[task] < cut + settings.lookahead else 0.0
        width = beam.prune_paths(context, settings, candidates, paths, cut, count, solo_ahead)
        stock.carry_stock(scarcity, settings, opened, paths.stock, cut, paths.flips[cut, :width], paths.parent[cut])
        cut += 1

    changed = False
    if cut == settings.stations:  # The last cut is fixed, so it is its own only candidate.
        candidates.flips[0], candidates.work[0] = 0, 0.0
        cuts.time_cuts(problem, opened, space.solo_costs, cut, 1, candidates)
        beam.extend_paths(context, settings, opened, candidates, paths, cut, width, 1)
        changed = beam.follow_path(settings, opened, paths, solution.assignment)
    window.close_window(opened, cut)
    return changed
