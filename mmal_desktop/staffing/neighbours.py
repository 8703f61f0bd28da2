"""The plan that a number of workers would run. A plant switches between numbers, so plans should differ little."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.defaults import as_searched
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import adopt, with_worker_count
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import MARGIN
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Settings
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.answer import staffed_as
from mmal_desktop.staffing.budget import FIGURES_A_SEARCH, Budget
from mmal_desktop.staffing.laying_out import solve_line
from mmal_desktop.staffing.placing import carried, placed
from mmal_desktop.staffing.seeking import for_relief, plan_of
from mmal_desktop.timing.holding import allowed_relief

_NEARER_SHARE = 0.4
_MOST_STARTS = 4


def plan_to_run(line: Line, settings: Settings, known: Sequence[Plan], neighbour: Plan | None, stop: Stop) -> Plan:
    """The recommended one. Where none is found to hold the takt although one might, it is the closest.

    `known` has plans to start from, and `neighbour` is the one for a worker more or fewer. On a line that runs, all
    keep close to today's line, and so to each other. On another, the neighbour's stands in for today's.
    """
    budget, same = Budget(settings, stop), [plan for plan in known if plan.headcount == line.worker_count]
    is_free = not line.has_current_line and line.instance.is_additive and settings.algorithm == DEFAULT_ALGORITHM
    neighbour = neighbour if is_free and neighbour and neighbour.instance.is_additive else None
    start = [*filter(None, [neighbour]), *known[:_MOST_STARTS]]
    searched = as_searched(for_relief(line), settings)
    front = solve_line(searched, budget.next(1 - _NEARER_SHARE if neighbour else 1), start, stop)
    best = carried(plan_of(front), line)
    if not best.holds:
        return next((plan for plan in same if plan.holds), best)
    if neighbour and budget.has_time_for(best.instance, 2 * FIGURES_A_SEARCH):
        with suppress(InputError):  # The neighbour's plan is no line that could run.
            return _nearer(best, line, neighbour, budget) or best
    return best


def _nearer(best: Plan, line: Line, neighbour: Plan, budget: Budget) -> Plan | None:
    """The one with the fewest moves from the neighbour, of those that hold with hardly more relief than the best."""
    running = with_worker_count(adopt(staffed_as(for_relief(line), neighbour.line), neighbour), line.worker_count)
    settings = replace(budget.next(_NEARER_SHARE), max_moves=None)
    plans = solve_line(running, settings, [], budget.stop).with_few_moves
    # A further worker must bring most of what he or she can, or the neighbour's own plan would pass with one idle.
    at_stake = min(allowed_relief(line.instance), neighbour.relief if neighbour.headcount < best.headcount else np.inf)
    most = (1 + MARGIN) * best.relief + MARGIN * at_stake
    rows = np.flatnonzero(plans.holds & (plans.relief <= most))
    if not len(rows):
        return None
    found = plans[int(rows[np.lexsort((plans.relief[rows], plans.moves[rows]))[0]])]
    plan = placed(found, line) if line.stations_differ else rescored(found, line.instance)
    return plan if plan and plan.holds and not plan_breaks(plan) else None
