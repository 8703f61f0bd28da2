"""The shortest takt that a plan holds. A takt is held if repeating cycles never overflow.

Station lengths are kept in takts throughout: a shorter takt means a faster belt.
"""

from dataclasses import replace

import numpy as np

from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import NOISE
from mmal_desktop.model.pace import Takt
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.workers import worker_times


def at_takt(line: Line, takt: float) -> Line:
    return replace(line, takt=Takt("typed", takt))


def shortest_takt(plan: Plan) -> float:
    """Exact. A station of length λ takts keeps up if any k units in a row take at most k − 1 + λ takts, and a whole
    cycle at most a takt for each unit."""
    line, work = plan.line, worker_times(plan.line, plan.workers)[:, plan.sequence]
    lengths = line.station_spans[[worker.station for worker in plan.workers]] / line.launch_interval
    done = np.cumsum(np.hstack([np.zeros((len(work), 1)), work, work]), axis=1)
    launched = np.arange(done.shape[1])
    takt = float(max(work.mean(axis=1).max(), (work.max(axis=1) / lengths).max()))
    while True:  # Dinkelbach's method: the run of units that overflows most at this takt gives the next one to try.
        behind = done - launched * takt
        excess = behind[:, 1:] - np.minimum.accumulate(behind, axis=1)[:, :-1] - (lengths[:, None] - 1) * takt
        worker, last = np.unravel_index(excess.argmax(), excess.shape)
        first = behind[worker, : last + 1].argmin()
        needed = float((done[worker, last + 1] - done[worker, first]) / (last - first + lengths[worker]))
        if needed <= takt * (1 + NOISE / 100):
            return takt
        takt = needed
