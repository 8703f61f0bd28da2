"""What both searches share on a line that runs today: the prices of change, and a plan's keys in the archives."""

import math
from typing import NamedTuple

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import fill, inline, step
from mmal_desktop.problem.moves import PARTING
from mmal_desktop.solver.kernels.archive import Keys

GRAFTING_HEAT = 0.5
"""Grafts begin when a run has this share left. Earlier ones would only take it back to where it came from."""
WALKS_MORE, OVERLOADS = 1.0, 2.0
"""A plan's flaws add up: it has more time between tasks than today's line, or gives a worker more than the takt."""
_PARTING_SHARE = math.log(PARTING)
_LEAST_PARTING = 0.02
"""Of the price of a move. Where there is no relief left, this settles ties."""


class Hovering(NamedTuple):
    """The price of a move rises while the plan has more than so many, and otherwise falls. So may that of walking."""

    moves: int
    rate: float = 0.0
    """The share by which it changes in a unit of effort."""
    least: float = 0.0
    most: float = math.inf


@inline
def move_price(hovering: Hovering, price: float, moves: float, effort: int) -> float:
    """After so much effort with so many moves."""
    factor = 1 + min(1.0, hovering.rate * effort)
    return min(hovering.most, max(hovering.least, price * factor if moves > hovering.moves else price / factor))


@inline
def parting_price(weighted_goal: float, price_of_move: float) -> float:
    return _PARTING_SHARE * weighted_goal + _LEAST_PARTING * price_of_move


@inline
def move_keys(
    deviation: float, goal: float, usage: float, moves: float, parted: float, overloads: bool, walks_more: bool
) -> Keys:
    flaws = (OVERLOADS if overloads else 0.0) + (WALKS_MORE if walks_more else 0.0)
    return moves, goal * PARTING**parted, flaws, parted, deviation, usage, 0.0


@step
def linked_stations(own: Ints, guide: Ints, station: int, is_linked: Ints, differing: Ints) -> int:
    """For two balances, as each task's station: marks the stations that trade tasks with this one, however indirectly.

    Together those have the same tasks in both, so one can take them over from the other, which is a graft. Returns how
    many tasks that would move, and lists them first in `differing`.
    """
    count = linked = 0
    for task in range(len(own)):
        differing[count] = task
        count += own[task] != guide[task]
    fill(is_linked, 0)
    is_linked[station], before = 1, -1
    while linked > before:
        before = linked
        for at in range(linked, count):
            task = differing[at]
            if is_linked[own[task]] or is_linked[guide[task]]:
                is_linked[own[task]] = is_linked[guide[task]] = 1
                differing[at], differing[linked], linked = differing[linked], task, linked + 1
    return linked
