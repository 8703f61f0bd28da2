"""The calls for relief that a sequence brings when task times vary, and the relief workers who answer them.

A relief worker answers one call in a takt, with the way there and back. Work of more than a takt counts as a call for
each takt that is begun. So the calls that fall at once are those whose units pass out of reach in the same takt.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList

if TYPE_CHECKING:
    from mmal_desktop.orders.kernels.passes import Pass

ANSWERED = 0.95
"""The share of a shift's calls for which a relief worker must be free."""
_FEW_MISSED = 0.5
"""Calls a shift that may go unanswered in any case, so that a rare call does not ask for a person."""
USUAL_SHORTEST = 0.02
"""As a share of the takt. A worker makes up for less by stepping a little past the station's end."""
_RUNS_AT_ONCE, _MOST_ROUNDS, _UNIT_RUNS = 32, 16, 150_000
"""A list is run until so many units have passed, which gives a shift's share of missed calls to about half a point."""
_THREADS = 2
"""Crews are run side by side, as on a long line that is most of the time that a sequence takes beside its search."""


class Shift(NamedTuple):
    day: int
    number: int
    """Both from 1. A line with no clock has one shift for the whole list."""
    takts: range
    """Counted from the first launch."""


class Need(NamedTuple):
    """Of one area in one shift. Amounts are means over the runs."""

    shift: Shift
    area: int
    calls: float
    work: float
    missed: Floats
    """The calls that find no one free, with 0, 1, 2 and more relief workers. The last is 0."""

    @property
    def workers(self) -> int:
        return int(np.argmax(self.missed <= max(_FEW_MISSED, (1 - ANSWERED) * self.calls) + NOISE))

    def answered(self, workers: int) -> float:
        return 1 - float(self.missed[min(workers, len(self.missed) - 1)]) / self.calls if self.calls else 1.0


class Areas(NamedTuple):
    names: list[str]
    of_worker: Ints


@dataclass(frozen=True, eq=False)
class Relief:
    areas: Areas
    needs: list[Need]
    """Shift after shift, each with all areas."""
    chance: Floats
    """Workers × units as launched, from the first of an earlier list: that of a call."""
    amount: Floats
    """The mean work of such a call."""

    @property
    def by_shift(self) -> dict[Shift, list[Need]]:
        count = len(self.areas.names)
        return {self.needs[at].shift: self.needs[at : at + count] for at in range(0, len(self.needs), count)}


def areas_of(orders: OrderList, loaded: LoadedLine) -> Areas:
    """Those that have a worker. Stations that are in none of the user's are one more."""
    index = loaded.instance.station_index
    places = {index[key]: at for at, area in enumerate(orders.areas) for key in area.stations if key in index}
    for place in range(1, len(loaded.instance.stations)):
        if not loaded.instance.covered(place) and place - 1 in places:  # An inserted one goes with the one before.
            places[place] = places[place - 1]
    names = [*(area.name for area in orders.areas), "Other stations" if places else "The line"]
    used, of_worker = np.unique([places.get(w.station, len(names) - 1) for w in loaded.workers], return_inverse=True)
    return Areas([names[at] for at in used], of_worker)


def shortest_call(orders: OrderList, loaded: LoadedLine) -> float:
    """In the line's time unit."""
    own = orders.shortest_call
    return USUAL_SHORTEST * loaded.instance.launch_interval if own is None else own * loaded.second


def shifts_of(count: int, loaded: LoadedLine) -> list[Shift]:
    """Those in which so many orders are launched. Calls that come later belong with the next list."""
    takts = np.arange(count + int(loaded.call_lags.max()))
    if loaded.clock is None:
        return [Shift(1, 1, range(len(takts)))]
    days, numbers, _ = loaded.clock.shift_times(takts.astype(float))
    borders = [0, *(np.flatnonzero(np.diff(days) | np.diff(numbers)) + 1).tolist(), len(takts)]
    spans = (range(first, end) for first, end in pairwise(borders) if first < count)
    return [Shift(int(days[own.start]), int(numbers[own.start]), own) for own in spans]


def pairs_at_once(orders: OrderList, loaded: LoadedLine, relief: Floats) -> int:
    """Of calls, for the relief at standard times as workers × units."""
    takt = loaded.instance.launch_interval
    workers, units = np.nonzero(relief >= max(shortest_call(orders, loaded) - NOISE * takt, NOISE * takt))
    takts, areas = units - len(orders.before) + loaded.call_lags[workers], areas_of(orders, loaded)
    wanted = np.ceil(relief[workers, units] / takt - NOISE)
    load = np.bincount((takts * len(areas.names) + areas.of_worker[workers])[takts >= 0], wanted[takts >= 0])
    return int((load * (load - 1)).sum()) // 2


def relief_for(
    orders: OrderList,
    loaded: LoadedLine,
    launches: Ints,
    is_stopped: Callable[[], bool] = lambda: False,
    threads: int = _THREADS,
) -> Relief:
    """From fixed seeds, so that a sequence always gets the same figures. Once stopped, it gives nothing of use."""
    areas, shortest, count = areas_of(orders, loaded), shortest_call(orders, loaded), len(launches)
    rounds = int(np.clip(_UNIT_RUNS // (count * _RUNS_AT_ONCE), 1, _MOST_ROUNDS))
    seeds, runs = (list(range(rounds)), _RUNS_AT_ONCE) if loaded.instance.times_vary else ([None], 1)
    # A row is a takt, from the launch of an earlier list's first unit on.
    load = np.zeros((len(areas.names), count + int(loaded.call_lags.max()), len(seeds), runs), dtype=np.int32)
    work, (calls, called) = np.zeros(load.shape[:2]), np.zeros((2, len(loaded.workers), count))

    def passes(crew: int) -> "list[Pass]":
        return [loaded.passed(crew, launches, runs, shortest, seed) for seed in (() if is_stopped() else seeds)]

    with ThreadPoolExecutor(threads) as pool:
        for index, passed in enumerate(pool.map(passes, range(len(loaded.crews)))):
            rows = np.flatnonzero(loaded.crew_of == index)
            area, takts = areas.of_worker[rows[0]], slice(lag := loaded.call_lags[rows[0]], lag + count)
            for turn, own in enumerate(passed):
                load[area, takts, turn] += own.load
                calls[rows] += own.calls
                called[rows] += own.called * loaded.crews[index].takt
            work[area, takts] += called[rows].sum(axis=0)
    needs, all_runs, before = [], len(seeds) * runs, len(orders.before)
    for shift in shifts_of(len(orders.orders), loaded):
        takts = slice(before + shift.takts.start, before + shift.takts.stop)
        for area in range(len(areas.names)):
            at_least = np.bincount(load[area, takts].ravel())[:0:-1].cumsum()
            missed = np.append(at_least.cumsum()[::-1], 0) / all_runs
            needs.append(Need(shift, area, float(missed[0]), float(work[area, takts].sum()) / all_runs, missed))
    return Relief(areas, needs, calls / all_runs, called / np.maximum(1, calls))
