"""Fitness by nondominated layer and crowding (equation 5)."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.solver.kernels.sorting import SortSpace, sort_by, sort_space

REPEATED = 1e9
"""The fitness of an individual that repeats another's objective values."""
_END = 1e300


class RankingSpace(NamedTuple):
    """`keys` to `below` have an entry for each row of the pool, the others one for each layer."""

    keys: Floats
    crowding: Floats
    order: Ints
    spare: SortSpace
    layer: Ints
    below: Ints
    latest: Ints


def ranking_space(rows: int) -> RankingSpace:
    links = (np.zeros(rows, dtype=np.int64) for _ in range(3))
    return RankingSpace(np.zeros(rows), np.zeros(rows), np.zeros(rows, dtype=np.uint32), sort_space(rows), *links)


@inline
def covers(one: Floats, other: Floats, noise: float) -> bool:
    """Whether one point is at least as good as the other in every objective."""
    return bool((one[0] <= other[0] + noise) & (one[1] <= other[1] + noise) & (one[2] <= other[2] + FIGURE_NOISE))


@step
def rank(
    values: Floats, rows: Ints, count: int, fitness: Floats, noise: float, normalise: bool, space: RankingSpace
) -> None:
    """Give the rows their fitness among themselves, and sort them best first."""
    keys, order, layer, latest, crowding = space.keys, space.order, space.layer, space.latest, space.crowding
    # In order of the objectives' sum, a point can only be dominated by one that came before it.
    for index in range(count):
        row = rows[index]
        keys[row] = values[row, 0] + values[row, 1] + values[row, 2] * (noise / FIGURE_NOISE)
    sort_by(keys, rows, count, space.spare)
    layers, distinct = 0, 0
    for index in range(count):
        row = rows[index]
        fitness[row], twin = 0.0, distinct - 1
        while twin >= 0 and keys[order[twin]] >= keys[row] - 3 * noise and fitness[row] == 0:
            if covers(values[row], values[order[twin]], noise) and covers(values[order[twin]], values[row], noise):
                fitness[row] = REPEATED
            twin -= 1
        if fitness[row] == REPEATED:
            continue
        low, high = 0, layers
        while low < high:
            middle = (low + high) >> 1
            member = latest[middle]
            while member >= 0 and not covers(values[member], values[row], noise):
                member = space.below[member]
            low, high = (middle + 1, high) if member >= 0 else (low, middle)
        space.below[row] = latest[low] if low < layers else -1
        latest[low], layer[row], crowding[row], order[distinct] = row, low, 0.0, row
        layers, distinct = max(layers, low + 1), distinct + 1

    for objective in range(3):
        for index in range(distinct):
            keys[order[index]] = values[order[index], objective]
        sort_by(keys, order, distinct, space.spare)
        span = keys[order[distinct - 1]] - keys[order[0]]
        scale = 1 / span if normalise and span > 0 else 1.0
        for index in range(layers):
            latest[index] = -1
        for index in range(distinct):
            row = order[index]
            previous = latest[layer[row]]
            if previous < 0:
                crowding[row] = _END
            else:
                crowding[row] += (keys[row] - keys[previous]) * scale
                crowding[previous] += (keys[row] - keys[previous]) * scale
            latest[layer[row]] = row
        for index in range(layers):
            crowding[latest[index]] = _END

    for index in range(distinct):
        # Kept below the next layer's best, which a crowding of exactly 0 would tie with.
        fitness[order[index]] = layer[order[index]] + 1 + min(1 / (1 + crowding[order[index]]), 1 - 1e-9)
    sort_by(fitness, rows, count, space.spare)
