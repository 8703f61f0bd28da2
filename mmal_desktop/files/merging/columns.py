"""The plant's own columns in a join or an update: which of the file's are the line's, and what that does to limits."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from mmal_desktop.common.words import plural
from mmal_desktop.files.choices import ROLES
from mmal_desktop.files.coverage import Coverage
from mmal_desktop.files.kept_columns import columns_as
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.table.notes import listing
from mmal_desktop.line.column_edits import remove_column
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import OwnColumn, entry_text, items_of, name_key, without_unit
from mmal_desktop.problem.tasks import PLANNING_FIELDS, Task


def _differ_by_a_unit(one: OwnColumn, other: OwnColumn) -> bool:
    """'Area' and 'Area (m2)', but not 'Area (m2)' and 'Area (ft2)'."""
    return name_key(one.header) == without_unit(other.header) or without_unit(one.header) == name_key(other.header)


_LIKENESSES: tuple[Callable[[OwnColumn, OwnColumn], bool], ...] = (
    lambda one, other: one.header == other.header,
    lambda one, other: name_key(one.header) == name_key(other.header),
    _differ_by_a_unit,
    lambda one, other: one.role == other.role not in ("field", "note"),
)


def with_headers_of(other: Line, line: Line) -> tuple[Line, list[str]]:
    """The other line with its own columns under this line's headers, and a sentence for each that was worded anew."""
    own, theirs, spelled = list(line.columns), list(other.columns), dict[str, str]()
    for are_alike in _LIKENESSES:
        for column in list(theirs):
            found = [known for known in own if are_alike(column, known)]
            if len(found) == 1 == sum(are_alike(rival, found[0]) for rival in theirs):
                spelled[column.header] = found[0].header
                own.remove(found[0])
                theirs.remove(column)
    tasks = (replace(t, fields=tuple(sorted((spelled.get(h, h), entry) for h, entry in t.fields))) for t in other.tasks)
    columns = (replace(column, header=spelled.get(column.header, column.header)) for column in other.columns)
    told = [
        f"The file's {quoted(header)} was taken for the line's {quoted(known)}."
        for header, known in spelled.items()
        if name_key(header) != name_key(known)
    ]
    return _with_classes_of(replace(other, tasks=tuple(tasks), columns=tuple(columns)), other), told


def without_columns_read(line: Line, coverage: Coverage) -> tuple[Line, list[str]]:
    """The line without those of its own columns that the file has in another role, and a sentence for each change.

    Twin rows are joined first, since the file's one row for a task for two would otherwise replace just one of them.
    """
    told = []
    for key, header in coverage.headers.items():
        column = next((own for own in line.columns if name_key(own.header) == name_key(header)), None)
        if column is None or column.limit is not None or key not in PLANNING_FIELDS:
            continue
        told.append(f"The column {quoted(column.header)} was only kept, and is now read as: {ROLES[key].lower()}.")
        if key == "persons" and not any(task.is_for_two for task in line.tasks):
            line = columns_as(line, {column.header: key}, told.append)
        else:
            line = remove_column(line, column.header)
    return line, told


def _with_classes_of(renamed: Line, original: Line) -> Line:
    """Yes and no answer the header. If they mean something else under the new one, the classes are written out."""
    column, classes = renamed.extras.value_column, original.extras.value_classes
    if column is None or renamed.extras.value_classes == classes:
        return renamed
    pairs = zip(renamed.tasks, classes, strict=True)
    return replace(renamed, tasks=tuple(task.with_entries({column.header: name or ""}) for task, name in pairs))


def united(task: Task, other: Task, line: Line) -> tuple[Task, list[str]]:
    """For another model: the task with that one's tools, parts and notes too, and the headers where theirs differ."""
    roles, entries, differing = {column.header: column.role for column in line.columns}, dict(task.fields), []
    for header, entry in other.fields:
        own, theirs = entry_text(entries.setdefault(header, entry)), entry_text(entry)
        if roles.get(header) in ("tool", "parts", "note"):
            split = (lambda text: text.split("; ")) if roles[header] == "note" else items_of
            known = set(map(name_key, split(own)))
            if added := [item for item in split(theirs) if name_key(item) not in known]:
                entries[header] = "; ".join([own, *added] if known else added)
        elif name_key(own) != name_key(theirs):
            differing.append(header)
    return replace(task, name=task.name or other.name).with_entries(entries), differing


def losses(line: Line, updated: Line, other: Line, renamed: Mapping[str, str]) -> Iterator[str]:
    """What an update does that could pass unseen among its changes."""
    given = {column.header for column in other.columns}
    for limit in (limit for limit in line.extras.limits if limit.header not in given):
        stays = "Its limit stays on the old values, and a new task counts as 0"
        advice = "If it has a new name, first give the line's column that name"
        yield f"The file has no column {quoted(limit.header)}. {stays}. {advice}."
    for name, _ in (limit for limit in updated.extras.idle_tool_limits if limit not in line.extras.idle_tool_limits):
        advice = "If it has a new name, limit that under Rules"
        yield f"No task needs {quoted(name)} any more, so its limit does nothing. {advice}."
    for header in (column.header for column in line.columns if column.role == "note"):
        pairs = (
            (task, updated.tasks[updated.task_index[renamed[task.id]]]) for task in line.tasks if task.id in renamed
        )
        if lost := [new.id for old, new in pairs if old.entry(header) != "" and new.entry(header) == ""]:
            tasks = f"{plural('task', len(lost))} {listing(lost)}"
            yield f"The file is blank under {quoted(header)}, which erases the note of {tasks}."
