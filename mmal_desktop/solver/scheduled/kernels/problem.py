"""The arrays that the kernels for crews read. Tasks keep the line's own numbers."""

import math
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints, Singles
from mmal_desktop.kernels.packs import LANES
from mmal_desktop.problem.between import Gaps
from mmal_desktop.problem.instance import Instance
from mmal_desktop.solver.kernels.problem import Scarcity

STATION, SEAT, RANK = range(3)
"""The rows of a plan's layout, with a column for each task. A station's tasks are ranked from 0, in an order that has
each after all that it waits for. Each worker's order follows from that."""
TEAM = RANK + 1
"""With people, further rows from here on have each one's post after the other's: 1 + station × seats + seat, or 0."""
PARTNER_SHIFT = 8
"""For a task for two, the row SEAT also has the partner's seat, as a bit that is shifted by so much."""
ORDER, LEADER, FOLLOWER, PAIR = range(2, 6)
"""Further rows of today's: a task's place in today's order, and the related tasks before and after it, or -1. A task
for two has no SEAT there, but both as the bits of PAIR."""
NOWHERE = -2
"""Today's station or seat of a task that has none. A closed station is -1."""


class Lists(NamedTuple):
    """Task i's list is `members[start[i]:start[i + 1]]`."""

    start: Ints
    members: Ints


class Further(NamedTuple):
    """Machines, cures, tasks for two, the time between tasks, and people."""

    is_none: bool
    has_gaps: bool
    has_pairs: bool
    has_own_mean: bool
    """Whether all work together depends on the plan."""
    slowness: Floats
    """As the instance's, with no rows on a line without people."""
    machine_times: Floats
    swaps: Flags
    cure_times: Floats
    is_for_two: Flags
    """These four are for each task."""
    curing: Ints
    """The tasks that cure."""
    awaiting: Lists
    """The successors that wait for a task's machine and cure."""
    is_overlapped: Flags
    """For each entry of `before`, whether only the workers' part is waited for."""
    gaps: Gaps
    todays_between: float
    """In a cycle."""
    longest_return: float
    longest_beyond: float
    """No way back is longer than the first. No worker or machine is busy past a station's end for over the second."""
    tracks: int
    """What the estimate of relief follows beside the workers: 1 for what may be cut off, and 2 for a machine too."""
    forbids_cuts: bool
    """Whether a plan breaks a rule if a machine's or a cure's time is cut off."""


class CrewProblem(NamedTuple):
    times: Floats
    """Launched models × tasks."""
    work: Floats
    """Each task's work in one cycle."""
    packed_times: Singles
    """Tasks × the mean and the variance × models, in takts, and padded to whole packs."""
    packed_counts: Singles
    is_optional: Flags
    """Whether some model does without the task."""
    counts: Ints
    units: int
    launch_weights: Floats
    before: Lists
    after: Lists
    takt: float
    spans: Floats
    """For each station, as if it had no copies."""
    copies: Ints
    least: Ints
    most: Ints
    seats: int
    workers: int
    mean_load: float
    noise: float
    repeating: bool
    varies: bool
    settling: int
    """These three are as in `Problem`."""
    allowed: Ints
    """Tasks × stations: the seats from which it may be done there, as bits."""
    groups: Ints
    """Tasks with the same number share a station."""
    apart: Lists
    today: Ints
    """The rows STATION, SEAT, ORDER, LEADER, FOLLOWER and PAIR."""
    max_moves: int
    counts_moves: bool
    scarcity: Scarcity
    further: Further


def task_arrays(instance: Instance, variances: Floats, models: Ints) -> tuple[Floats, Floats, Singles, Singles, Flags]:
    """The first fields of a `CrewProblem`: all that says how long a task takes on the launched models."""
    times, takt, padding = instance.times[:, models], instance.launch_interval, (0, -len(models) % LANES)
    packed = np.pad(np.stack([times / takt, variances[:, models] / takt**2], axis=1), ((0, 0), (0, 0), padding))
    counts = np.pad(np.array(instance.cycle.counts, dtype=np.float32)[models], padding)
    return (
        times.T.copy(),
        instance.task_work.copy(),
        packed.astype(np.float32, order="C"),
        counts,
        (times == 0).any(axis=1),
    )


def todays_rows(instance: Instance) -> Ints:
    rows = np.full((PAIR + 1, len(instance.tasks)), -1, dtype=np.int64)
    for row, own in (STATION, instance.current_places), (SEAT, instance.current_seats):
        rows[row] = [NOWHERE if at is None else at for at in own]
    rows[ORDER] = instance.todays_ranks
    for leader, follower in instance.related:
        rows[FOLLOWER, leader], rows[LEADER, follower] = follower, leader
    for task, partner in zip(instance.pairs, instance.current_hands[len(instance.tasks) :], strict=True):
        seats = [seat for seat in (instance.current_hands[task], partner) if seat is not None]
        rows[SEAT, task], rows[PAIR, task] = NOWHERE, sum({1 << (PARTNER_SHIFT if at < 0 else at) for at in seats})
    return rows


def plan_rows(problem: CrewProblem) -> int:
    return TEAM + math.ceil(len(problem.further.slowness) / len(problem.work))
