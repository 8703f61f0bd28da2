"""The window search: re-solves some neighbouring stations as a shortest path through candidate cuts.

For a fixed launch order a plan's cost is a sum over stations, and a station's load is the difference of the cuts on its
two sides. The present cuts are always candidates, so at temperature 0 the weighted cost never rises. docs/method.md
works through an example, step by step.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.balancing.kernels.beam import (
    Beam,
    extend_paths,
    follow_path,
    new_beam,
    prune_paths,
    start_beam,
)
from mmal_desktop.solver.balancing.kernels.cuts import Cuts, Target, heaviest_work, list_cuts, new_cuts, time_cuts
from mmal_desktop.solver.balancing.kernels.schedule import Schedule
from mmal_desktop.solver.balancing.kernels.solution import EFFORT, Solution
from mmal_desktop.solver.balancing.kernels.window import (
    Window,
    WindowSettings,
    close_window,
    new_window,
    open_window,
    station_at,
)
from mmal_desktop.solver.kernels.cost import Weights, overload_price, station_cost
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.jit import inline, step
from mmal_desktop.solver.kernels.random_numbers import Stream
from mmal_desktop.solver.problem import Problem, Rules


class WindowSpace(NamedTuple):
    window: Window
    cuts: Cuts
    beam: Beam
    solo_loads: Loads
    solo_costs: Floats
    """What each task costs as the only one on a station. No station that has it costs less."""


def window_space(problem: Problem) -> WindowSpace:
    count = len(problem.work)
    solo = new_loads(problem, count)
    solo.times[:, :count], solo.work[:count], solo.spans[:] = problem.times, problem.work, problem.spans.max()
    return WindowSpace(new_window(problem), new_cuts(problem), new_beam(problem), solo, np.zeros(count))


@inline
def cost_solo_tasks(problem: Problem, solution: Solution, weights: Weights, space: WindowSpace) -> None:
    simulate(problem, solution.sequence, space.solo_loads, len(problem.work))
    for task in range(len(problem.work)):
        space.solo_costs[task] = station_cost(problem, weights, problem.work[task], space.solo_loads.goal[task])
    solution.tally[EFFORT] += simulation_effort(problem, len(problem.work))


@inline
def _totals(
    problem: Problem, stations: Loads, weights: Weights, settings: WindowSettings
) -> tuple[float, float, float]:
    """For a mean station of the window: its work, its cost with the temperature, and how far its work is off."""
    work, cost, uneven = 0.0, 0.0, 0.0
    for place in range(settings.stations):
        station = station_at(settings, place)
        work, uneven = work + stations.work[station], uneven + abs(stations.work[station] - problem.mean_load)
        cost += station_cost(problem, weights, stations.work[station], stations.goal[station]) + settings.temperature
    return work / settings.stations, cost / settings.stations, uneven / settings.stations


@inline
def weigh_stations(
    problem: Problem, solution: Solution, weights: Weights, settings: WindowSettings, pressure: float, rate: float
) -> None:
    """Overload costs the same wherever it is, so nothing would lead it to stations with room.

    A station that stays costly therefore gains weight, which drives its overload on along the line.
    """
    stations, mean_cost = solution.stations, _totals(problem, solution.stations, weights, settings)[1]
    for place in range(settings.stations):
        station = station_at(settings, place)
        own = station_cost(problem, weights, stations.work[station], stations.goal[station])
        target = 1 + pressure * own / (own + mean_cost) if own > 0 else 1.0
        solution.station_weights[station] += (rate if pressure else 1.0) * (target - solution.station_weights[station])


@step
def search_window(
    problem: Problem,
    rules: Rules,
    solution: Solution,
    schedule: Schedule,
    settings: WindowSettings,
    guide: Ints,
    space: WindowSpace,
    rng: Stream,
    stop: Ints,
) -> bool:
    """Move the solution's tasks to the best path found, and say whether any moved. The caller rescores it."""
    window, cuts, beam, weights, tally = space.window, space.cuts, space.beam, schedule.weights, solution.tally
    mean_work, cost, uneven = _totals(problem, solution.stations, weights, settings)
    tally[EFFORT] += 200
    if cost <= 0:
        return False
    tasks = open_window(problem, rules, solution.assignment, guide, settings, window, rng)
    tally[EFFORT] += 2 * len(problem.work) + 30 * tasks
    # The better the window is already, the more closely a new cut must match the work that it should have.
    tolerance = settings.tolerance * max(uneven, cost / (overload_price(problem, weights) + weights.goal))
    tolerance = min(tolerance, settings.widest_tolerance * problem.mean_load) + problem.noise
    # The narrower the tolerance, the more sets it takes on each side for enough pairs of them to match.
    sets = np.sqrt(settings.cuts * heaviest_work(problem, settings) / tolerance)

    start_beam(solution, beam)
    paths, shortfall, cut = 1, 0.0, 1
    while cut < settings.stations and not stop[0]:
        shortfall += mean_work - solution.stations.work[station_at(settings, cut - 1)]
        target = Target(settings.levelling * shortfall, tolerance)
        count, sets, effort = list_cuts(problem, settings, window, tasks, cut, target, sets, cuts, rng)
        tally[EFFORT] += effort + time_cuts(problem, window, space.solo_costs, cut, count, cuts)
        extend_paths(problem, rules, solution, schedule, settings, window, cut, paths, count, cuts, beam)
        solo_ahead = 0.0
        for index in range(tasks):
            task = window.order[index]
            solo_ahead += space.solo_costs[task] if cut <= window.place[task] < cut + settings.lookahead else 0.0
        paths = prune_paths(problem, solution, weights, settings, cut, count, solo_ahead, cuts, beam, rng)
        cut += 1

    changed = False
    if cut == settings.stations:  # The last cut is fixed, so it is its own only candidate.
        cuts.flips[0], cuts.work[0] = 0, 0.0
        time_cuts(problem, window, space.solo_costs, cut, 1, cuts)
        extend_paths(problem, rules, solution, schedule, settings, window, cut, paths, 1, cuts, beam)
        changed = follow_path(settings, window, beam, solution.assignment)
    close_window(window, cut)
    return changed
