"""Carries the answers of one import over to the next version of the same table."""

import contextlib
from collections import Counter
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import ROLES, Choices, Preview, Role
from mmal_desktop.files.reading import preview
from mmal_desktop.files.source import Source, text_source
from mmal_desktop.files.table.demand import DEMAND
from mmal_desktop.files.table.keys import row_key
from mmal_desktop.files.task_fields import parse_persons
from mmal_desktop.line.column_edits import column_as_group
from mmal_desktop.line.line import Line
from mmal_desktop.line.twin_rows import find_twins
from mmal_desktop.problem.columns import COLUMN_ROLES, entry_text, name_key
from mmal_desktop.project.last_import import LastImport
from mmal_desktop.project.project import Project


def recalled_source(source: Source, last: LastImport | None) -> Source:
    """The last encoding takes the place of a guess, if the file can be in it. A file in Unicode stays so."""
    if last and last.encoding and source.guessed_encoding:
        with contextlib.suppress(InputError):
            return text_source(source.name, source.data, last.encoding)
    return source


def recalled_choices(source: Source, project: Project, own: Choices) -> Choices:
    """The user's own choices, and for the rest those of the last import, as far as they fit this file."""
    last = project.last_import or LastImport()
    sheet = own.sheet or next((sheet.name for sheet in source.sheets if sheet.name == last.sheet), None)
    choices = replace(own, sheet=sheet, answers={**last.answers, **own.answers})
    seen = preview(source, choices)
    roles = {at: role for at, key in seen.column_keys.items() if (role := last.roles.get(key, "")) in ROLES}
    roles = _kept_columns(seen, project.line) | roles
    if (rows := _rows_left_out(seen, last)) or roles:
        choices = replace(choices, roles={**roles, **own.roles}, left_out=own.left_out | rows)
        seen = preview(source, choices)
    return choices if DEMAND in choices.answers else _with_demand_of(project.line, source, choices, seen)


def _kept_columns(seen: Preview, line: Line) -> dict[int, Role]:
    """One of the line's own columns stays so until the user gives it another role.

    The persons of a line with twin rows do not, since the file's single rows would then count half.
    """
    own = {name_key(column.header): column for column in line.columns}
    needed = {"id", "name", "time", "model", "needs", "predecessors", "successors", "skip", *COLUMN_ROLES}
    needed |= set() if "time" in seen.roles else {"reading", "rating", "allowance"}
    asked = {at for doubt in seen.doubts for roles in doubt.roles.values() for at in roles}
    kept = {at: own[key] for at, key in seen.column_keys.items() if key in own}
    return {
        at: column.role
        for at, column in kept.items()
        if (seen.roles[at] not in needed or at in asked)
        and not (seen.roles[at] == "persons" and _has_twins(line, column.header))
    }


def _has_twins(line: Line, header: str) -> bool:
    tasks = (replace(task, persons=parse_persons(entry_text(task.entry(header)))) for task in line.tasks)
    return bool(find_twins(replace(line, tasks=tuple(tasks))))


def with_group_column(project: Project, header: str) -> Project:
    """The line's own column with this header becomes the tasks' group, in later updates too."""
    last = project.last_import or LastImport()
    roles = {key: role for key, role in last.roles.items() if role != "group"} | {name_key(header): "group"}
    return replace(project, line=column_as_group(project.line, header), last_import=replace(last, roles=roles))


def _rows_left_out(seen: Preview, last: LastImport) -> frozenset[int]:
    """Not where several rows start alike, since any of them may be a task."""
    keys = {row: row_key(seen.sheet, row) for row in seen.sheet.filled_rows} if last.left_out else {}
    counts = Counter(keys.values())
    return frozenset(row for row, key in keys.items() if key in last.left_out and counts[key] == 1)


def _with_demand_of(line: Line, source: Source, choices: Choices, seen: Preview) -> Choices:
    """Where no answer was kept, the line itself may show which of several demands is its own."""
    options = [option for question in seen.questions if question.key == DEMAND for option in question.options]
    for option in options if line.demand else ():
        answered = replace(choices, answers={**choices.answers, DEMAND: option})
        if (read := preview(source, answered).line) and _demands(line).items() <= _demands(read).items():
            return answered
    return choices


def _demands(line: Line) -> dict[str, float]:
    return dict(zip(line.models, line.demand or (), strict=False))


def after_update(last: LastImport | None, seen: Preview) -> LastImport | None:
    """What was decided about a column or a question that this file lacks is kept for the next that has it."""
    if last is None:
        return seen.decided
    now, present = seen.decided or LastImport(), {row_key(seen.sheet, row) for row in seen.sheet.filled_rows}
    return LastImport(
        now.sheet or last.sheet,
        now.encoding or last.encoding,
        {**last.roles, **now.roles},
        {**last.answers, **now.answers},
        tuple(dict.fromkeys([*(key for key in last.left_out if key not in present), *now.left_out])),
    )
