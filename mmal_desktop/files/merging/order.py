"""Keeps what a line knows of its order of work when a file is brought in. Where that binds, so do its rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from mmal_desktop.files.coverage import Coverage
from mmal_desktop.files.table.notes import Notes, first_then_rest
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import wary_of_gaps
from mmal_desktop.line.todays_order import interleaved


def with_joined_order(joined: Line, line: Line, listed: Sequence[str]) -> Line:
    """`listed` has the file's tasks. A new one follows the task that it follows there."""
    joined = wary_of_gaps(joined, line)
    return _with_rows(joined, interleaved(line.task_index, listed)) if joined.is_partial else joined


def with_updated_order(
    updated: Line, line: Line, other: Line, renamed: Mapping[str, str], coverage: Coverage, notes: Notes
) -> Line:
    """`updated` has the file's rows, and then those of the line's tasks that only a kept model needs."""
    said = other.task_index if "freed" in coverage.fields else {}
    freed = {
        renamed[task.id]: tuple(renamed[own] for own in task.freed if own in renamed)
        for task in line.tasks
        if task.id in renamed and renamed[task.id] not in said
    }
    updated = replace(updated, tasks=tuple(replace(t, freed=freed.get(t.id, t.freed)) for t in updated.tasks))
    updated = replace(updated, precedences=other.precedences) if coverage.precedences else wary_of_gaps(updated, line)
    if not updated.is_partial:
        return updated
    rows = [renamed[task] for task in line.task_index if task in renamed]
    own, theirs = interleaved(rows, other.task_index), interleaved(other.task_index, rows)
    versions = {"line": _with_rows(updated, own), "file": _with_rows(updated, theirs)}
    if len({tuple(one.tasks[task].id for task in one.todays_order.tasks) for one in versions.values()}) == 1:
        return versions["file"]
    # A file that has tasks on other stations is a new balance, and knows better how they are done there.
    was = {renamed[task.id]: task.current for task in line.tasks if task.id in renamed}
    likelier = "file" if any(was.get(task.id, task.current) != task.current for task in updated.tasks) else "line"
    told, options = (
        "The file lists the tasks in another order.",
        {"line": "As the line has it", "file": "As the file lists it"},
    )
    text = f"{told} In which order is the work done today?"
    return versions[notes.ask("order", text, first_then_rest(options, likelier))]


def _with_rows(line: Line, ids: Iterable[str]) -> Line:
    rank = {task: rank for rank, task in enumerate(ids)}
    return replace(line, tasks=tuple(sorted(line.tasks, key=lambda task: rank[task.id])))
