"""The workers' movements. Every chart, table and report reads them from here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import NOISE
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.workers import Worker, doers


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


def worker_times(line: Line, workers: Sequence[Worker]) -> Floats:
    """Workers × models: the work on one unit."""
    times = np.zeros((len(workers), len(line.models)))
    np.add.at(times, doers(workers), line.times)
    return times


def trace(line: Line, plan: Plan, cycles: int = 1) -> Trace:
    """The plan run for some cycles with no reset between them, each worker starting at position 0."""
    return trace_launches(line, plan.workers, plan.sequence * cycles)


def repeating_trace(line: Line, plan: Plan) -> Trace:
    """One cycle of a line that has run for long, so that each cycle starts where the last one ended."""
    work = worker_times(line, plan.workers)[:, plan.sequence].sum(axis=1)
    overloaded = work > line.launch_interval * len(plan.sequence) * (1 + NOISE)
    # A worker who cannot keep up ends every cycle at the station's end, and any other settles within one cycle.
    settled = trace_launches(line, plan.workers, plan.sequence, np.where(overloaded, np.inf, 0.0)).end_of_cycle
    return trace_launches(line, plan.workers, plan.sequence, settled)


def trace_launches(line: Line, workers: Sequence[Worker], models: Sequence[int], first: Floats | None = None) -> Trace:
    """Any run of launches. The workers start at 0, or as near to `first` as their stations let them."""
    sequence, stations = np.array(models, dtype=int), np.array([worker.station for worker in workers])
    work = worker_times(line, workers)[:, sequence]
    takt, spans = line.launch_interval, line.station_spans[stations]
    start = np.zeros((len(spans), len(sequence) + 1))
    start[:, 0] = 0.0 if first is None else np.minimum(first, np.maximum(0, spans - takt))
    for unit in range(len(sequence)):
        start[:, unit + 1] = np.maximum(0, np.minimum(start[:, unit] + work[:, unit], spans) - takt)
    end = start[:, :-1] + work
    idle = np.zeros_like(start)
    idle[:, 1:] = takt - np.minimum(end, spans[:, None])

    def real(times: Floats) -> Floats:
        return np.where(times > NOISE * takt, times, 0.0)

    start, idle, overflow = real(start), real(idle), real(end - spans[:, None])
    return Trace(sequence, stations, spans, start[:, :-1], end, idle[:, :-1], overflow, start[:, -1], idle[:, -1])
