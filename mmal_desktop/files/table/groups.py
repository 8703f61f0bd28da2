"""Finds and reads the column that says which sub-assembly each task belongs to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from mmal_desktop.common.not_given import names_nothing
from mmal_desktop.files.sheets import Code, quoted
from mmal_desktop.files.table.frame import Column, Table
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import is_just, says, says_only, unspelled
from mmal_desktop.line.line import Line


def group_column(columns: Iterable[Column]) -> Column | None:
    """A header that names an assembly goes before a bare 'Group'. 'Option group' and 'Skill group' are neither."""
    beside = "task", "id", "name"
    titled = [c for c in columns if says(c.title, "assembly", "group") and not says(c.title, "family")]
    named = (c for c in titled if is_just(c.title, "assembly", "group", *beside))
    bare = (c for c in titled if says_only(c.title, "group", *beside) and not says(c.group, "option", "model"))
    return next(named, None) or next(bare, None)


def with_groups(line: Line, table: Table, rows: Mapping[str, Sequence[int]], notes: Notes) -> Line:
    """`rows` has each task's rows. Spellings that people mean as one name become the first of them."""
    if not (columns := table.columns("group")):
        return line
    spellings: dict[str, str] = {}

    def groups(task: str) -> list[str]:
        cells = (table.sheet.shown(row, columns[0].index) for row in rows[task])
        texts = [str(cell.shown if isinstance(cell, Code) else cell) for cell in cells if cell]
        if not table.frame.marked:
            texts = [spellings.setdefault(unspelled(text), text) for text in texts if not names_nothing(text)]
        return list(dict.fromkeys(texts))

    found = {task.id: groups(task.id) for task in line.tasks}
    if several := [task for task, own in found.items() if len(own) > 1]:
        notes.warn(f"A task is in one group on all models, so the first was taken for {listing(several)}.")
    return replace(line, tasks=tuple(replace(task, group=next(iter(found[task.id]), "")) for task in line.tasks))


def with_summaries(
    line: Line, table: Table, rows: Mapping[str, Sequence[int]], summaries: Mapping[int, Sequence[int]], notes: Notes
) -> Line:
    """Each task's group is the innermost summary over it, unless a column gives it one."""
    if not summaries:
        return line
    names = {head: str(table.text(head, "name") or table.text(head, "id")) for head in summaries}
    notes.ledger.use(table.sheet, summaries, range(table.sheet.width))
    told = listing(f"{table.sheet.row_name(head)} ({quoted(name)})" for head, name in names.items())
    notes.warn(f"Summary rows were read as groups, and not as tasks: {told}.")
    notes.coverage.fields |= {"group"}
    groups = {row: names[head] for head, under in summaries.items() for row in under}
    return replace(line, tasks=tuple(replace(t, group=t.group or groups.get(rows[t.id][0], "")) for t in line.tasks))
