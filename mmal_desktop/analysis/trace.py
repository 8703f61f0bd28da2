"""The workers' movements. Every chart, table and report reads them from here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan

NOISE = 1e-11
"""Times below this share of the takt are rounding noise."""


@dataclass(frozen=True, eq=False)
class Trace:
    """Arrays of stations × units. A position is the time since the unit entered the station."""

    sequence: Ints
    """The model of each unit."""
    start: Floats
    end: Floats
    """Where the work would end, which may be past the station's end."""
    idle: Floats
    """The wait before each unit."""
    overflow: Floats
    end_of_cycle: Floats
    """For each station, the offset that is left after the last unit."""
    idle_after: Floats
    """For each station, the wait after the last unit."""

    @property
    def utility_work(self) -> Floats:
        """For each station: equations 2 and 3."""
        return np.asarray(self.overflow.sum(axis=1) + self.end_of_cycle)


def station_times(line: Line, assignment: Sequence[int]) -> Floats:
    """Stations × models: the work on one unit."""
    times = np.zeros((len(line.stations), len(line.models)))
    np.add.at(times, np.array(assignment, dtype=int), line.times)
    return times


def trace(line: Line, plan: Plan, cycles: int = 1) -> Trace:
    """The plan run for some cycles with no reset between them, each worker starting at position 0."""
    return trace_launches(line, plan.assignment, plan.sequence * cycles)


def repeating_trace(line: Line, plan: Plan) -> Trace:
    """One cycle of a line that has run for long, so that each cycle starts where the last one ended."""
    work = station_times(line, plan.assignment)[:, plan.sequence].sum(axis=1)
    overloaded = work > line.launch_interval * len(plan.sequence) * (1 + NOISE)
    first = np.where(overloaded, np.maximum(0, line.station_spans - line.launch_interval), 0.0)
    settled = trace_launches(line, plan.assignment, plan.sequence, first).end_of_cycle
    return trace_launches(line, plan.assignment, plan.sequence, settled)


def trace_launches(line: Line, assignment: Sequence[int], models: Sequence[int], first: Floats | None = None) -> Trace:
    """Any run of launches, with the workers starting at `first`, or at 0."""
    sequence = np.array(models, dtype=int)
    work = station_times(line, assignment)[:, sequence]
    takt, spans = line.launch_interval, line.station_spans
    start = np.zeros((len(spans), len(sequence) + 1))
    start[:, 0] = 0.0 if first is None else first
    for unit in range(len(sequence)):
        start[:, unit + 1] = np.maximum(0, np.minimum(start[:, unit] + work[:, unit], spans) - takt)
    end = start[:, :-1] + work
    idle = np.zeros_like(start)
    idle[:, 1:] = takt - np.minimum(end, spans[:, None])

    def real(times: Floats) -> Floats:
        return np.where(times > NOISE * takt, times, 0.0)

    start, idle = real(start), real(idle)
    return Trace(sequence, start[:, :-1], end, idle[:, :-1], real(end - spans[:, None]), start[:, -1], idle[:, -1])
