"""A price for each task: what it adds to a good balance's cost. A task that suits few loads is dear.

The prices are the dual of a linear programme, which covers each task once with shares of the loads in a pool, at the
least cost. They tell a beam what the tasks that a path has left will cost, so that it does not put off the hard ones.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, kernel
from mmal_desktop.solver.additive.tuning import Pricing
from mmal_desktop.solver.kernels.cost import Weights, station_cost
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.problem import Problem

MOST_TASKS = 24
"""A load with more is not kept."""


class Pool(NamedTuple):
    """A table of loads. Each has its place by the code of its heavy tasks, and holds it until a cheaper one comes."""

    tasks: Ints
    """Places × MOST_TASKS."""
    sizes: Ints
    reduced: Floats
    """A load's cost less its tasks' prices."""
    costs: Floats
    prices: Floats
    least: Floats
    """One entry: the least reduced cost when the prices were settled."""
    factors: Floats
    """For each task, how much a stage has scaled its loads' shares."""
    furthest: Floats
    """The most that it may, either way."""
    shares: Floats
    """Of the listed loads."""
    listed: Ints
    """The places of the loads that take part in a stage."""
    task_start: Ints
    by_task: Ints
    loads: Loads


def new_pool(problem: Problem, size: int, prices: Floats) -> Pool:
    """The size is a power of two."""
    loads = new_loads(problem, size)
    loads.spans[:] = np.median(problem.spans)
    table = np.zeros((size, MOST_TASKS), np.uint16), np.zeros(size, np.uint16), np.full(size, np.inf), np.zeros(size)
    lists = (np.zeros(length, np.uint32) for length in (size, len(prices) + 1, size * MOST_TASKS))
    return Pool._make([*table, prices, np.zeros(1), *np.zeros((2, len(prices))), np.zeros(size), *lists, loads])


@inline
def _reduce(pool: Pool) -> float:
    """Work out the reduced costs, and return the least."""
    least = np.inf
    for place in range(len(pool.sizes)):
        reduced = pool.costs[place] if pool.sizes[place] else np.inf
        for member in range(pool.sizes[place]):
            reduced -= pool.prices[pool.tasks[place, member]]
        pool.reduced[place], least = reduced, min(least, reduced)
    return least


@inline
def _list_by_task(pool: Pool, least: float, temperature: float, margin: float) -> int:
    """Give the cheap loads their shares, list each task's, and return their number."""
    start, count = pool.task_start, 0
    fill(start, 0)
    for place in range(len(pool.sizes)):
        if pool.reduced[place] < least + margin * temperature:
            pool.listed[count], pool.shares[count] = place, np.exp((least - pool.reduced[place]) / temperature)
            count += 1
            for member in range(pool.sizes[place]):
                start[pool.tasks[place, member]] += 1
    for task in range(len(pool.prices)):
        start[task + 1] += start[task]
    for index in range(count):
        place = pool.listed[index]
        for member in range(pool.sizes[place]):
            task = pool.tasks[place, member]
            start[task] -= 1
            pool.by_task[start[task]] = index
    return count


@inline
def _sweep(pool: Pool, count: int, stations: int, overshoot: float) -> None:
    """Scale the shares to the number of stations, then each task's so that it is covered once."""
    shares, total = pool.shares, 0.0
    for index in range(count):
        total += shares[index]
    for index in range(count):
        shares[index] *= stations / total
    for task in range(len(pool.prices)):
        first, last, cover = pool.task_start[task], pool.task_start[task + 1], 0.0
        for entry in range(first, last):
            cover += shares[pool.by_task[entry]]
        furthest = pool.furthest[task]
        whole = min(max(pool.factors[task] * cover**-overshoot, 1 / furthest), furthest)
        factor, pool.factors[task] = whole / pool.factors[task], whole
        for entry in range(first, last):
            shares[pool.by_task[entry]] *= factor


@kernel
def settle_prices(problem: Problem, pool: Pool, sequence: Ints, weights: Weights, pricing: Pricing) -> int:
    """Cost the pool for this launch order and weighting, and move the prices towards its dual. Return the effort.

    A task that the cheap loads cover too seldom gets dearer, which makes its loads cheaper beside their prices.
    """
    loads, size = pool.loads, len(pool.sizes)
    simulate(problem, sequence, loads, size)
    for place in range(size):
        pool.costs[place] = station_cost(problem, weights, loads.work[place], loads.goal[place])
    for task in range(len(pool.prices)):
        weight = min(1.0, problem.work[task] / (pricing.heavy * problem.mean_load))
        pool.furthest[task] = np.exp(pricing.furthest * weight)
    effort, temperature = simulation_effort(problem, size), pricing.first_temperature * problem.mean_load
    cooling = (pricing.last_temperature / pricing.first_temperature) ** (1 / (pricing.stages - 1))
    for stage in range(pricing.stages + 1):
        least = pool.least[0] = _reduce(pool)
        if stage == pricing.stages or least == np.inf:
            break
        count = _list_by_task(pool, least, temperature, pricing.margin)
        fill(pool.factors, 1.0)
        for _ in range(pricing.sweeps):
            _sweep(pool, count, len(problem.spans), pricing.overshoot)
        for task in range(len(pool.prices)):
            pool.prices[task] += temperature * np.log(pool.factors[task])
        temperature *= cooling
        effort += 8 * size + (pricing.sweeps + 4) * (pool.task_start[len(pool.prices)] + 15 * len(pool.prices))
    return effort
