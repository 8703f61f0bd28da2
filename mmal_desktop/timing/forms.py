"""How workers are timed: by the schedule, or by a quick form where that gives the same. Only `timing_of` chooses."""

import math
from collections.abc import Sequence

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import NOISE
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.workers import Worker, doers, worker_times
from mmal_desktop.timing.blocks import cures_left
from mmal_desktop.timing.drift import settled_starts, starts
from mmal_desktop.timing.relief import Loads, Running, end_spread, loads_of, relief_in_random_order, running
from mmal_desktop.timing.schedule import Crew, crews_of, repeating_trace, trace_of
from mmal_desktop.timing.trace import Trace, beyond_noise


class Timing:
    """For any workers. Launches are indexes into the instance's models."""

    def __init__(self, instance: Instance, workers: Sequence[Worker]) -> None:
        self.instance, self.workers = instance, workers

    def trace(self, launches: Sequence[int], first: Floats | None = None, following: Sequence[int] = ()) -> Trace:
        """At standard times. The workers start at 0, or as `first`, another trace's `onward`, leaves them.

        They end on their way to the `following` launches, or without any to the same again.
        """
        return trace_of(self._crews(), launches, first, following or launches)

    def repeating(self, cycle: Sequence[int]) -> Trace:
        """One cycle of a line that has run for long, so that each cycle starts where the last one ended."""
        return repeating_trace(self._crews(), cycle)

    def running(self, cycle: Sequence[int]) -> Running:
        """Relief in the long run, as times and units vary."""
        if self.instance.work_varies:
            return self._simulated(cycle)
        units = [crew.repeating(cycle) for crew in self._crews()]
        by_crew = [np.array([unit.overflow for unit in own]).T for own in units]
        overflow = beyond_noise(np.concatenate(by_crew), self.instance.launch_interval)
        return Running(overflow, (overflow > 0).mean(axis=1))

    def relief_in_random_order(self, cycle: Sequence[int]) -> Floats:
        """Each worker's, per unit, if each launch is drawn afresh from the cycle's."""
        return self._simulated(cycle, self.instance.shares).relief

    def end_spread(self, cycle: Sequence[int], worker: int) -> Floats:
        """The cycle's units × the two of `relief.SPREAD`: where the worker's work ends when times vary."""
        from mmal_desktop.timing.simulation import simulated_spread

        crew = self.crew_at(self.workers[worker].station)
        return simulated_spread(crew, crew.workers.index(self.workers[worker]), cycle)

    def first_overflow(self, cycle: Sequence[int], worker: int) -> int | None:
        """The cycle, from 1, in which a worker who needs relief first does so from rest. None if that is not known."""
        return None

    def crew_at(self, station: int) -> Crew:
        own = [worker for worker in self.workers if worker.station == station]
        return Crew(self.instance, own, cures_left(self.instance, self.workers))

    def _simulated(self, cycle: Sequence[int], shares: Floats | None = None) -> Running:
        from mmal_desktop.timing.simulation import simulated  # It loads numba, which few lines' figures need.

        return simulated(self._crews(), cycle, shares)

    def _crews(self) -> list[Crew]:
        return crews_of(self.instance, self.workers)


class AdditiveTiming(Timing):
    """For workers who never wait: all stations go side by side, and relief is solved for and not simulated."""

    def trace(self, launches: Sequence[int], first: Floats | None = None, following: Sequence[int] = ()) -> Trace:
        sequence, takt, spans = np.array(launches, dtype=int), self.instance.launch_interval, self._spans
        work = worker_times(self.instance, self.workers)[:, sequence]
        start = starts(work, spans, takt, np.zeros(len(spans)) if first is None else first[:, 0])
        end = start[:, :-1] + work
        idle = np.zeros_like(start)
        idle[:, 1:] = takt - np.minimum(end, spans[:, None])
        start, idle, overflow = (beyond_noise(times, takt) for times in (start, idle, end - spans[:, None]))
        moves = start[:, :-1], end, idle[:, :-1], overflow, start[:, -1], idle[:, -1]
        none = np.broadcast_to(0.0, end.shape)
        return Trace(sequence, self._stations, spans, *moves, none, np.empty((0, 5)), start[:, -1:], none, none)

    def repeating(self, cycle: Sequence[int]) -> Trace:
        work = worker_times(self.instance, self.workers)[:, cycle]
        return self.trace(cycle, settled_starts(work, self._spans, self.instance.launch_interval)[:, :1])

    def running(self, cycle: Sequence[int]) -> Running:
        return running(self._loads(cycle), self.instance.launch_interval)

    def relief_in_random_order(self, cycle: Sequence[int]) -> Floats:
        return relief_in_random_order(self._loads(cycle), self.instance.shares, self.instance.launch_interval)

    def end_spread(self, cycle: Sequence[int], worker: int) -> Floats:
        return end_spread(self._loads(cycle), worker, self.instance.launch_interval)

    def first_overflow(self, cycle: Sequence[int], worker: int) -> int:
        takt, units, two = self.instance.launch_interval, len(cycle), self.trace([*cycle, *cycle])
        if two.overflow[worker, :units].any():
            return 1
        drift = (self.instance.mean_times[list(self.workers[worker].tasks)].sum() - takt) * units
        if drift <= NOISE * takt * units:
            return 2
        # From the second cycle on, an overloaded worker never waits until the first overflow, so each cycle
        # repeats the second, further along by the drift.
        room = two.spans[worker] + NOISE * takt - two.end[worker, units:].max()
        return 2 + max(0, math.floor(room / drift) + 1)

    @property
    def _stations(self) -> Ints:
        return np.array([worker.station for worker in self.workers])

    @property
    def _spans(self) -> Floats:
        return self.instance.station_spans[self._stations]

    def _loads(self, cycle: Sequence[int]) -> Loads:
        return loads_of(self.instance, doers(self.workers)[None], np.array([cycle]), self._spans)


def timing_of(instance: Instance, workers: Sequence[Worker]) -> Timing:
    return (AdditiveTiming if instance.is_additive else Timing)(instance, workers)
