"""The task table's columns: how each reads from a task and writes to one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from mmal_desktop.files.cells import allowed_names, current_name, is_dash
from mmal_desktop.files.task_fields import LEADING, SIDE, TAKE_RATE, TRAILING, WHEN, OwnField, TaskField, own_fields
from mmal_desktop.line import edits
from mmal_desktop.line.group_edits import with_known_spellings
from mmal_desktop.line.line import Line
from mmal_desktop.line.todays_sheets import remembering_sheets
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.problem.tasks import TIME_FIELDS, Task
from mmal_desktop.ui.line.typed import exact_text, typed_entry, typed_time
from mmal_desktop.ui.state.extras import COLUMNS

ID, NAME, PREDECESSORS, FIRST_TIME = range(len(LEADING) + 1)


@dataclass(frozen=True, kw_only=True)
class TimeColumn(TaskField):
    model: int

    def show(self, task: Task, line: Line) -> str:
        return exact_text(task.times[self.model]) if task.times[self.model] else ""

    def written(self, task: Task, text: str, line: Line) -> Task:
        times, model = task.times, self.model
        return replace(task, times=(*times[:model], typed_time(text, line.unit), *times[model + 1 :]))


class TimeFieldColumn(TaskField):
    def show(self, task: Task, line: Line) -> str:
        return "" if (time := getattr(task, self.key)) is None else exact_text(time)

    def written(self, task: Task, text: str, line: Line) -> Task:
        return task.with_time(self.key, None if is_dash(text) else typed_time(text, line.unit))


@dataclass(frozen=True, kw_only=True)
class EntryColumn(OwnField):
    """A typed number is one only in a column of numbers. Elsewhere it may be a code."""

    takes_numbers: bool

    def show(self, task: Task, line: Line) -> str:
        return exact_text(task.entry(self.title))

    def written(self, task: Task, text: str, line: Line) -> Task:
        return task.with_entries({self.title: typed_entry(text) if self.takes_numbers else text})


def _entry_columns(line: Line) -> Iterator[EntryColumn]:
    for column, field in zip(line.columns, own_fields(line), strict=True):
        is_empty = column.role == "field" and all(entry == "" for entry in line.extras.entries(column.header))
        yield EntryColumn(**vars(field), takes_numbers=is_empty or column.header in line.extras.number_headers)


def _as_column(field: TaskField) -> TaskField:
    if field.key in TIME_FIELDS:
        return TimeFieldColumn(**vars(field))
    return replace(field, format={"current": current_name, "allowed": allowed_names}.get(field.key, field.format))


_TRAILING = [_as_column(field) for field in TRAILING]


def task_columns(line: Line, extras: Collection[str]) -> list[TaskField]:
    meaning = "Time on one unit of {0}, in {1}. Blank where {0} does not need the task."
    times = (
        TimeColumn("time", name, meaning.format(name, unit_of(line)), model=m) for m, name in enumerate(line.models)
    )
    has_sides = len(line.crewing.seats) > 1 or any(task.side for task in line.tasks)
    needs = (WHEN, TAKE_RATE) if shows_options(line) else ()
    rest = (field for field in _TRAILING if field not in (WHEN, TAKE_RATE) and (field != SIDE or has_sides))
    shown = (field for field in rest if field.key in extras or field.key not in COLUMNS)
    return [*LEADING, *times, *needs, *_entry_columns(line), *shown]


def shows_options(line: Line) -> bool:
    """A cell counts even if it says nothing or cannot be read, so that it can be mended."""
    return bool(line.options) or any(task.when or task.take_rate is not None for task in line.tasks)


def write_cells(
    line: Line, columns: Sequence[TaskField], texts: Mapping[tuple[int, int], str]
) -> tuple[Line, dict[str, str]]:
    """The line with text typed into (task, column) cells, and the ids that changed. Tasks past the end are added."""
    old_count = len(line.tasks)
    extra = range(old_count, max((task + 1 for (task, _), text in texts.items() if text), default=0))
    typed_ids = {task: text for (task, column), text in texts.items() if column == ID and (text or task < old_count)}
    taken = set(typed_ids.values())
    unused = (name for name in edits.fresh_ids(line) if name not in taken)
    # Links to ids that do not exist yet must not follow a new row's passing id, so new rows start under unusable ones.
    line = edits.add_tasks(line, [Task(f"\0{task}") for task in extra])
    new_ids = {task: next(unused) for task in extra if task not in typed_ids} | typed_ids
    renamed = {line.tasks[task].id: name for task, name in new_ids.items() if line.tasks[task].id != name}
    line = edits.change_ids(line, renamed) if renamed else line
    before = line
    # Predecessors come last, since they may name tasks that the same paste brings.
    for linking in (False, True):
        tasks = list(line.tasks)
        for (task, column), text in texts.items():
            if task < len(tasks) and column != ID and (columns[column].key in ("predecessors", "freed")) == linking:
                tasks[task] = columns[column].written(tasks[task], text, line)
        line = replace(line, tasks=tuple(tasks))
    if regrouped := {task for task, column in texts if task < len(line.tasks) and columns[column].key == "group"}:
        line = with_known_spellings(line, regrouped)
    rated = {line.tasks[task].id for task, column in texts if task < old_count and columns[column] == TAKE_RATE}
    if any(rated.intersection(ordered.options) for ordered in line.mix):
        line = replace(line, mix=())  # The orders would overrule the rate that was typed.
    return remembering_sheets(line, before), renamed
