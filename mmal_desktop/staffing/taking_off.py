"""Takes a worker off today's line with few moves. Which station closes matters most, so several are tried."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.faults import faults, sound_instance
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import close_station, highest_station, with_workers_that_fit
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored, score
from mmal_desktop.problem.bounds import least_stations
from mmal_desktop.solver.search import solve
from mmal_desktop.staffing.answer import TakeOff
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.seeking import for_relief, holding_plan, seek

_TRIED, _TRIED_AGAIN = 16, 3
"""Stations: those with the fewest tasks get half of the time, and the best of them the other half."""


def with_todays_stations(line: Line) -> Line:
    """Those that have no task today are closed. One that is closed already stays so."""
    line = line.with_station_count(min(MAX_STATIONS, max(1, highest_station(line))))
    today = as_staffed(line)
    assert today is not None
    busy = tuple(station for station in line.stations if station.key in today.line.station_index) or line.stations
    idle = tuple(station for station in line.stations if station not in busy)
    line = replace(line, stations=busy, closed_stations=line.closed_stations + idle, workers=today.headcount)
    return with_workers_that_fit(line)


def fewest_moves(line: Line, start: Sequence[Plan], budget: Budget, share: float, most: int | None) -> Plan | None:
    """The plan with the fewest moves, up to `most`, that a search finds to hold the takt."""

    def searched(version: Line, start: Sequence[Plan]) -> Front:
        settings = replace(budget.next(share / 2 if line.instance.work_varies else share), max_moves=most)
        return solve(sound_instance(version), settings, start, budget.stop)

    # Standard times are quick to search, and work that varies only adds relief.
    try:
        steady = searched(replace(at_standard_times(line), allowance=line.instance.allowance), start)
        plan = holding_plan(steady, line)
        if plan is None or plan.holds:
            return plan
        start = [*start, *(rescored(own, line.instance) for own in steady.for_few_moves)]
        return holding_plan(searched(for_relief(line), start), line)
    except InputError:  # No plan keeps the rules, or the limit.
        return None


def take_off(line: Line, known: Plan, budget: Budget, share: float, most: int | None = None) -> TakeOff:
    """Closes one of the line's stations, or if it can makes a crew smaller.

    `known` holds the takt, and is started from if it has fewer workers.
    """
    tasks, count = Counter(line.current_places), line.worker_count
    if line.crewing.may_add_up_to(count - 1):
        return TakeOff(count, fewest_moves(replace(line, workers=count - 1), [known], budget, share, most))
    lines = _closings(
        line, [tasks[place] for place in range(len(line.stations))], _TRIED if len(line.stations) > 1 else 0
    )
    lines = {place: fewer for place, fewer in lines.items() if fewer.worker_count < count}
    found: dict[int, Plan] = {}
    places = list(lines)
    for _ in range(2):
        for place in places:
            least = min((len(plan.moved_tasks) for plan in found.values()), default=None)
            # Each task of a closed station must move.
            if budget.is_spent() or (least is not None and tasks[place] + tasks[-1] >= least):
                continue
            fits = (
                [rescored(known, lines[place].instance)]
                if len(known.workers) < count and known.follows_from_assignment
                else []
            )
            start = [found[place]] if place in found else fits
            limit = len(found[place].moved_tasks) - 1 if place in found else most
            if plan := fewest_moves(lines[place], start, budget, share / 2 / len(places), limit):
                found[place] = plan
        places = sorted(lines, key=lambda at: len(found[at].moved_tasks) if at in found else math.inf)[:_TRIED_AGAIN]
    if not found:
        return TakeOff(count)
    return TakeOff(count, found[places[0]], line.station_label(places[0]), places[0] + 1)


def closed_down(plan: Plan, budget: Budget, share: float) -> Plan:
    """Closes one of the least busy stations after another, for as long as the rest are found to hold the takt."""
    least, until = least_stations(plan.line, plan.line.launch_interval), 1 - budget.left() + share
    while len(plan.workers) > least:
        work = np.bincount(plan.assignment, plan.line.mean_times, len(plan.workers)).tolist()
        for place, fewer in _closings(plan.line, work, _TRIED_AGAIN).items():
            if budget.is_spent(until):
                return plan
            start = score(fewer.instance, [max(0, at - (at >= place)) for at in plan.assignment], plan.sequence)
            with suppress(InputError):  # No plan keeps the rules.
                if found := holding_plan(seek(fewer, budget.next(share / _TRIED_AGAIN), [start], budget.stop), fewer):
                    plan = found
                    break
        else:
            break
    return plan


def _closings(line: Line, busy: Sequence[float], most: int) -> dict[int, Line]:
    """The line without each of its least busy stations that no rule needs, by that station's place."""
    closings = ((place, close_station(line, place)) for place in sorted(range(len(busy)), key=busy.__getitem__))
    return dict(itertools.islice(((place, fewer) for place, fewer in closings if not faults(fewer)), most))
