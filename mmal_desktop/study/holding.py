"""Plans that hold a takt, and the shortest that a plan holds. A takt is held if repeating cycles never overflow."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mmal_desktop.analysis.objectives import repeating_overflow, rescored
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import FIGURE_NOISE, NOISE
from mmal_desktop.model.objectives import DEVIATION
from mmal_desktop.model.pace import Takt
from mmal_desktop.model.plan import Front, Plan
from mmal_desktop.model.settings import Settings
from mmal_desktop.model.workers import worker_times
from mmal_desktop.solver.search import search
from mmal_desktop.solver.stop import Stop


def has_own_takt(line: Line) -> bool:
    """Whether the takt is given, and does not just follow from the number of stations."""
    return line.takt.source != "efficiency"


def at_takt(line: Line, takt: float) -> Line:
    return replace(line, takt=Takt("typed", takt))


def at_standard_times(line: Line) -> Line:
    """On such a line, relief is the overflow when cycles repeat."""
    return replace(line, goal="relief", variation=0.0, tasks=tuple(task.without("deviation") for task in line.tasks))


def seek(line: Line, settings: Settings, start: Iterable[Plan], stop: Stop) -> Front:
    """Search on overflow when cycles repeat, until the front's first plan has none."""
    for front in search(at_standard_times(line), settings, start, stop):
        if repeating_overflow(front[0]) == 0:
            break
    return front


def holding_plan(front: Front, line: Line) -> Plan | None:
    """Of a front at standard times, the plan with fewest moves, then the most even, that holds the line's takt."""
    plans = front.with_few_moves
    rows = np.flatnonzero(plans.relief <= FIGURE_NOISE * line.launch_interval)
    rows = rows[np.lexsort((plans.objectives[rows, DEVIATION], plans.moves[rows]))]
    scored = (rescored(plan, line) for plan in map(plans.__getitem__, rows.tolist()))
    return next((plan for plan in scored if repeating_overflow(plan) == 0), None)


def shortest_takt(plan: Plan) -> float:
    """Exact. A station of length λ takts keeps up if any k units in a row take at most k − 1 + λ takts, and a whole
    cycle at most a takt for each unit. Stations stay as many takts long, so a shorter takt means a faster belt."""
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
