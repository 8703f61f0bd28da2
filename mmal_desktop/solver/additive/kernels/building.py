"""Builds a whole balance for a fixed launch order, station by station, with a beam over full loads.

A path is judged by its stations' cost less its tasks' prices. Loads that are cheap by that measure go to the pool, from
which the next beam gets better prices.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, fill, inline, kernel, lowest_bit, step
from mmal_desktop.solver.additive.kernels import full_loads
from mmal_desktop.solver.additive.kernels.full_loads import BITS, Course, Reach, keeps_rules
from mmal_desktop.solver.additive.kernels.prices import MOST_TASKS, Pool
from mmal_desktop.solver.additive.tuning import MOST_LOADS
from mmal_desktop.solver.kernels.cost import Weights, least_cost, station_cost
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.operators import FREE
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.sorting import SortSpace, sort_by, sort_space

BUILT, PATHS, EVALUATIONS = range(3)
_PLACES_A_PATH = 8
"""In the table of offers. With fewer, good offers would often fall on the same place."""
_FINE = 1000.0
"""For breaking a rule, in mean loads: more than any path that keeps them costs."""


class Aim(NamedTuple):
    sequence: Ints
    weights: Weights
    width: int
    backlog_price: float
    """Of the work that a path leaves beyond what the other stations hold."""
    worth_keeping: float
    """A load within so much of the least reduced cost goes to the pool, though the beam has no use for it."""


class Paths(NamedTuple):
    assignments: Ints
    """Two layers in turn × paths × tasks."""
    reduced: Floats
    """This and the next two are two layers × paths. Cost less prices."""
    backlog: Floats
    """The work left, less what the stations left hold. A task counts for at most one station."""
    codes: Ints
    """The sum of its heavy tasks' codes. Of paths with the same, one is kept."""
    tasks: Ints
    """Paths × bits."""
    state: Ints
    """The stations BUILT, the PATHS to there, and the EVALUATIONS."""


class Offers(NamedTuple):
    """Paths one station longer, in a table by their codes."""

    estimates: Floats
    reduced: Floats
    backlog: Floats
    codes: Ints
    parents: Ints
    loads: Ints
    best: Ints
    sorting: SortSpace


class Building(NamedTuple):
    course: Course
    aim: Aim
    pool: Pool
    codes: Ints
    """A random number for each heavy task, and 0 for each light one."""
    paths: Paths
    offers: Offers
    reach: Reach
    loads: Loads
    prices: Floats
    """Of each load."""


def new_building(problem: Problem, course: Course, aim: Aim, pool: Pool, codes: Ints) -> Building:
    """With one path, which is empty."""
    width, places = aim.width, 1 << (_PLACES_A_PATH * aim.width - 1).bit_length()
    assignments, backlog = np.full((2, width, len(problem.work)), FREE, np.uint16), np.zeros((2, width))
    backlog[0, 0] = -np.maximum(problem.work - problem.mean_load, 0).sum()
    by_path = np.zeros((2, width)), backlog, np.zeros((2, width), np.int64), np.zeros((width, BITS), np.uint16)
    by_place = *np.zeros((3, places)), *np.zeros((3, places), np.int64), np.zeros(places + 1, np.uint32)
    paths = Paths(assignments, *by_path, np.array([0, 1, 0], np.int64))
    offers = Offers._make([*by_place, sort_space(places)])
    scratch = full_loads.new_reach(problem), new_loads(problem, MOST_LOADS), np.zeros(MOST_LOADS)
    return Building(course, aim, pool, codes * (problem.work >= course.light), paths, offers, *scratch)


@inline
def _keep(problem: Problem, building: Building, tasks: Ints, new: int, code: int, reduced: float) -> None:
    """Offer a load to the pool."""
    pool, loads, rest, size = building.pool, building.loads, building.reach.loads[new], 0
    place = code & len(pool.sizes) - 1
    if reduced < pool.reduced[place]:
        while rest:
            pool.tasks[place, size], size = tasks[lowest_bit(rest)], size + 1
            rest &= rest - 1
        pool.sizes[place], pool.reduced[place] = size, reduced
        pool.loads.work[place] = loads.work[new]
        for row in range(len(problem.times)):
            pool.loads.times[row, place] = loads.times[row, new]


@inline
def _add_up(values: Floats, tasks: Ints, bits: int, words: Ints, count: int, sums: Floats) -> None:
    """Of the tasks' values in each load. The inner loop compiles to vectors."""
    fill(sums[:count], 0.0)
    for bit in range(bits):
        value = values[tasks[bit]]
        for new in range(count):
            sums[new] += value if words[new] & 1 << bit else 0.0


