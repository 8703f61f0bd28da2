"""What differs between plans, which may have been found for different versions of a line."""

from collections.abc import Sequence

from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.covering import station_of
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.workers import Worker, all_doers


def differing_tasks(plans: Sequence[Plan]) -> list[tuple[Task, list[list[Worker]]]]:
    """Each task that does not have the same workers in all plans, with its workers in each; none where one lacks it.

    Tasks are matched by id and stations by key, so an inserted station does not make all later tasks differ.
    """
    tasks = {task.id: task for plan in plans for task in plan.line.tasks}
    by_id = [
        {plan.line.tasks[task].id: [plan.workers[at] for at in own] for task, own in all_doers(plan.workers).items()}
        for plan in plans
    ]
    differing = []
    for task in tasks.values():
        crews = [own.get(task.id, []) for own in by_id]
        posts = {
            tuple((station_of(task, plan.line.stations[worker.station]), worker.seat) for worker in crew)
            for plan, crew in zip(plans, crews, strict=True)
        }
        if len(posts) > 1:
            differing.append((task, crews))
    return differing
