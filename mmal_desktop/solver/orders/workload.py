"""The work that each unit brings each worker, in whole numbers, for the stations at which it can overflow."""

import math

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.orders.relief import areas_of, shortest_call
from mmal_desktop.solver.orders.kernels.records import Calls, Crews, Longs, Workers
from mmal_desktop.timing.schedule import Crew

_LONGEST = 1e8
"""The longest station, in the kernels' whole numbers. Three such fit in 32 bits."""


class Workload:
    """Arrays have a row for each unit, and a last one for an empty place."""

    def __init__(self, loaded: LoadedLine | None, orders: OrderList) -> None:
        units = len(orders.units)
        self.variants = loaded.variants if loaded else np.zeros(units, dtype=np.int64)
        crews = [crew for crew in loaded.crews if crew.may_overflow or crew.span < crew.takt] if loaded else []
        longest = max((crew.takt + crew.room for crew in crews), default=1.0)
        # With a power of ten, times as people write them stay exact.
        self._scale = 10.0 ** math.floor(math.log10(_LONGEST / longest))
        self.may_overflow = any(self._whole(crew.takt + crew.room) > self._whole(crew.takt) for crew in crews)
        """Where no one can drift, the sequence changes only when the calls fall."""
        alone = [crew for crew in crews if crew.is_additive]
        # A station that is shorter than the takt has no room, and its length takes the takt's place.
        paces = [(crew, min(crew.takt, crew.span)) for crew in alone]
        self._room = np.array([self._whole(crew.span) - self._whole(pace) for crew, pace in paces], dtype=np.int32)
        extra = np.array([_times(crew).sum(axis=0)[self.variants] - pace for crew, pace in paces]).reshape(-1, units)
        # What is past the room overflows in any sequence.
        extra = np.rint(extra.T * self._scale)
        beyond, extra = np.clip(extra - self._room, 0, _LONGEST), np.clip(extra, -self._room, self._room)
        self._extra = np.ascontiguousarray(np.vstack([extra, -self._room]), dtype=np.int32)
        scheduled = [crew for crew in crews if not crew.is_additive]
        self._crews, self.is_scheduled = self._packed(scheduled), bool(scheduled)
        self.may_call = bool(crews)
        beyond = np.ascontiguousarray(np.pad(beyond, ((0, 1), (0, 0))), dtype=np.int32)
        lags, areas, shortest, takt = _longs([]), _longs([]), 0.0, 0.0
        if loaded:
            starts = [*self._crews.stations[:, 0], len(self._crews.busy)]
            own = [loaded.workers.index(crew.workers[0]) for crew in (*alone, *scheduled)]
            columns = _longs(own).repeat(_longs([1] * len(alone) + np.diff(starts).tolist()))
            lags, areas = _longs(loaded.call_lags[columns]), _longs(areas_of(orders, loaded).of_worker[columns])
            shortest, takt = shortest_call(orders, loaded), loaded.instance.launch_interval
        limits = max(1, self._whole(shortest)), max(1, self._whole(takt))
        self._calls = Calls(beyond, lags, areas, beyond, beyond, lags, *limits)
        excess = self._extra[self._extra > 0]
        self.typical = float(excess.mean()) if len(excess) else 0.1 * longest * self._scale
        """The work by which a heavy unit passes the takt."""

    def _whole(self, time: float) -> int:
        return round(min(time * self._scale, _LONGEST))

    def least_overflow(self, units: Ints) -> int:
        """What the workers alone cannot do in the time of these units."""
        return int(np.maximum(0, self._extra[units].sum(axis=0, dtype=np.int64) - self._room).sum())

    def at_rest(self, places: int, *, counts_calls: bool) -> tuple[Workers, Crews]:
        """Arrays of their own for one search, on a track of so many places."""
        drift, crews = np.zeros((places + 1, len(self._room)), dtype=np.int32), self._crews
        lag, area = self._calls.lag if counts_calls else _longs([]), self._calls.area
        made = np.zeros((places // 2, len(lag)), dtype=np.int32)
        load = np.zeros((area.max(initial=0) + 1, places // 2 + lag.max(initial=0)), dtype=np.int32)
        calls = self._calls._replace(lag=lag, made=made, load=load, pairs=_longs([0]))
        overflow = np.zeros(places // 2, dtype=np.int64)
        workers = Workers(self._extra, self._room, drift, overflow, drift[0].copy(), calls)
        free = np.zeros((places // 2, len(crews.busy)), dtype=np.int64)
        return workers, crews._replace(
            free=free, ends=crews.ends.copy(), busy=crews.busy.copy(), relief=crews.busy.copy()
        )

    def _packed(self, crews: list[Crew]) -> Crews:
        """Variants that have the same times at a station share a pattern there. Pattern 0 has no work."""
        pattern = np.zeros((len(self.variants) + 1, len(crews)), dtype=np.int32)
        stations, patterns, blocks, uses, awaited, top = [], [0, 0], [], list[tuple[int, int]](), list[int](), 0
        stances = [np.zeros((1, 2, max((len(crew.rest) for crew in crews), default=0)), np.int64)]
        return_tables = [crew.return_table for crew in crews]
        # A worker who has ended nowhere has the first row, so that is as wide as any.
        returns = [0] * (1 + max((int(table.starts.max()) for table in return_tables), default=0))
        for column, (crew, table) in enumerate(zip(crews, return_tables, strict=True)):
            size = len(crew.rest)
            pace = map(self._whole, (crew.takt, crew.span, table.times.max()))
            stations.append((top, top + size, crew.copies, *pace))
            numbers: dict[bytes, int] = {}
            kinds = _longs([numbers.setdefault(own.tobytes(), len(numbers)) for own in _times(crew).T.copy()])
            examples = np.unique(kinds, return_index=True)[1]
            pattern[:-1, column] = len(patterns) - 1 + kinds[self.variants]
            for variant in examples.tolist():
                for block in crew.blocks(variant):
                    lists = len(uses), len(uses) + len(block.uses), len(awaited), len(awaited) + len(block.after)
                    doers = 0 if block.kind == "swap" else len(block.workers)
                    blocks.append((self._whole(block.time), doers, *lists, doers if block.kind == "work" else 0))
                    uses += [(top + use.who, self._whole(sum(use.gap))) for use in block.uses]
                    awaited += block.after
                patterns.append(len(blocks))
            own = np.stack([table.ends[examples] + len(returns), table.starts[examples]], axis=1)
            stances.append(np.pad(own, ((0, 0), (0, 0), (0, stances[0].shape[2] - own.shape[2]))))
            returns += map(self._whole, table.times.tolist())
            top += size * (2 if stations[-1][-1] else 1)
        scratch = (
            _longs([]).reshape(0, 0),
            _longs([0] * int(np.diff(patterns).max())),
            _longs([0] * top),
            _longs([0] * top),
        )
        memory = max((crew.copies for crew in crews), default=1)
        tables = _longs(stations).reshape(-1, 6), pattern, _longs(patterns), _longs(blocks).reshape(-1, 7)
        ways = np.concatenate(stances), _longs(returns)
        return Crews(*tables, _longs(uses).reshape(-1, 2), _longs(awaited), *ways, *scratch, memory)


def _times(crew: Crew) -> Floats:
    """The station's tasks × variants."""
    return crew.instance.times[crew.tasks]


def _longs(values: object) -> Longs:
    return np.array(values, dtype=np.int64)
