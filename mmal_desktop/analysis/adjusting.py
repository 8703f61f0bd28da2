"""Changes to a plan by hand. Each gives a scored plan, or raises InputError with the reason."""

from dataclasses import replace

from mmal_desktop.analysis.objectives import score
from mmal_desktop.model.errors import InputError
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.rules import open_stations, rule_breaks, task_groups


def companions(line: Line, task: int) -> list[int]:
    """The task, and those that must share its station and so move with it."""
    if not any(other.together for other in line.tasks):
        return [task]
    groups = task_groups(line)
    return [other for other, group in enumerate(groups) if group == groups[task]]


def barred_stations(plan: Plan, task: int) -> dict[int, str | None]:
    """For each station, why the task and its companions may not go there, or None."""
    line, group = plan.line, companions(plan.line, task)
    if len(group) == 1:
        return open_stations(line, plan.assignment, task)
    # The group moves as one, so what binds its members to each other forbids nothing.
    tasks, ids = list(line.tasks), {line.tasks[member].id for member in group}
    for member in group:
        outside = tuple(before for before in tasks[member].predecessors if before not in ids)
        tasks[member] = replace(tasks[member], together="", predecessors=outside)
    loose = replace(line, tasks=tuple(tasks))
    reasons = open_stations(loose, plan.assignment, task)
    for member in group:
        tie = f"Task {line.tasks[task].id} shares its station with task {line.tasks[member].id}."
        for place, reason in open_stations(loose, plan.assignment, member).items():
            reasons[place] = reasons[place] or (reason and f"{tie} {reason}")
    return reasons


def move_task(plan: Plan, task: int, station: int) -> Plan:
    if reason := barred_stations(plan, task)[station]:
        raise InputError(f"Not to station {station + 1}. {reason}")
    assignment = list(plan.assignment)
    for moved in companions(plan.line, task):
        assignment[moved] = station
    return score(plan.line, assignment, plan.sequence)


def move_unit(plan: Plan, unit: int, place: int) -> Plan:
    """The plan with one unit taken out of the launch order and put back at `place`."""
    sequence = list(plan.sequence)
    sequence.insert(place, sequence.pop(unit))
    return score(plan.line, plan.assignment, sequence)


def carried_over(plan: Plan, line: Line) -> Plan:
    """The same balance and launch order, scored for a later version of their line. That must have no faults."""
    if (line := line.version_for(plan.line)) is plan.line:
        return plan

    def outline(version: Line) -> object:
        return list(version.task_index), list(version.station_index), version.cycle.counts

    if outline(line) != outline(plan.line):
        raise InputError("The tasks, stations or mix have changed since this plan was found. Optimise again (F5).")
    # Today's line may break a rule from the start, and can then still be mended by hand.
    known = {(fault.field, fault.tasks) for fault in rule_breaks(plan.line, plan.assignment)}
    for fault in rule_breaks(line, plan.assignment):
        if (fault.field, fault.tasks) not in known:
            raise InputError(f"This plan no longer fits the line. {fault.message} Optimise again (F5).")
    return score(line, plan.assignment, plan.sequence)
