"""Changes to a plan by hand. Each gives a scored plan, or raises InputError with the reason."""

from collections.abc import Collection, Mapping

import numpy as np

from mmal_desktop.analysis.obstacles import destinations, obstacle, with_its_tie
from mmal_desktop.analysis.step_edits import handed_over
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import listed
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.line.line import Line
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.instance import Instance


def has_same_figures(plan: Plan, changed: Plan) -> bool:
    return plan.instance.is_additive and (changed.assignment, changed.sequence) == (plan.assignment, plan.sequence)


def move_task(
    plan: Plan,
    task: int,
    worker: int,
    step: int | None = None,
    others: Mapping[int, int] | None = None,
    *,
    takes_along: bool = False,
) -> Plan:
    """To one of the plan's workers. `step` is its place in that worker's order, or None for the best.

    `others` has a worker for each further task that moves with it. They all keep their order. Tasks in their way are a
    reason to refuse, unless it `takes_along`.
    """
    wanted = {task: worker, **(others or {})}
    going = destinations(plan, wanted, takes_along=takes_along)
    if found := obstacle(plan, going):
        raise InputError(found.reason if takes_along else with_its_tie(plan, wanted, found))
    if step is None:
        return handed_over(plan, going)
    passed = [other for other in plan.workers[worker].tasks if other != task][:step]
    return handed_over(plan, going, (worker, sum(other not in going for other in passed)), takes_along=takes_along)


def taken_along(plan: Plan, moved: Plan, wanted: Collection[int]) -> list[int]:
    """The other tasks that a move of the wanted ones has given another worker, or else has taken the same way."""
    order = dict.fromkeys(task for worker in plan.workers for task in worker.tasks if task not in wanted)
    stations, seats, steps = np.subtract(moved.columns, plan.columns)
    if stations.any() or seats.any():
        return [task for task in order if stations[task] or seats[task]]
    return [task for task in order if steps[task] * steps[list(wanted)].sum() > 0]


def move_unit(plan: Plan, unit: int, place: int) -> Plan:
    """The plan with one unit taken out of the launch order and put back at `place`."""
    sequence = list(plan.sequence)
    sequence.insert(place, sequence.pop(unit))
    return rescored(plan, plan.instance, sequence)


def rescored_for(plan: Plan, line: Line) -> Plan:
    """The same balance and launch order, scored for a later version of their line. That must have no faults."""
    if (instance := instance_like(line, plan.instance)) is plan.instance.at_standard_pace:
        return plan

    def outline(version: Instance) -> object:
        crews = version.crewing, version.worker_count, version.pairs
        return list(version.task_index), list(version.station_index), version.cycle.counts, crews

    if outline(instance) != outline(plan.instance):
        what = "stations, workers" if instance.has_crews or plan.instance.has_crews else "stations"
        raise InputError(f"The tasks, {what} or mix have changed since this plan was found. Optimise again (F5).")
    if away := [name for name in plan.instance.team if name not in instance.people]:
        raise InputError(f"This plan counts on {listed(away)}, whom the line does not have today. Optimise again (F5).")
    # Today's line may break a rule from the start, and can then still be mended by hand.
    known = {(fault.field, fault.key or fault.tasks) for fault in plan_breaks(plan)}
    if not instance.is_additive and any(deadlocks(instance, plan.workers)):
        raise InputError("A new precedence goes against this plan's working order. Optimise again (F5).")
    for fault in plan_breaks(carried := rescored(plan, instance)):
        if (fault.field, fault.key or fault.tasks) not in known:
            raise InputError(f"This plan no longer fits the line. {fault.message} Optimise again (F5).")
    return carried
