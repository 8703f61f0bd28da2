"""Takes back each new place in a worker's order that gains nothing. Annealing leaves many while it is hot."""

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.scheduled.kernels import moves
from mmal_desktop.solver.scheduled.kernels.layout import GOAL, MOVES, Layout
from mmal_desktop.solver.scheduled.kernels.moves import HOME, Change
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem
from mmal_desktop.solver.scheduled.kernels.scoring import count_parts, has_left
from mmal_desktop.solver.scheduled.kernels.trials import keeps

_LEAST_GAIN = 1e-3
"""As a share of the estimated relief. No figure could show a smaller gain."""
_ROUNDING = 100
"""At standard times any gain counts that is so many times the rounding noise."""


@inline
def unseen_gain(problem: CrewProblem, goal: float) -> float:
    return _ROUNDING * problem.noise + (_LEAST_GAIN * goal if problem.varies else 0.0)


@inline
def _is_reordered(problem: CrewProblem, layout: Layout, station: int) -> bool:
    arrived = 0
    for task in layout.lists[station, : layout.counts[station]]:
        arrived += has_left(problem, task, station, layout.seats[task])
    return bool(layout.parts[station, MOVES] > arrived)


@step
def restore_order(problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, rng: Stream) -> None:
    """Tries today's order for each changed station as a whole, and then for one task after another."""
    weights, price = change.parts[-1], unseen_gain(problem, layout.totals[GOAL])
    fill(weights, 0.0)
    weights[GOAL], weights[MOVES] = 1.0, price
    for station in range(len(layout.counts)):
        rank = -1
        while not change.is_restored[station] and _is_reordered(problem, layout, station):
            moves.begin(change)
            if rank < 0:
                is_changed = moves.sort_as_today(problem, layout, change, station)
            else:
                task = change.single[0] = layout.lists[station, rank]
                is_changed = not has_left(problem, task, station, layout.seats[task]) and moves.relocate(
                    problem, layout, change, change.single, station, layout.seats[task], HOME, rng
                )
            if is_changed:
                count_parts(problem, layout, station, sequence, change.parts[0])
            has_fewer = is_changed and change.parts[0, MOVES] < layout.parts[station, MOVES]
            if has_fewer and keeps(problem, layout, change, sequence, weights, problem.max_moves, 0.0, np.inf):
                rank = 0
            else:
                moves.take_back(problem, layout, change)
                rank += 1
                change.is_restored[station] = rank == layout.counts[station]
