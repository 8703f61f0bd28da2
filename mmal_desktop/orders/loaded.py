"""The line that a list of orders is run on."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.orders.clock import Clock
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker
from mmal_desktop.timing.schedule import Crew, crews_of, trace_of
from mmal_desktop.timing.trace import Trace, beyond_noise

if TYPE_CHECKING:
    from mmal_desktop.orders.kernels.passes import Pass
    from mmal_desktop.timing.kernels.runs import Blocks

_INSTANT = 1e-4
"""In takts."""
_MOST_KNOWN = 3
"""The sequence as given, the one on show, and the one before an edit."""


class Timed(NamedTuple):
    """A run of launches at standard times."""

    relief: Floats
    """Workers × units: the work that does not fit in the station."""
    cut_off: Floats
    """The same for machines and cures, which no relief worker can take."""
    frees: Sequence[Floats]
    """For each crew, units × its workers and machines: when each is free for the unit."""


@dataclass(frozen=True, eq=False)
class LoadedLine:
    instance: Instance
    """Its models are the variants that are ordered."""
    workers: tuple[Worker, ...]
    variants: Ints
    """For each of the list's units, an index into those."""
    models: Mapping[str, int]
    """For each of the list's models, its index on the line that the user made."""
    clock: Clock | None = None
    second: float = 1.0
    """In the line's time unit, or 1 if it has none."""
    _known: dict[bytes, Timed] = field(default_factory=dict, repr=False)

    def starting_at(self, time: datetime.time | None) -> "LoadedLine":
        return replace(self, clock=self.clock and self.clock.starting_at(time))

    @cached_property
    def crews(self) -> list[Crew]:
        return crews_of(self.instance, self.workers)

    @cached_property
    def crew_of(self) -> Ints:
        """For each worker."""
        return np.repeat(np.arange(len(self.crews)), [len(crew.workers) for crew in self.crews])

    @cached_property
    def entries(self) -> Ints:
        """For each station, and for the line's end: the takts after its launch at which a unit gets there."""
        places = zip(self.instance.stations, self.instance.crewing.copies, strict=True)
        return np.cumsum([0, *(copies + len(place.covers) for place, copies in places)], dtype=np.int64)

    def finishes(self, count: int, date: datetime.date) -> Floats:
        """When so many units leave the line, in seconds from the date's start. That may be as the week's work ends."""
        assert self.clock
        seconds = self.clock.seconds(np.arange(count) + self.entries[-1] - _INSTANT)
        return np.round(self.clock.on_calendar(date, seconds))

    @cached_property
    def exits(self) -> Floats:
        """For each worker, the takts after its launch at which a unit is out of reach."""
        spans = np.array([crew.span for crew in self.crews])[self.crew_of] / self.instance.launch_interval
        return np.asarray(self.entries[[worker.station for worker in self.workers]] + spans)

    @cached_property
    def call_lags(self) -> Ints:
        """For each worker, the takt after a launch in which relief on that unit must end."""
        return np.ceil(self.exits - FIGURE_NOISE).astype(np.int64) - 1

    @cached_property
    def work(self) -> Floats:
        """Workers × variants, with the time between the tasks on one unit."""
        within = [own.within.sum(axis=1)[own.by_model] for crew in self.crews for own in crew.rounds]
        return np.asarray(self.task_work + within) if within else self.task_work

    @cached_property
    def task_work(self) -> Floats:
        """Without it."""
        return np.array([self.instance.times[list(worker.tasks)].sum(axis=0) for worker in self.workers])

    @cached_property
    def _blocks(self) -> "list[Blocks]":
        from mmal_desktop.timing.kernels.runs import blocks_of  # It loads numba, which reading a list does not need.

        return list(map(blocks_of, self.crews))

    def passed(
        self, crew: int, launches: Ints, runs: int = 1, shortest: float = 0.0, seed: int | None = None
    ) -> "Pass":
        """One crew's work on these variants, from rest. With a seed, its times vary."""
        from mmal_desktop.kernels.random_numbers import stream
        from mmal_desktop.orders.kernels.passes import Pass, pass_through

        own, blocks, count = self.crews[crew], self._blocks[crew], len(launches)
        workers, size, most_blocks = len(own.workers), len(own.rest), int(np.diff(blocks.first).max())
        free, ends, over = (np.zeros((*rows, runs)) for rows in ((own.copies, size), (most_blocks,), (workers,)))
        relief, cut_off, calls, called = (np.zeros((workers, count)) for _ in range(4))
        load, frees = np.zeros((count, runs), dtype=np.int64), np.zeros((count, size))
        found = Pass(relief, cut_off, calls, called, load, frees, free, ends, over)
        pass_through(blocks, launches, found, shortest / own.takt, seed is not None, stream(crew, seed or 0))
        return found

    def timed(self, launches: Ints) -> Timed:
        """Most edits leave the sequence as it is, so the last few are kept."""
        key = launches.tobytes()
        if (found := self._known.pop(key, None)) is None:
            passes = [(self.passed(index, launches), crew.takt) for index, crew in enumerate(self.crews)]
            relief = np.vstack([own.relief * takt for own, takt in passes])
            cut_off = np.vstack([beyond_noise(own.cut_off, 1.0) * takt for own, takt in passes])
            found = Timed(relief, cut_off, [own.frees * takt for own, takt in passes])
        self._known[key] = found
        for old in list(self._known)[:-_MOST_KNOWN]:
            self._known.pop(old, None)
        return found

    def trace(self, crew: int, launches: Ints, timed: Timed, units: range) -> Trace:
        """One crew's movements on some of the launches, to be drawn."""
        own, frees = self.crews[crew], timed.frees[crew]
        first = frees.take(range(units.start, units.start + own.copies), axis=0, mode="clip").T
        models = launches[units.start : units.stop].tolist()
        return trace_of([own], models, first, launches[units.stop :][: own.copies].tolist() or models[-1:])
