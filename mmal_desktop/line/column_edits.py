"""Edits of a line's own columns and their limits. Each returns an edited copy, or raises InputError."""

import re
from collections.abc import Iterable
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_OWN_COLUMNS
from mmal_desktop.common.not_given import names_nothing
from mmal_desktop.common.words import listed
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import with_skills_moved, without_skills_in
from mmal_desktop.problem.columns import ColumnRole, OwnColumn, column_key, entry_text, name_key, without_unit
from mmal_desktop.problem.people import BY_GROUP

_LAST_UNIT = re.compile(r" (\S{1,3}|points)$")
"""A unit without brackets, as in 'Area m2'."""


def with_columns(line: Line, columns: Iterable[OwnColumn]) -> Line:
    """The line with those of these columns that it lacks. Only its first column of value classes has that role."""
    known = {column.header: column for column in line.columns}
    for column in columns:
        is_second = column.role == "value" and any(other.role == "value" for other in known.values())
        own = known.setdefault(column.header, OwnColumn(column.header) if is_second else replace(column, limit=None))
        if own.role == "value":
            known[own.header] = replace(own, classes=tuple((dict(own.classes) | dict(column.classes)).items()))
    if len(known) > MAX_OWN_COLUMNS:
        raise InputError(f"A task table can have at most {MAX_OWN_COLUMNS} further columns.")
    return replace(line, columns=tuple(known.values()))


def set_column(line: Line, old: str | None, header: str, role: ColumnRole) -> Line:
    """Gives the column with the old header another header and role, or with None adds a column."""
    header, others = " ".join(header.split()), [column for column in line.columns if column.header != old]
    if not header or name_key(header) in (name_key(column.header) for column in others):
        raise InputError(f"Another column is named {header}." if header else "A column needs a name.")
    if role == "value" and (classed := [column for column in others if column.role == "value"]):
        raise InputError(f"'{classed[0].header}' holds the value classes already.")
    if old is None:
        return with_columns(line, [OwnColumn(header, role)])
    columns = (replace(column, header=header, role=role) if column.header == old else column for column in line.columns)
    tasks = (task.with_entries({old: ""} | {header: task.entry(old)}) for task in line.tasks)
    renamed = replace(line, columns=tuple(columns), tasks=tuple(tasks))
    return with_skills_moved(renamed, column_key(old), column_key(header))


def remove_column(line: Line, header: str) -> Line:
    line = without_skills_in(line, column_key(header))
    columns = tuple(column for column in line.columns if column.header != header)
    return replace(line, columns=columns, tasks=tuple(task.with_entries({header: ""}) for task in line.tasks))


def column_as_group(line: Line, header: str) -> Line:
    """Its cells become the tasks' groups, and the column goes."""
    if any(task.group for task in line.tasks):
        raise InputError("The tasks have groups already. Clear the Group column first.")
    if any(column.header == header and column.limit is not None for column in line.columns):
        raise InputError(f"'{header}' has a limit, which a group cannot have. Lift it first, under Rules.")
    texts = [entry_text(task.entry(header)) for task in line.tasks]
    spellings = {name_key(text): "" if names_nothing(text) else text for text in reversed(texts)}
    tasks = (replace(task, group=spellings[name_key(text)]) for task, text in zip(line.tasks, texts, strict=True))
    return remove_column(with_skills_moved(replace(line, tasks=tuple(tasks)), column_key(header), BY_GROUP), header)


def limit_column(line: Line, name: str, most: float | None) -> Line:
    """`name` is the header in any case, and may leave out a unit. None lifts the limit."""
    headers = [column.header for column in line.columns]
    found = [header for header in headers if header == name] or [h for h in headers if name_key(h) == name_key(name)]
    found = found or [h for h in headers if name_key(name) in (without_unit(h), _LAST_UNIT.sub("", name_key(h)))]
    if len(found) != 1:
        numbers = listed((f"'{header}'" for header in line.extras.number_headers), most=20)
        offer = f"The number columns are {numbers}." if numbers else "The table has no number column beside the times."
        raise InputError(f"There is no column '{name}' to limit. {offer}")
    return replace(line, columns=tuple(replace(c, limit=most) if c.header == found[0] else c for c in line.columns))


def limit_tool(line: Line, name: str, most: int | None) -> Line:
    """None lifts the limit."""
    others = tuple(limit for limit in line.tool_limits if name_key(limit[0]) != name_key(name))
    if most is None:
        return replace(line, tool_limits=others)
    tools = {name_key(tool): tool for tool in line.extras.tool_users}
    if name_key(name) not in tools:
        known = listed((f"'{tool}'" for tool in tools.values()), most=20)
        offer = f"The tools are {known}." if known else "Name each task's tools in a column headed 'Tool'."
        raise InputError(f"No task needs the tool '{name}'. {offer}")
    return replace(line, tool_limits=tuple(sorted([*others, (tools[name_key(name)], most)])))
