"""Plans that hold a takt, and the shortest that a plan holds."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from mmal_desktop.common.noise import NOISE
from mmal_desktop.line.defaults import as_searched
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import with_team
from mmal_desktop.problem.goals import DEVIATION
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.workers import copies_of, worker_times
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.laying_out import search_line
from mmal_desktop.staffing.placing import carried

TAKT_TOLERANCE = 0.0005
"""Where relief decides, a shortest takt is known to within this share."""
_FIRST_GROWTH = 0.03
"""Most plans hold a takt that is this share above their highest load."""


def has_own_takt(line: Line) -> bool:
    """Whether the takt is given, and does not just follow from the number of stations."""
    return line.takt.source != "efficiency"


def at_takt(line: Line, takt: float) -> Line:
    return replace(line, takt=Takt("typed", takt))


def for_relief(line: Line) -> Line:
    """The line to search for plans that hold. The same plans hold on it, and it ranks them by relief."""
    return line if line.goal == "relief" else replace(line, goal="relief", allowance=0.0, assumed=())


def seek(line: Line, settings: Settings, start: Iterable[Plan], stop: Stop) -> Front:
    """Search on relief, until a plan holds the takt."""
    for front in search_line(as_searched(for_relief(line), settings), settings, start, stop, aim="holding"):
        if front.with_few_moves.holds.any():
            break
    return front


def holding_plan(front: Front, line: Line) -> Plan | None:
    """Of the front's plans that hold: the one with fewest moves, then the most even, as a plan for this line."""
    plans = front.with_few_moves
    rows = np.flatnonzero(plans.holds)
    rows = rows[np.lexsort((plans.objectives[rows, DEVIATION], plans.moves[rows]))]
    return carried(plans[int(rows[0])], line) if len(rows) else None


def least_relief(front: Front) -> Plan:
    """Of a front for the goal of relief: of the plans that hold, or if none does of all."""
    plans = front.with_few_moves
    return (plans.take(np.flatnonzero(plans.holds)) if plans.holds.any() else plans).pick("utility")


def plan_of(front: Front) -> Plan:
    """Of a front for the goal of relief: the recommended one, or the closest where one might hold and none does."""
    is_near_miss = not (front.with_few_moves.holds.any() or front.instance.is_overloaded)
    return least_relief(front) if is_near_miss else front.recommended()


def longest_load(plan: Plan) -> float:
    """On an average unit, and for each copy of a station. The plan holds no shorter takt."""
    return float((plan.mean_loads / copies_of(plan.workers)).max())


def shortest_takt(plan: Plan, below: float = math.inf, has_time: Callable[[], bool] = lambda: True) -> float:
    """That the plan holds. Stations stay as many takts long, so a shorter takt means a faster belt.

    It saves the slow search where that would end above `below`, and gives infinity. Once it no longer `has_time`, it
    gives the shortest that it has found to be held.
    """
    line = with_lengths_in_takts(plan.line, plan.line.launch_interval)
    short = longest_load(plan)
    if line.instance.is_additive and not (short and (line.instance.allowance or line.instance.work_varies)):
        return max(short, _shortest_without_overflow(plan))
    if not short:
        return 0.0

    def is_held(takt: float) -> bool:
        # Its other figures, which are slow to work out, play no part in that.
        instance = with_team(at_takt(line, takt).instance, plan.routes, plan.instance.team)
        return replace(plan, instance=instance, known_relief=None).holds

    if short <= below and is_held(short):  # On a long line, the allowance mostly covers the few who are that full.
        return short
    if short > below or (below < math.inf and not is_held(below)):
        return math.inf
    enough, growth = min(below, (1 + _FIRST_GROWTH) * short), 2 * _FIRST_GROWTH
    while enough < below and not is_held(enough):
        short, enough, growth = enough, min(below, (1 + growth) * enough), 2 * growth
    while enough - short > TAKT_TOLERANCE * short and has_time():
        middle = (short + enough) / 2
        short, enough = (short, middle) if is_held(middle) else (middle, enough)
    return enough


def _shortest_without_overflow(plan: Plan) -> float:
    """Exact. A station of length λ takts keeps up if any k units in a row take at most k − 1 + λ takts, and a whole
    cycle at most a takt for each unit."""
    line, work = plan.line, worker_times(plan.instance, plan.workers)[:, plan.sequence]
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


def is_holding_sought(line: Line) -> bool:
    """Times that vary nearly always need some relief, and the goal of utility work allows none.

    The counts for such a line are then those for the goal of relief, and none of them leads the answer.
    """
    return line.goal == "relief" or not line.instance.times_vary
