"""A project may only keep a column that could be a machine's time, a cure's, a zone or the persons.

It stays so until the user gives it the role, since that changes every figure.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.common.words import counted, listed
from mmal_desktop.files.cells import Time, doubtful_mark, in_unit, is_dash, read_time
from mmal_desktop.files.reading import preview
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.source import Source
from mmal_desktop.files.table.frame import is_flag, is_mark
from mmal_desktop.files.table.time_columns import split_unit
from mmal_desktop.files.table.time_fields import marks_two
from mmal_desktop.files.task_fields import FURTHER_TIMES, TaskField
from mmal_desktop.line.column_edits import remove_column
from mmal_desktop.line.line import Line
from mmal_desktop.line.twin_rows import find_twins, join_twins
from mmal_desktop.problem.columns import Entry, entry_text, name_key
from mmal_desktop.problem.tasks import TIME_FIELDS, Task
from mmal_desktop.project.last_import import LastImport
from mmal_desktop.project.project import Project

FIELDS = {field.key: field for field in FURTHER_TIMES}
_MOST_ROWS = 40
"""So many filled rows tell what a column holds."""

Tell = Callable[[str], object]


def unused_roles(project: Project) -> dict[str, str]:
    """By header, the role that an import would give a kept column today, unless the user has chosen to keep it."""
    line, chosen = project.line, project.last_import.roles if project.last_import else {}
    kept = (column for column in line.columns if column.role == "field" and column.limit is None)
    found: dict[str, str] = {}
    for header in (column.header for column in kept if name_key(column.header) not in chosen):
        if (key := _role_of(header, line)) in FIELDS and key not in found.values() and not _is_in_use(line, key):
            found[header] = key
    return found


def _role_of(header: str, line: Line) -> str:
    texts = tuple(entry_text(entry) for entry in line.extras.entries(header) if entry != "")[:_MOST_ROWS]
    return _imported_as(header, texts) if texts else ""


@lru_cache
def _imported_as(header: str, texts: tuple[str, ...]) -> str:
    """The importer is asked, so that there is one list of the words for each role."""
    rows = [["task", "time", header], *([str(row), "1", text] for row, text in enumerate(texts, 1))]
    roles = preview(Source("", (Sheet("", rows),))).roles
    return roles[2] if len(roles) > 2 else ""


def _is_in_use(line: Line, key: str) -> bool:
    return any(getattr(task, key) != getattr(Task, key) for task in line.tasks)


def unused_text(roles: Mapping[str, str]) -> str:
    headers = listed(f"'{header}'" for header in roles)
    return (
        f"The columns {headers} are only kept, so plans ignore them."
        if len(roles) > 1
        else f"The column {headers} is only kept, so plans ignore it."
    )


def with_roles(project: Project, roles: Mapping[str, str], tell: Tell) -> Project:
    """As `columns_as`, and later updates read those headers so too."""
    last = project.last_import or LastImport()
    chosen = {header: role for header, role in last.roles.items() if role not in roles.values()}
    chosen |= {name_key(header): key for header, key in roles.items()}
    return replace(project, line=columns_as(project.line, roles, tell), last_import=replace(last, roles=chosen))


def columns_as(line: Line, roles: Mapping[str, str], tell: Tell) -> Line:
    """These columns' cells go to the tasks' fields. One that cannot be read stays as text, for a fault to name."""
    fields = [_field_named(role) for role in roles.values()]
    for header, field in zip(roles, fields, strict=True):
        line = _column_as(line, header, field)
    return _with_twins_joined(line, tell) if FIELDS["persons"] in fields else line


def _field_named(role: str) -> TaskField:
    if (key := name_key(role).replace(" ", "_")) not in FIELDS:
        raise InputError(f"A kept column cannot take the role '{role}'. Choose from {listed(FIELDS, 'or')}.")
    return FIELDS[key]


def _column_as(line: Line, name: str, field: TaskField) -> Line:
    column = next((own for own in line.columns if name_key(own.header) == name_key(name)), None)
    if column is None:
        headers = listed((f"'{own.header}'" for own in line.columns), most=20)
        raise InputError(f"The line keeps no column '{name}'." + (f" It keeps {headers}." if headers else ""))
    if _is_in_use(line, field.key):
        raise InputError(f"The column {field.title} is in use already. Clear it first.")
    if column.limit is not None:
        raise InputError(f"'{column.header}' has a limit, which the column {field.title} cannot have. Lift it first.")

    def filled(task: Task) -> Task:
        entry = task.entry(column.header)
        if field.key in TIME_FIELDS:
            return task.with_time(field.key, _time_in(entry, column.header, line))
        if field.key == "persons" and marks_two(column.header) and is_flag(text := entry_text(entry)):
            return replace(task, persons=2 if is_mark(text) else 1)
        return field.written(task, entry_text(entry), line)

    return remove_column(replace(line, tasks=tuple(map(filled, line.tasks))), column.header)


def _time_in(entry: Entry, header: str, line: Line) -> float | str | None:
    """It is in the unit that it names, or else its header, or else the line. A doubtful 1,250 is left to the user."""
    if not isinstance(entry, str):
        time: Time | None = Time(entry, None)
    elif is_dash(entry) or is_not_given(entry):
        return None
    else:
        time = None if doubtful_mark(entry) else read_time(entry) or read_time(entry, ",")
    if time is None:
        return entry
    return in_unit(Time(time.amount, time.unit or split_unit(header)[1]), line.unit) or None


def _with_twins_joined(line: Line, tell: Tell) -> Line:
    twins = find_twins(line)
    if sure := [pair for pair in twins if pair.is_sure]:
        pairs = listed((f"{pair.first} with {pair.second}" for pair in sure), most=4)
        tell(f"So as not to count double, the rows for two workers became {counted(len(sure), 'task')}: {pairs}.")
    if doubtful := listed(f"{pair.first} and {pair.second}" for pair in twins if not pair.is_sure):
        tell(f"Tasks {doubtful} look alike, and each takes two. Where they are one task, delete one of its rows.")
    return join_twins(line, sure)
