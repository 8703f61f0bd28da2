"""Keeps the window search's paths within the limits on columns and tools.

A load's sum is the station's present sum, plus what the cut after it advances, less what the cut before it does.
A path also counts the stations that have each tool, those outside the window among them.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import inline, lowest_bit, step
from mmal_desktop.solver.additive.kernels.window import Window, WindowSettings, station_at
from mmal_desktop.solver.additive.tuning import MOST_STATIONS, SIDE, WIDEST_BEAM
from mmal_desktop.solver.kernels.problem import Rules, Scarcity
from mmal_desktop.solver.kernels.scarcity import FULL, add_up_amounts


class Stock(NamedTuple):
    """Each array's last axis, or in `sums` its first, has the rows of `Scarcity`."""

    sums: Floats
    """For each station, as it is."""
    ahead: Floats
    """For each cut, of the window's stations after it."""
    advanced: Floats
    """Cuts × paths: by the candidate at which the path ends."""
    held: Ints
    """Cuts × paths: the stations that have a tool."""


def new_stock(rules: Rules) -> Stock:
    rows, cuts = len(rules.scarcity.amounts), MOST_STATIONS + 1
    by_path = np.zeros((cuts, WIDEST_BEAM, rows)), np.zeros((cuts, WIDEST_BEAM, rows), dtype=np.int64)
    return Stock(np.zeros((rows, rules.allowed.shape[1])), np.zeros((cuts, rows)), *by_path)


@step
def take_stock(scarcity: Scarcity, settings: WindowSettings, assignment: Ints, stock: Stock) -> None:
    """For the one path at the window's first cut."""
    add_up_amounts(scarcity, assignment, stock.sums)
    for row in range(len(stock.sums)):
        held, stock.ahead[settings.stations, row] = 0, 0.0
        for station in range(stock.sums.shape[1]):
            held += stock.sums[row, station] > 0
        for place in range(settings.stations - 1, -1, -1):
            own = stock.sums[row, station_at(settings, place)]
            held, stock.ahead[place, row] = held - (own > 0), stock.ahead[place + 1, row] + own
        stock.advanced[0, 0, row], stock.held[0, 0, row] = 0.0, held


@inline
def _advanced(amounts: Floats, window: Window, cut: int, flips: int) -> float:
    total = 0.0
    while flips:
        bit = lowest_bit(flips)
        flips &= flips - 1
        total += amounts[window.movable[cut, bit]] * (-1 if bit < SIDE else 1)
    return total


@inline
def _load(settings: WindowSettings, stock: Stock, row: int, cut: int, path: int, advanced: float) -> float:
    """Of the station before this cut, on a path to the last one."""
    return float(stock.sums[row, station_at(settings, cut - 1)] + advanced - stock.advanced[cut - 1, path, row])


@inline
def stays_within(
    scarcity: Scarcity, settings: WindowSettings, window: Window, stock: Stock, cut: int, path: int, flips: int
) -> bool:
    """Whether a path to the last cut may go on to this candidate. A tool still needed takes one more station."""
    for row in range(len(stock.sums)):
        advanced = _advanced(scarcity.amounts[row], window, cut, flips)
        load = _load(settings, stock, row, cut, path, advanced)
        if row < scarcity.limits:
            if load > FULL or stock.ahead[cut, row] - advanced > FULL * (settings.stations - cut):
                return False
        elif stock.held[cut - 1, path, row] + (load > 0) + (stock.ahead[cut, row] > advanced) > scarcity.stations[row]:
            return False
    return True


@step
def carry_stock(
    scarcity: Scarcity, settings: WindowSettings, window: Window, stock: Stock, cut: int, flips: Ints, parents: Ints
) -> None:
    """To the paths that end at these candidates for this cut."""
    for row in range(len(stock.sums)):
        for path in range(len(flips)):
            advanced = stock.advanced[cut, path, row] = _advanced(scarcity.amounts[row], window, cut, flips[path])
            load = _load(settings, stock, row, cut, parents[path], advanced)
            stock.held[cut, path, row] = stock.held[cut - 1, parents[path], row] + (load > 0)
