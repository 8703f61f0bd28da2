"""What today's sheets still say once a running line is edited: other times, and tasks that have come or gone."""

from collections.abc import Mapping
from dataclasses import replace

from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task


def remembering_sheets(
    edited: Line, line: Line, ids: Mapping[str, str] | None = None, models: Mapping[str, str] | None = None
) -> Line:
    """The edited line, with what the sheets of the line before it said. The times of both are in one unit.

    `ids` and `models` give the new name of each that stays. Without them, those stay whose names do.
    """
    if not (line.has_current_line and edited.has_current_line):
        return as_issued(edited)
    ids = {name: name for name in edited.task_index} if ids is None else ids
    models = {name: name for name in edited.models} if models is None else models
    issued = {name: models[name] for name in line.models if name in models and name not in line.new_models}
    earlier = {ids[task.id]: task for task in line.tasks if task.id in ids and task.current is not None}

    def remembering(task: Task) -> Task:
        if (old := earlier.get(task.id)) is None:
            return task
        then = dict(zip(line.models, old.times, strict=True)) | dict(old.todays_times)
        now = dict(zip(edited.models, task.times, strict=True))
        times = tuple(
            (new, time)
            for name, new in issued.items()
            if not isinstance(time := then[name], str) and time != now[new] and not old.is_added
        )
        is_kept = (task.todays_times, task.is_added) == (times, old.is_added)
        return task if is_kept else replace(task, todays_times=times, is_added=old.is_added)

    removed = (
        Task(task.id, task.name, current=task.current, current_worker=task.current_worker)
        for task in line.tasks
        if task.id not in ids and isinstance(task.current, int) and not task.is_added
    )
    return replace(
        edited,
        tasks=tuple(map(remembering, edited.tasks)),
        new_models=tuple(name for name in edited.models if name not in issued.values()),
        removed_tasks=(*line.removed_tasks, *removed),
    )


def with_added_tasks(updated: Line, line: Line, ids: Mapping[str, str]) -> Line:
    """A file may give its new tasks a station, but no sheet has them yet. One that it brings back is on its sheet."""
    if not line.has_current_line:
        return updated
    stayed = set(ids.values())
    added = {_entry(task) for task in updated.tasks if task.id not in stayed and task.current is not None}
    unknown = added - set(map(_entry, updated.removed_tasks))
    return replace(
        updated,
        tasks=tuple(replace(task, is_added=True) if _entry(task) in unknown else task for task in updated.tasks),
        removed_tasks=tuple(task for task in updated.removed_tasks if _entry(task) not in added),
    )


def _entry(task: Task) -> tuple[object, ...]:
    return task.label, task.current, task.current_worker


def as_issued(line: Line) -> Line:
    """For a line whose sheets say what it says."""
    tasks = (t.without("todays_times", "is_added") if t.todays_times or t.is_added else t for t in line.tasks)
    return replace(line, tasks=tuple(tasks), new_models=(), removed_tasks=())
