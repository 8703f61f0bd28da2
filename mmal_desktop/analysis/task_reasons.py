"""Why a task is where a plan has it: how far it could go, and what the plan would be with its move undone."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import networkx as nx

from mmal_desktop.analysis.obstacles import (
    Obstacle,
    barred_workers,
    destinations,
    is_todays_post,
    obstacle,
    todays_seats,
    worker_at_post,
    worker_for,
)
from mmal_desktop.analysis.step_edits import handed_over
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.problem.routes import routes_from
from mmal_desktop.problem.rules import allowed_seats
from mmal_desktop.problem.workers import all_doers, doers
from mmal_desktop.problem.working_order import arcs_among, in_order
from mmal_desktop.timing.schedule import working_order


class Reach(NamedTuple):
    """Places along the line, while all other tasks stay but those that must share the task's station."""

    earliest: int
    latest: int
    barred: dict[int, str]
    """The reason for each station that is not open to it."""


def reach(plan: Plan, task: int) -> Reach:
    reasons, barred = barred_workers(plan, task), {}
    open_places = {worker.station for worker, reason in zip(plan.workers, reasons, strict=True) if reason is None}
    for index, worker in enumerate(plan.workers):
        if worker.station not in open_places:  # The wrong side is the reason only where no one stands on the right one.
            barred[worker.station] = reasons[worker_for(plan, task, index)] or ""
    return Reach(min(open_places), max(open_places), barred)


def keeps_worker(plan: Plan, task: int) -> bool:
    """Whether it is with today's worker. It may still have moved, to another place in that worker's order."""
    instance, seats = plan.instance, [plan.columns.seats[task]]
    if instance.tasks[task].is_for_two:
        seats = [worker.seat for worker in plan.workers if task in worker.tasks]
    return all(is_todays_post(instance, task, plan.assignment[task], seat) for seat in seats)


def todays_worker(plan: Plan, task: int) -> int | None:
    """None if the task is new, or the plan has no one in that post. Of two, it is one who has lost the task."""
    instance = plan.instance
    if keeps_worker(plan, task):
        return int(doers(plan.workers)[task])
    if (place := instance.current_places[task]) is None or place == -1:
        return None
    seats = todays_seats(instance, task)
    if None in seats:
        anyone = (worker_at_post(plan, place, own) for own in allowed_seats(instance, instance.tasks[task], place))
        return next((worker for worker in anyone if worker is not None), None)
    crew = [worker for own in seats if (worker := worker_at_post(plan, place, own)) is not None]
    return min(crew, key=lambda worker: task in plan.workers[worker].tasks) if len(crew) == len(seats) else None


class Undoing(NamedTuple):
    plan: Plan
    others: list[int]
    """The tasks that go with it, since it cannot go back alone."""


def undone(plan: Plan, task: int) -> Undoing | Obstacle:
    """For a moved task that has a `todays_worker`. Those in its way go back to theirs, or along if they have none."""
    wanted: dict[int, int] = {}
    returning = {task: todays_worker(plan, task)}
    while True:
        wanted |= {own: worker for own, worker in returning.items() if worker is not None}
        going = destinations(plan, wanted, takes_along=True)
        returning = {own: todays_worker(plan, own) for own in going if own not in wanted}
        if any(worker is not None for worker in returning.values()):
            continue
        if (found := obstacle(plan, going)) is None:
            break
        rivals = (own for own in _rivals(plan, going, found.task) if own not in wanted)
        if (rival := next((own for own in rivals if todays_worker(plan, own) is not None), None)) is None:
            return found
        returning = {rival: todays_worker(plan, rival)}
    doing = all_doers(plan.workers)
    going = {own: worker for own, worker in going.items() if own == task or worker not in doing[own]}
    for back in _ways_back(plan, task, going):
        if task not in back.moved_tasks and len(back.moved_tasks) < len(plan.moved_tasks):
            break
    if task in back.moved_tasks:
        return Obstacle(task, "A precedence goes against its place in today's order.")
    others = set(going) | set(plan.moved_tasks).difference(back.moved_tasks)
    return Undoing(back, sorted(others - {task}))


def _ways_back(plan: Plan, task: int, going: dict[int, int]) -> Iterator[Plan]:
    """Tasks with new places in the order may bar its own. Those linked to it go back first, and at last all there."""
    yield (back := handed_over(plan, going, keeps_order=False))
    place = back.assignment[task]
    reordered = [own for own in plan.moved_tasks if plan.assignment[own] == place and keeps_worker(plan, own)]
    links: nx.Graph[int] = nx.Graph(arcs_among(plan.instance, [task, *reordered]))
    if task in links:
        linked = {own: int(doers(plan.workers)[own]) for own in nx.node_connected_component(links, task)}
        yield handed_over(plan, linked | going, keeps_order=False)
    yield _in_todays_order(back, place)


def _rivals(plan: Plan, going: Mapping[int, int], task: int) -> Iterator[int]:
    """Moved tasks that may be why this one cannot go: by a rule to keep apart, by a limit, or by a scarce tool."""
    line, to = plan.line, plan.workers[going[task]]
    moved = [own for own in plan.moved_tasks if not keeps_worker(plan, own)]
    apart = set(line.tasks[task].apart)
    yield from (own for own in moved if plan.assignment[own] == to.station and apart & set(line.tasks[own].apart))
    for limit in (limit for limit in line.extras.limits if limit.amounts[task]):
        yield from sorted(
            (own for own in moved if own in to.tasks and limit.amounts[own]), key=lambda own: -limit.amounts[own]
        )
    for tool in (tool for tool in line.extras.scarce_tools if task in tool.tasks):
        yield from (own for own in moved if own in tool.tasks)


def _in_todays_order(plan: Plan, place: int) -> Plan:
    """All of one station's tasks, as far as the precedences allow."""
    instance = plan.instance
    tasks = [task for task in instance.todays_order if plan.assignment[task] == place]
    elsewhere = [task for task in working_order(instance, plan.workers) if plan.assignment[task] != place]
    order = [*elsewhere, *in_order(tasks, arcs_among(instance, tasks))]
    return score_routes(
        instance, routes_from(plan.assignment, plan.columns.seats, order, instance.pairs), plan.sequence
    )


def replacements(plan: Plan, task: int) -> list[int]:
    """The tasks that the plan brings to today's worker of one that leaves."""
    if keeps_worker(plan, task) or (worker := todays_worker(plan, task)) is None:
        return []
    return [own for own in plan.workers[worker].tasks if not keeps_worker(plan, own)]
