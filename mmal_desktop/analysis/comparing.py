"""What differs between plans, which may have been found for different versions of a line."""

from collections.abc import Sequence

from mmal_desktop.model.line import Task
from mmal_desktop.model.plan import Plan


def differing_tasks(plans: Sequence[Plan]) -> list[tuple[Task, list[int | None]]]:
    """Each task that is not on the same station in all plans, with its place in each; None where a plan lacks it.

    Tasks are matched by id and stations by key, so an inserted station does not make all later tasks differ.
    """
    tasks = {task.id: task for plan in plans for task in plan.line.tasks}
    differing = []
    for task in tasks.values():
        places = [_place(plan, task) for plan in plans]
        keys = {None if at is None else plan.line.stations[at].key for plan, at in zip(plans, places, strict=True)}
        if len(keys) > 1:
            differing.append((task, places))
    return differing


def _place(plan: Plan, task: Task) -> int | None:
    index = plan.line.task_index.get(task.id)
    return None if index is None else plan.assignment[index]
