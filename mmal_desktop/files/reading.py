"""Reads a line from a file of any format, which is told by the content."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.files.choices import ROLES, Choices, Preview, Problem, Role
from mmal_desktop.files.refusing import require_settled
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.source import Reading, Source, open_source
from mmal_desktop.files.table.frame import Frame
from mmal_desktop.files.table.importing import Import
from mmal_desktop.files.table.notes import listing
from mmal_desktop.files.table.reshaping import HALVES
from mmal_desktop.project.project import Project


def preview(source: Source, choices: Choices | None = None) -> Preview:
    """What a table gives with these choices. Bad input shows as problems, and raises nothing."""
    choices = choices or Choices()
    try:
        return _attempt(source, choices, None)[1]
    except InputError as error:
        return Preview(source.sheets[0], problems=tuple(map(Problem, error.messages)))


def _attempt(source: Source, choices: Choices, columns: Sequence[str] | None) -> tuple[Frame, Preview]:
    """A long file is read in full only if its start does not already have too many tasks."""
    if choices.arcs and choices.arcs.in_full:
        choices = replace(choices, arcs=choices.arcs.in_full())
    attempt = Import(source, choices)
    if columns is not None and attempt.has_halves and len(columns) > len(attempt.frame.columns):
        attempt = Import(source, replace(choices, answers={**choices.answers, HALVES: "apart"}))
    roles = dict(choices.roles) if columns is None else _roles_in(columns, attempt.frame)
    if source.in_full and not attempt.has_too_many_tasks(roles):
        return _attempt(source.in_full(), choices, columns)
    return attempt.frame, attempt.preview(roles)


def read_file(
    path: str | Path,
    *,
    sheet: str | None = None,
    arcs: str | Path | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    answers: Mapping[str, str] | None = None,
    ignored: Collection[str] = (),
) -> Reading:
    """Refuses a table that leaves a doubt open. `ignored` has the first words of the keys of those that may stay so."""
    source = open_source(path, encoding)
    if source.whole is not None and not (source.sheets and arcs is not None):
        if (sheet, arcs, columns) != (None, None, None):
            kind = "a project" if source.whole.is_project else "a benchmark file"
            raise InputError(f"A sheet, arcs and columns can be chosen only for a task table, and this is {kind}.")
        return source.whole
    choices = Choices(sheet, None if arcs is None else open_source(arcs, encoding), answers=answers or {})
    columns = columns.split(",") if isinstance(columns, str) else columns
    frame, seen = _attempt(source, choices, columns)
    # The first of a list of numbers counts the others, unless the arcs need it as a task.
    if source.whole is not None:
        rest = _attempt(source, replace(choices, left_out=frozenset(source.sheets[0].filled_rows[:1])), columns)
        if rest[1].line is not None:
            frame, seen = rest[0], replace(rest[1], warnings=(*source.whole.warnings, *rest[1].warnings))
    require_settled(seen, [column.index for column in frame.columns], "--columns", ignored)
    assert seen.line is not None
    roles = tuple((column.header, seen.roles[column.index]) for column in frame.columns)
    return Reading(
        Project(seen.line, last_import=seen.decided),
        warnings=seen.unasked_warnings,
        layout=_layout(seen, frame),
        columns=roles,
    )


def _layout(seen: Preview, frame: Frame) -> tuple[str, ...]:
    sheet = seen.sheet
    last = max(sheet.moved.get(row, (row, 0))[0] for row in seen.task_rows)
    rows = f"{sheet.row_name(seen.task_rows[0])} to {sheet.row_name(last)}"
    by_role = {role: [c.described for c in frame.columns if seen.roles[c.index] == role] for role in ROLES}
    return (
        f"Tasks: {rows}"
        + ("" if sheet.separator else f" of sheet '{sheet.name}'")
        + (", in parts side by side" if sheet.moved else ""),
        *(f"{ROLES[role]}: {listing(columns)}" for role, columns in by_role.items() if columns),
    )


def _roles_in(words: Sequence[str], frame: Frame) -> dict[int, Role]:
    described = {column.index: column.described for column in frame.columns}
    return roles_by_column(words, ROLES, described, [c.index for c in frame.columns if c.title], frame.sheet.width)


def roles_by_column(
    words: Sequence[str], known: Collection[Role], described: Mapping[int, str], titled: Sequence[int], width: int
) -> dict[int, Role]:
    """`described` has the columns that hold anything. Empty ones may be counted or passed over."""
    words = [word.strip().lower().replace(" ", "_").replace("-", "_") for word in words]
    if unknown := [word for word in words if word not in known]:
        raise InputError(f"There is no column role {listing(map(quoted, unknown))}; choose from {', '.join(known)}.")
    if not (filled := list(described)):
        return {}
    for indexes in (filled, range(filled[0], filled[-1] + 1), range(filled[-1] + 1), range(width), titled):
        if len(indexes) == len(words):
            return dict(zip(indexes, words, strict=True))
    told = listing(described.values(), 20)
    raise InputError(f"The columns were given {counted(len(words), 'role')}, but the table has {len(filled)}: {told}.")
