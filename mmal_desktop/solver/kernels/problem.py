"""The arrays that kernels read. Tasks are numbered in an order that keeps the precedences."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmal_desktop.common.arrays import Floats, Ints


class Problem(NamedTuple):
    times: Floats
    """Rows × tasks, which add up to a station's: each launched model's times, then if they vary its variances."""
    work: Floats
    """Each task's work in one cycle."""
    counts: Ints
    units: int
    launch_weights: Floats
    """What a lead of 1 / units counts for in part usage, after each launch."""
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
    """Whether the goal is relief, and not utility work."""
    varies: bool
    """Whether it is relief with times that vary, which the kernels only estimate."""
    settling: int
    """How many launches that estimate runs before it counts a cycle. It is 0 if no worker has room to drift."""


class Scarcity(NamedTuple):
    """Limits on the sums of columns for a worker, and on the stations that have a tool."""

    amounts: Floats
    """Rows × tasks. First a row for each limit, in shares of it; then for each tool, 1 where a task needs it."""
    limits: int
    stations: Ints
    """For each row of a tool, how many may have it."""
    tools: Ints
    """For each task, the rows of its tools as bits."""


class Rules(NamedTuple):
    """What the default search must keep, beside the precedences."""

    allowed: NDArray[np.bool_]
    """Tasks × stations."""
    earliest: Ints
    """Each task's first station that its own and its predecessors' allowed stations leave it."""
    latest: Ints
    apart_start: Ints
    apart: Ints
    moves: Ints
    """Tasks × stations: how many of the line's tasks move if this one is put there."""
    leader_start: Ints
    leaders: Ints
    """For each task, the related ones that come directly before it today."""
    follower_start: Ints
    followers: Ints
    max_moves: int
    counts_moves: bool
    binding: bool
    """Whether there is anything here to check or to count."""
    scarcity: Scarcity
