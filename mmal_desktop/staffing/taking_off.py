"""Takes a worker off today's line with few moves."""

import math
from collections.abc import Sequence
from dataclasses import replace

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.layouts import laid_out, todays_layout
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_worker_count, with_workers_that_fit
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.staffing.answer import TakeOff
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.laying_out import solve_line
from mmal_desktop.staffing.placing import carried
from mmal_desktop.staffing.seeking import for_relief, holding_plan

_CARRYING_SHARE, _FIGURES_A_START = 0.5, 2
"""Of a try's time, the most for taking plans over from one search to the next; and what each of them costs."""


def with_todays_stations(line: Line) -> Line:
    """Laid out as it is today. A station that has been closed since stays so."""
    today = as_staffed(line)
    assert today is not None
    busy = set(today.line.station_index) & set(line.station_index) or set(line.station_index)
    return with_workers_that_fit(laid_out(replace(line, workers=today.headcount), todays_layout(line, busy)))


def fewest_moves(
    today: Line, count: int, start: Sequence[Plan], budget: Budget, share: float, most: int | None
) -> Plan | None:
    """The plan for so many workers with the fewest moves, up to `most`, that a search finds to hold the takt.

    `today` is as `with_todays_stations` gives it.
    """
    line, start = with_worker_count(today, count), [*start, *filter(None, [todays_plan(today.instance)])]

    def searched(version: Line, start: Sequence[Plan]) -> Front:
        own = budget.useful(share / 2 if line.instance.work_varies else share, version.instance)
        settings = replace(budget.next(own), max_moves=most)
        return solve_line(version, settings, start, budget.stop, "moves")

    # Standard times are quick to search, and work that varies only adds relief.
    try:
        steady = searched(replace(at_standard_times(line), allowance=line.instance.allowance), start)
        plan = holding_plan(steady, line)
        if plan is None or plan.holds:
            return plan
        curve = steady.for_few_moves[::-1]
        most_carried = max(1.0, budget.figures_in(share * _CARRYING_SHARE, line.instance) / _FIGURES_A_START)
        start = [*(carried(own, line) for own in curve[:: max(1, math.ceil(len(curve) / most_carried))]), *start]
        return holding_plan(searched(for_relief(line), start), line)
    except InputError:  # No plan keeps the rules, or the limit.
        return None


def take_off(today: Line, known: Plan, budget: Budget, share: float) -> TakeOff:
    """`known` holds the takt, and is started from if it has fewer workers."""
    count = today.worker_count
    plan = fewest_moves(today, count - 1, [known] if known.headcount < count else [], budget, share, None)
    if plan is None or len(plan.line.stations) >= len(today.stations):
        return TakeOff(count, plan)
    kept = {station.key for station in plan.line.stations}
    return TakeOff(count, plan, next(today.plant.station_index[s.key] + 1 for s in today.stations if s.key not in kept))
