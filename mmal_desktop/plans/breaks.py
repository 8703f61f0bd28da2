"""All that a plan can break. `problem.rules` has what concerns stations, and this adds sides and crews."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mmal_desktop.common.arrays import Flags
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.words import listed
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import (
    allowed_seats,
    ids_text,
    keep_arcs,
    keep_rules,
    may_pair,
    order_note,
    rule_breaks,
    task_name,
    task_names,
    tasks_text,
)
from mmal_desktop.problem.scarcity import limit_breaks
from mmal_desktop.problem.workers import Worker, partners, worker_at
from mmal_desktop.timing.schedule import crews_of

AGAINST_TODAYS_ORDER = "This plan breaks today's order of work, so it may not be possible."


def seat_refusal(instance: Instance, task: int, place: int, seat: int) -> str | None:
    """Why the task may not be done from this seat, if its side or its named worker says so."""
    own = instance.tasks[task]
    if seat in (seats := allowed_seats(instance, own, place)):
        return None
    if own.side and instance.crewing.seats[seat] not in own.side:
        return f"Task {task_name(instance, task)} is done from the {listed(own.side, 'or')} side."
    workers = listed((worker_at(instance, place, seat).tag for seat in seats), "or")
    return f"Task {task_name(instance, task)} must be with worker {workers}."


def deadlocks(instance: Instance, workers: Sequence[Worker]) -> Iterator[Fault]:
    """Working orders that cannot be followed. Such a plan has no figures."""
    for crew in crews_of(instance, workers):
        if not (stuck := crew.stuck):
            continue
        for worker in crew.workers:
            for step, task in enumerate(worker.tasks):
                if later := [before for before in instance.predecessors[task] if before in worker.tasks[step:]]:
                    cause = f"follows task {ids_text(instance, later[:1])}, but comes before it at {worker.name}"
                    message = f"Task {instance.tasks[task].id} {cause}.{order_note(instance, later[0], task)}"
                    yield Fault(message, "predecessors", (task, later[0]))
                    return
        cause = f"would wait for each other for ever, at {tasks_text(instance, stuck)}"
        yield Fault(
            f"The workers of station {instance.station_tag(crew.workers[0].station)} {cause}.",
            "predecessors",
            tuple(stuck),
        )


def crew_breaks(instance: Instance, workers: Sequence[Worker]) -> Iterator[Fault]:
    if len(instance.crewing.seats) > 1:
        others = partners(workers) if instance.pairs else {}
        for index, worker in enumerate(workers):
            for task in worker.tasks:
                seats = [workers[own].seat for own in (index, others.get((index, task), index))]
                if (index, task) in others and may_pair(instance, instance.tasks[task], worker.station, seats):
                    continue
                if reason := seat_refusal(instance, task, worker.station, worker.seat):
                    yield Fault(f"{reason.removesuffix('.')}, but is at {worker.name}.", "side", (task,))
        yield from limit_breaks(instance, {worker.label: worker.tasks for worker in workers})
    yield from _untrained(instance, workers)
    for place, size in Counter(worker.station for worker in workers).items():
        if size > (most := instance.crewing.most[place]):
            yield Fault(f"{instance.station_label(place)} has {size} workers, but may have {most}.", "stations")
    if (count := sum(worker.copies for worker in workers)) > instance.worker_count:
        yield Fault(f"It takes {count} workers, but the line has {instance.worker_count}.", "stations")


def training_refusal(instance: Instance, name: str, tasks: Iterable[int]) -> str | None:
    """Why this person may not have these tasks, if he or she may not."""
    untrained = _beyond_training(instance, name, tasks)
    return f"{name} is not trained for {task_names(instance, untrained)}." if untrained else None


def _beyond_training(instance: Instance, name: str, tasks: Iterable[int]) -> list[int]:
    slowness = instance.slowness[instance.people.index(name)]
    return [task for task in tasks if np.isinf(slowness[task])]


def _untrained(instance: Instance, workers: Sequence[Worker]) -> Iterator[Fault]:
    for worker in workers:
        for name in worker.people:
            if tasks := _beyond_training(instance, name, worker.tasks):
                cause = f"is not trained for {tasks_text(instance, tasks)}"
                yield Fault(f"{name}, at s{worker.place[1:]}, {cause}.", "people", tuple(tasks))


def plan_breaks(plan: Plan) -> list[Fault]:
    """Each precedence and rule that it breaks, for stations and for workers."""
    return [*rule_breaks(plan.instance, plan.assignment), *crew_breaks(plan.instance, plan.workers)]


def breaks_todays_order(plan: Plan) -> bool:
    """It was then found while the precedences were complete."""
    return not keep_arcs(plan.instance.order_arcs, np.array([plan.assignment]))[0]


def without_breaks(plans: Front) -> Flags:
    """A plan that only breaks today's order counts as one of these, since it may well be possible."""
    kept = keep_rules(plans.instance, plans.assignments)
    for row in np.flatnonzero(kept).tolist() if plans.crews is not None else ():
        kept[row] = not any(crew_breaks(plans.instance, plans[row].workers))
    return kept
