"""The shortest takt that a plan holds, and that any plan could. A takt is held if repeating cycles never overflow.

Station lengths are kept in takts throughout: a shorter takt means a faster belt.
"""

import math
from dataclasses import replace

import numpy as np

from mmal_desktop.analysis.figures import is_single_model
from mmal_desktop.analysis.trace import station_times
from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.edits import measure_lengths
from mmal_desktop.model.line import Line
from mmal_desktop.model.pace import Takt
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.rules import task_groups

_FINEST_GRAIN = 1000
"""Task times count as round if they are whole thousandths."""


def is_measured_in_time(line: Line) -> bool:
    """Whether stations are a distance at a set belt speed, so that their length in takts depends on the takt."""
    return line.conveyor.measure == "distance" and line.conveyor.spacing is None


def with_lengths_in_takts(line: Line, takt: float) -> Line:
    """The line with each station as many takts long as it is at this takt."""
    return measure_lengths(line, "takts", line.conveyor.belt_speed * takt) if is_measured_in_time(line) else line


def at_takt(line: Line, takt: float) -> Line:
    return replace(line, takt=Takt("typed", takt))


def shortest_takt(plan: Plan) -> float:
    """Exact. A station of length λ takts keeps up if any k units in a row take at most k − 1 + λ takts, and a whole
    cycle at most a takt for each unit."""
    work, lengths = station_times(plan.line, plan.assignment)[:, plan.sequence], _lengths(plan.line)
    done = np.cumsum(np.hstack([np.zeros((len(work), 1)), work, work]), axis=1)
    launched = np.arange(done.shape[1])
    takt = float(max(work.mean(axis=1).max(), (work.max(axis=1) / lengths).max()))
    while True:  # Dinkelbach's method: the run of units that overflows most at this takt gives the next one to try.
        behind = done - launched * takt
        excess = behind[:, 1:] - np.minimum.accumulate(behind, axis=1)[:, :-1] - (lengths[:, None] - 1) * takt
        station, last = np.unravel_index(excess.argmax(), excess.shape)
        first = behind[station, : last + 1].argmin()
        needed = float((done[station, last + 1] - done[station, first]) / (last - first + lengths[station]))
        if needed <= takt * (1 + 1e-13):
            return takt
        takt = needed


def least_takt(line: Line) -> float:
    """No plan holds a shorter takt; precedences and the mix may call for a longer one."""
    times = np.zeros_like(line.times)
    np.add.at(times, task_groups(line), line.times * (np.array(line.cycle.counts) > 0))
    means, stations = np.sort(times @ np.array(line.cycle.counts) / line.cycle.units)[::-1], len(line.stations)
    # Of the k·J + 1 longest tasks, some station has k + 1.
    crowded = max(means[k * stations - k : k * stations + 1].sum() for k in range((len(means) - 1) // stations + 1))
    least = float(max(line.work_per_unit / stations, crowded, times.max() / _lengths(line).max()))
    step = grain(line)
    return math.ceil(least / step - 1e-9) * step if step else least


def grain(line: Line) -> float:
    """A time of which every plan's shortest takt is a multiple, or 0. One model with round times has one."""
    fine = line.task_work / line.cycle.units * _FINEST_GRAIN
    if not is_single_model(line) or _lengths(line).min() < 1 - 1e-12 or np.abs(fine - fine.round()).max() > 1e-6:
        return 0.0
    return math.gcd(*map(round, fine.tolist())) / _FINEST_GRAIN


def _lengths(line: Line) -> Floats:
    return line.station_spans / line.launch_interval
