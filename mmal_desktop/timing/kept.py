"""What has been timed for a plan. It is shared with equal plans, also after an edit that changes no figure."""

from collections.abc import Hashable, Sequence
from functools import cached_property, lru_cache
from weakref import WeakValueDictionary

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.relief import Running
from mmal_desktop.timing.trace import Trace

_MOST_TRACES = 8
"""A trace holds every worker, so all the station sheets share a few."""
_MOST_LATELY = 4
"""So many outlast their plans. A plan that has been tried at a takt is often made again for it."""


class Kept:
    def __init__(self, instance: Instance, workers: Sequence[Worker], cycle: tuple[int, ...]) -> None:
        self._timing, self._cycle = timing_of(instance, workers), cycle
        self._traces: dict[tuple[int, bool], Trace] = {}
        self._spreads: dict[int, Floats] = {}

    @cached_property
    def repeating(self) -> Trace:
        return self._timing.repeating(self._cycle)

    @cached_property
    def running(self) -> Running:
        return self._timing.running(self._cycle)

    @cached_property
    def once(self) -> Trace:
        """One cycle from a standing start."""
        return self._timing.trace(self._cycle)

    def trace(self, units: int, *, from_rest: bool) -> Trace:
        """So many launches, from a standing start or on a line that has run for long."""
        if (found := self._traces.get((units, from_rest))) is None:
            if len(self._traces) >= _MOST_TRACES:
                self._traces.clear()
            first = None if from_rest else self.repeating.onward
            found = self._traces[units, from_rest] = self._timing.trace(np.resize(self._cycle, units).tolist(), first)
        return found

    def end_spread(self, worker: int) -> Floats:
        if worker not in self._spreads:
            self._spreads[worker] = self._timing.end_spread(self._cycle, worker)
        return self._spreads[worker]


_IN_USE = WeakValueDictionary[Hashable, Kept]()


def kept_for(instance: Instance, workers: Sequence[Worker], cycle: Sequence[int]) -> Kept:
    """It lasts as long as any plan holds it. The essence leaves out who stands where, which changes the times."""
    routes = tuple((worker.station, worker.seat, worker.tasks) for worker in workers)
    key = instance.essence, frozenset(instance.team.items()), routes, tuple(cycle)
    return _lately(_IN_USE.get(key) or _IN_USE.setdefault(key, Kept(instance, workers, tuple(cycle))))


@lru_cache(maxsize=_MOST_LATELY)
def _lately(kept: Kept) -> Kept:
    return kept
