"""The task table's columns: how each reads from a task and writes to one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from mmal_desktop.files import cells
from mmal_desktop.files.task_lists import list_text, parse_predecessors
from mmal_desktop.model import edits
from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.words import unit_of
from mmal_desktop.ui.line.typed import typed_time

ID, NAME, PREDECESSORS, FIRST_TIME = range(4)


@dataclass(frozen=True)
class Column:
    field: str
    """As a fault names it."""
    title: str
    meaning: str
    width: int
    text: Callable[[Task, Line], str]
    written: Callable[[Task, str, Line], Task]
    model: int | None = None


_FIRST = (
    Column("id", "Task", "The task's id. Links follow it when you change it.", 0, lambda t, _: t.id, lambda t, *_: t),
    Column("name", "Name", "What is done.", 205, lambda t, _: t.name, lambda t, text, _: replace(t, name=text)),
    Column(
        "predecessors",
        "Predecessors",
        "The tasks that must be done first, by id or name: 3, 5, 8",
        0,
        lambda task, _: list_text(task.predecessors),
        lambda task, text, line: replace(task, predecessors=parse_predecessors(text, line)),
    ),
)

_RULES = (
    Column(
        "allowed",
        "Allowed stations",
        "The stations that the task may be on: 3, or 2-4, or 1 5. Blank for any.",
        0,
        cells.allowed_text,
        lambda task, text, line: replace(task, allowed=cells.parse_allowed(text, line)),
    ),
    Column(
        "together",
        "Together",
        "Tasks with the same label share a station.",
        0,
        lambda task, _: task.together,
        lambda task, text, _: replace(task, together=text),
    ),
    Column(
        "apart",
        "Apart",
        "No two tasks with the same label share a station. A task may have several labels.",
        0,
        lambda task, _: cells.labels_text(task.apart),
        lambda task, text, _: replace(task, apart=cells.parse_labels(text)),
    ),
    Column(
        "current",
        "Current station",
        "Where the task is today. With these, each plan shows its gain and how many tasks it moves.",
        0,
        cells.current_text,
        lambda task, text, line: replace(task, current=cells.parse_current(text, line)),
    ),
)


def _time_column(line: Line, model: int) -> Column:
    def written(task: Task, text: str, line: Line) -> Task:
        return replace(task, times=(*task.times[:model], typed_time(text, line.unit), *task.times[model + 1 :]))

    name = line.models[model]
    meaning = f"Time on one unit of {name}, in {unit_of(line)}. Blank where {name} does not need the task."
    return Column(
        "time", name, meaning, 0, lambda t, _: cells.time_text(t.times[model]) if t.times[model] else "", written, model
    )


def task_columns(line: Line) -> list[Column]:
    return [*_FIRST, *(_time_column(line, model) for model in range(len(line.models))), *_RULES]


def write_cells(line: Line, texts: Mapping[tuple[int, int], str]) -> tuple[Line, dict[str, str]]:
    """The line with text typed into (task, column) cells, and the ids that changed. Tasks past the end are added."""
    columns, old_count = task_columns(line), len(line.tasks)
    extra = range(old_count, max((task + 1 for (task, _), text in texts.items() if text), default=0))
    typed_ids = {task: text for (task, column), text in texts.items() if column == ID and (text or task < old_count)}
    taken = set(typed_ids.values())
    unused = (name for name in edits.fresh_ids(line) if name not in taken)
    # Links to ids that do not exist yet must not follow a new row's passing id, so new rows start under unusable ones.
    line = edits.add_tasks(line, [Task(f"\0{task}") for task in extra])
    new_ids = {task: next(unused) for task in extra if task not in typed_ids} | typed_ids
    renamed = {line.tasks[task].id: name for task, name in new_ids.items() if line.tasks[task].id != name}
    line = edits.change_ids(line, renamed) if renamed else line
    # Predecessors come last, since they may name tasks that the same paste brings.
    for linking in (False, True):
        tasks = list(line.tasks)
        for (task, column), text in texts.items():
            if task < len(tasks) and (column == PREDECESSORS) == linking:
                tasks[task] = columns[column].written(tasks[task], text, line)
        line = replace(line, tasks=tuple(tasks))
    return line, renamed