@step
def _extend(problem: Problem, rules: Rules, building: Building, station: int, path: int, bar: float) -> int:
    """Offer the path with each load that may bring its estimate below the bar, and return the effort.

    A load that breaks a rule is offered at a fine, so that the beam always has a path to go on with.
    """
    course, aim, pool, codes, paths, offers, reach, loads, prices = building
    layer, tasks, mean, words = paths.state[BUILT] & 1, paths.tasks[path], problem.mean_load, reach.loads
    assignment, so_far = paths.assignments[layer, path], paths.reduced[layer, path]
    opened = full_loads.open_reach(problem, rules, course, assignment, station, reach, tasks)
    count, steps = full_loads.list_loads(problem, course, reach, opened, paths.state[BUILT] == len(problem.spans) - 1)

    _add_up(pool.prices, tasks, opened.bits, words, count, prices)
    tried, worth_keeping, long_tasks = 0, pool.least[0] + aim.worth_keeping, 0
    for new in range(count):
        words[tried], loads.work[tried], prices[tried] = words[new], reach.load_work[new], prices[new]
        least = least_cost(problem, aim.weights, reach.load_work[new]) - prices[new]
        tried += (so_far + least < bar) | (least < worth_keeping)
    for row in range(len(problem.times)):
        _add_up(problem.times[row], tasks, opened.bits, words, tried, loads.times[row])
    fill(loads.spans[:tried], problem.spans[station])
    simulate(problem, aim.sequence, loads, tried)

    for bit in range(opened.bits):
        long_tasks |= (reach.work[bit] > mean) << bit
    for new in range(tried):
        work, load = loads.work[new], words[new]
        reduced = station_cost(problem, aim.weights, work, loads.goal[new]) - prices[new]
        backlog = paths.backlog[layer, path] + (0.0 if load & long_tasks else mean - work)
        ahead = aim.backlog_price * max(0.0, backlog)
        if so_far + reduced + ahead < bar or reduced < worth_keeping:
            code, size, rest, steps = 0, 0, load, steps + 4
            while rest:
                code, size = code + codes[tasks[lowest_bit(rest)]], size + 1
                rest &= rest - 1
            if rules.binding and (opened.due & ~load or not keeps_rules(rules, reach, assignment, tasks, load)):
                reduced += _FINE * mean
            elif 0 < size <= MOST_TASKS:
                _keep(problem, building, tasks, new, code, reduced)
            code += paths.codes[layer, path]
            place = code & len(offers.codes) - 1
            if so_far + reduced + ahead < offers.estimates[place]:
                offers.estimates[place], offers.reduced[place] = so_far + reduced + ahead, so_far + reduced
                offers.backlog[place], offers.codes[place] = backlog, code
                offers.parents[place], offers.loads[place] = path, load
    paths.state[EVALUATIONS] += tried
    effort = 4 * len(problem.work) + 4 * steps + count * (4 + opened.bits // 8) + simulation_effort(problem, tried)
    return effort + (tried + 16) * (3 + opened.bits * len(problem.times) // 12)


@inline
def _best_offers(offers: Offers, width: int, bar: float) -> int:
    """List them, best first, and return their number."""
    count = 0
    for place in range(len(offers.estimates)):
        offers.best[np.uint64(count)] = place
        count += (offers.estimates[place] <= bar) & (offers.estimates[place] < np.inf)
    sort_by(offers.estimates, offers.best, count, offers.sorting)
    return min(count, width)


@kernel
def build(problem: Problem, rules: Rules, building: Building, effort: int, stop: Ints) -> int:
    """Add stations until the effort is spent. Return the effort."""
    aim, paths, offers, spent = building.aim, building.paths, building.offers, 0
    state, last = paths.state, len(problem.spans) - 1
    while state[BUILT] <= last and spent < effort:
        station, layer = state[BUILT] if building.course.direction > 0 else last - state[BUILT], state[BUILT] & 1
        fill(offers.estimates, np.inf)
        bar, kept = np.inf, 0
        for path in range(state[PATHS]):
            if stop[0]:
                return spent
            spent += _extend(problem, rules, building, station, path, bar)
            if path & (path + 1) == 0 or path + 1 == state[PATHS]:  # The bar falls ever more slowly.
                kept, spent = _best_offers(offers, aim.width, bar), spent + len(offers.estimates) + 60 * aim.width
                bar = offers.estimates[offers.best[kept - 1]] if kept == aim.width else bar
        for path in range(kept):
            place, own = offers.best[path], paths.assignments[1 - layer, path]
            parent, rest = offers.parents[place], offers.loads[place]
            copy(own, paths.assignments[layer, parent])
            while rest:
                own[paths.tasks[parent, lowest_bit(rest)]] = station
                rest &= rest - 1
            paths.reduced[1 - layer, path] = offers.reduced[place]
            paths.backlog[1 - layer, path] = offers.backlog[place]
            paths.codes[1 - layer, path] = offers.codes[place]
        state[BUILT], state[PATHS] = state[BUILT] + 1, kept
    return spent
