"""Whether results still hold for a later version of their line, and the results for that version if they do."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mmal_desktop.line.cases import case_name, showing
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.line.defaults import with_goal
from mmal_desktop.line.faults import faults
from mmal_desktop.line.layouts import is_rearranged, laid_out_like
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import as_it_stands_if_it_fits, with_worker_count
from mmal_desktop.plans.breaks import without_breaks
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import routes_on
from mmal_desktop.plans.teams import with_team
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import terms


def is_out_of_date(found_for: Instance, line: Line, *, is_sound: bool = False) -> bool:
    """Whether the figures of plans for an instance no longer hold for the line as it is now.

    Whoever knows that the line has no faults says so, since looking for them takes longer than the rest.
    """
    if found_for.line is line or (found_for.plant_stations and found_for.line.plant is line):
        return False
    if len(line.tasks) != len(found_for.tasks) or (not is_sound and faults(line)):
        return True
    instance = instance_like(line, found_for)
    has_lost_its_layout = bool(found_for.plant_stations) and not instance.plant_stations
    return has_lost_its_layout or found_for.essence != instance.essence


def is_another_problem(found_for: Instance, line: Line) -> bool:
    """Whether a search would now find other plans. A study's verdicts depend on the rules too."""
    return is_out_of_date(found_for, line) or terms(found_for) != terms(instance_like(line, found_for))


def line_for_pin(plan: Plan, line: Line) -> Line:
    """A pin belongs to its case of demand, which has the pin's workers, and while it is not shown the pin's takt."""
    own = plan.line
    if not case_name(line, own.case):
        return line
    if own.case != line.case:
        line = replace(showing(line, own.case), takt=own.takt)
    if own.worker_count == line.worker_count:
        return line
    staffed = with_worker_count(line, own.worker_count)
    return staffed if is_rearranged(own) else as_it_stands_if_it_fits(staffed)


def renewed_plan(plan: Plan, line: Line) -> Plan:
    """It takes on the line's names, rules, costs and stations of today, and keeps the goal that it was found for."""
    return _on(plan, instance_like(with_goal(line, plan.line.goal), plan.instance))


def renewed_front(front: Front, line: Line) -> Front:
    """As for a plan. Plans that break a new rule are left out, unless all do, and moves are counted afresh."""
    return _renewed_front(front, line, id(line))


@lru_cache(maxsize=1)
def _renewed_front(front: Front, line: Line, _identity: int) -> Front:
    """Kept, so that the window can have it worked out before an edit."""
    instance, before = laid_out_like(with_goal(line, front.line.goal), front.line).instance, front.instance
    curve, holding = (tuple(_on(plan, instance) for plan in own) for own in (front.by_moves, front.holding_by_moves))
    front = replace(front, instance=instance, by_moves=curve, holding_by_moves=holding)
    if terms(instance) == terms(before):
        return front
    plans = front.with_few_moves
    if (today := todays_plan(instance)) and today.instance.at_standard_pace is instance:
        plans = plans.joined(Front.of(instance, [today]))
    plans = plans.take(np.flatnonzero(without_breaks(plans)))
    rows = np.flatnonzero(without_breaks(front))
    return replace(front.take(rows) if len(rows) else front, is_still_falling=False).with_curve_of(plans)


def _on(plan: Plan, instance: Instance) -> Plan:
    routes = routes_on(plan, instance)
    return replace(plan, instance=with_team(instance, routes, plan.instance.team), routes=routes)
