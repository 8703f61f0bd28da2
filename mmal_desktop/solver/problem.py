"""The arrays that kernels read. Tasks are numbered in an order that keeps the precedences."""

from typing import NamedTuple

from mmal_desktop.model.arrays import Floats, Ints


class Problem(NamedTuple):
    times: Floats
    """Tasks × the models that the cycle holds."""
    work: Floats
    """Each task's work in one cycle."""
    counts: Ints
    units: int
    predecessor_start: Ints
    """Task i's direct predecessors are `predecessors[predecessor_start[i]:predecessor_start[i + 1]]`."""
    predecessors: Ints
    successor_start: Ints
    successors: Ints
    takt: float
    spans: Floats
    """Each station's length, as a time."""
    mean_load: float
    noise: float
    """Times that differ by less are equal."""
    repeating: bool
    """Whether overflow when cycles repeat stands in for utility work."""


USAGE_NOISE = 1e-9
