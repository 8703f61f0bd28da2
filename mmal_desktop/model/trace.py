"""The workers' movements at standard times. Every chart, table and report reads them from here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import NOISE
from mmal_desktop.model.workers import Worker, worker_times


@dataclass(frozen=True, eq=False)
class Trace:
    """Arrays of workers × units. A position is the time since the unit entered the station."""

    sequence: Ints
    """The model of each unit."""
    stations: Ints
    """For each worker, the station's place along the line."""
    spans: Floats
    """For each worker, how long a unit stays within reach."""
    start: Floats
    end: Floats
    """Where the work would end, which may be past the station's end."""
    idle: Floats
    """The wait before each unit."""
    overflow: Floats
    end_of_cycle: Floats
    """For each worker, the offset that is left after the last unit."""
    idle_after: Floats
    """For each worker, the wait after the last unit."""

    @property
    def utility_work(self) -> Floats:
        """For each worker: equations 2 and 3."""
        return np.asarray(self.overflow.sum(axis=1) + self.end_of_cycle)

    @property
    def room(self) -> Floats:
        """For each worker, from the furthest point that the work reaches to the station's end. Below 0 past it."""
        return np.asarray(self.spans - self.end.max(axis=1))


def trace_launches(line: Line, workers: Sequence[Worker], models: Sequence[int], first: Floats | None = None) -> Trace:
    """Any run of launches. The workers start at 0, or at `first`."""
    sequence, stations = np.array(models, dtype=int), np.array([worker.station for worker in workers])
    work = worker_times(line, workers)[:, sequence]
    takt, spans = line.launch_interval, line.station_spans[stations]
    start = _starts(work, spans, takt, np.zeros(len(spans)) if first is None else first)
    end = start[:, :-1] + work
    idle = np.zeros_like(start)
    idle[:, 1:] = takt - np.minimum(end, spans[:, None])
    start, idle, overflow = (beyond_noise(times, takt) for times in (start, idle, end - spans[:, None]))
    return Trace(sequence, stations, spans, start[:, :-1], end, idle[:, :-1], overflow, start[:, -1], idle[:, -1])


def trace_repeating(line: Line, workers: Sequence[Worker], models: Sequence[int]) -> Trace:
    """One cycle of a line that has run for long, so that each cycle starts where the last one ended."""
    work, spans = worker_times(line, workers)[:, models], line.station_spans[[worker.station for worker in workers]]
    return trace_launches(line, workers, models, settled_starts(work, spans, line.launch_interval)[:, 0])


def utility_work(work: Floats, spans: Floats, takt: float) -> Floats:
    """For work as workers × units, each worker's `Trace.utility_work`."""
    start = _starts(work, spans, takt, np.zeros(len(spans)))
    overflow = beyond_noise(start[:, :-1] + work - spans[:, None], takt)
    return np.asarray(overflow.sum(axis=1) + beyond_noise(start[:, -1], takt))


def settled_starts(work: Floats, spans: Floats, takt: float) -> Floats:
    """For work as workers × units that repeats for ever: where each unit is started, and the one after the last."""
    # A worker who cannot keep up ends every cycle at the station's end, and any other settles within one cycle.
    overloaded = work.sum(axis=1) > takt * work.shape[1] * (1 + NOISE)
    first = _starts(work, spans, takt, overloaded * np.maximum(0, spans - takt))[:, -1]
    return _starts(work, spans, takt, beyond_noise(first, takt))


def beyond_noise(times: Floats, takt: float) -> Floats:
    return np.where(times > NOISE * takt, times, 0.0)


def _starts(work: Floats, spans: Floats, takt: float, first: Floats) -> Floats:
    start = np.empty((len(spans), work.shape[1] + 1))
    start[:, 0] = first
    for unit in range(work.shape[1]):
        start[:, unit + 1] = np.maximum(0, np.minimum(start[:, unit] + work[:, unit], spans) - takt)
    return start
