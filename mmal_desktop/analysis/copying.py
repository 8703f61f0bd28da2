"""How many copies a station needs for a task that cannot keep the takt at one."""

import numpy as np

from mmal_desktop.analysis.steadiness import steadiest_sequence
from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.model.limits import MAX_COPIES
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import NOISE
from mmal_desktop.model.rules import allowed_places, task_groups
from mmal_desktop.model.trace import settled_starts
from mmal_desktop.model.workers import in_order


def least_times(line: Line) -> Floats:
    """Tasks × models: how long each task's group takes at one station at least, with the largest crew."""
    groups, times = np.array(task_groups(line)), line.times * (line.shares > 0)
    sums, chains, ends = np.zeros_like(times), np.zeros_like(times), times.copy()
    np.add.at(sums, groups, times)
    for task in in_order(range(len(times)), line.arcs) if groups.max() + 1 < len(times) else ():
        mates = [before for before in line.predecessors[task] if groups[before] == groups[task]]
        ends[task] += ends[mates].max(axis=0, initial=0.0)
    np.maximum.at(chains, groups, ends)
    return np.asarray(np.maximum(sums / max(line.crewing.most), chains)[groups])


def copies_needed(line: Line) -> Ints:
    """For each task, the fewest with which its group alone keeps up, in the steadiest launch order or a better one.

    It is 1 where no proof says that one station is too few.
    """
    times, takt = least_times(line), line.launch_interval
    lengths = line.station_spans
    spans = np.array(
        [lengths[allowed_places(line, task)].max() if task.allowed else lengths.max() for task in line.tasks]
    )
    # A crew can work on two units at once, so only the station's length limits a group's chain.
    means = times @ line.shares if max(line.crewing.most) == 1 else line.mean_times
    least = np.maximum(means / takt, times.max(axis=1) / spans) / (1 + NOISE / 2)
    copies = np.ceil(np.maximum(1, least)).clip(1, MAX_COPIES + 1).astype(np.int64)
    alone = (times if max(line.crewing.most) == 1 else line.times)[:, steadiest_sequence(line.cycle.counts)]
    for task in np.flatnonzero(alone.max(axis=1) > takt * copies).tolist():
        while (
            copies[task] > 1 and copies[task] <= MAX_COPIES and _overflows(alone[task], copies[task], spans[task], takt)
        ):
            copies[task] += 1
    return np.asarray(copies)


def _overflows(times: Floats, copies: int, span: float, takt: float) -> bool:
    work = times[(np.arange(copies)[:, None] + copies * np.arange(len(times))) % len(times)]
    starts = settled_starts(work, np.full(copies, copies * span), copies * takt)[:, :-1]
    return bool((starts + work).max() > copies * (span + takt * NOISE))
