"""Puts a table's cells where they belong: halves that stand side by side, and lists that spilled into the next cell."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from mmal_desktop.files.cells import is_number
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.table.frame import Column, Frame, Table, repeats_header
from mmal_desktop.files.table.labels import label_of
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.roles import link_role, named_column
from mmal_desktop.files.table.time_columns import split_unit
from mmal_desktop.files.task_fields import FREED
from mmal_desktop.files.vocabulary import fold, is_just, means_none, says, unit_named

HALVES = "halves"
"""The key of the question whether they are one table."""


def with_halves_joined(sheet: Sheet, frame: Frame, notes: Notes) -> Sheet:
    """Where the header repeats to the right over other tasks, those go under the first ones."""
    block, shifts = _repeats(frame)
    if not shifts:
        return sheet
    first, width = block[0].index, block[-1].index - block[0].index + 1
    where = listing(sheet.column_name(first + shift) for shift in shifts)
    options = {"joined": "More tasks of the same table", "apart": "Something else"}
    warning = f"The header repeats from {where}, so the tasks there were read as the rest of the table."
    if notes.offer(HALVES, f"The header repeats from {where}. What is there?", options, warning) == "apart":
        return sheet
    rows, moved, merged = [list(cells) for cells in sheet.rows], {}, dict(sheet.merged)
    hidden, struck = set(sheet.hidden_rows), dict(sheet.struck_cells)
    for shift in shifts:
        new_rows = {}
        for row in (*frame.header_rows, *frame.body):
            part = rows[row][first + shift : first + shift + width]
            rows[row][first + shift : first + shift + width] = [""] * len(part)
            if any(part) and row not in frame.header_rows:
                new_rows[row], moved[len(rows)] = len(rows), (row, shift)
                rows.append([""] * first + part + [""] * (len(rows[frame.header_rows[-1]]) - first - len(part)))
        hidden |= {new_rows[row] for row in sheet.hidden_rows & new_rows.keys()}
        for row, column in sheet.struck_cells:
            if row in new_rows and 0 <= column - first - shift < width:
                struck[new_rows[row], column - shift] = struck.pop((row, column))
        for (row, column), (top, left) in sheet.merged.items():
            if 0 <= left - first - shift < width and row in new_rows and top in new_rows:
                merged[new_rows[row], column - shift] = new_rows[top], left - shift
    width = max(column for cells in rows for column, text in enumerate(cells, 1) if text)
    return replace(
        sheet, rows=[cells[:width] for cells in rows], moved=moved, merged=merged, hidden_rows=frozenset(hidden)
    ).with_struck(struck)


def _repeats(frame: Frame) -> tuple[list[Column], list[int]]:
    """The columns of the first part, and how far to the right of it each further part is."""
    titled = [column for column in frame.columns if column.title and not column.marked]
    stems = {column.index: _meaning(column.title) for column in titled}
    for key in (column for column in titled[:3] if column is titled[0] or stems[column.index] == "id"):
        copies = [column for column in titled if column.index > key.index and stems[column.index] == stems[key.index]]
        # 'Job name' and 'Description' mean the same within one part, so a copy in the same words goes first.
        copies = [column for column in copies if column.title == key.title] or copies
        block = [column for column in titled if copies and key.index <= column.index < copies[0].index]
        shifts = [
            copy.index - key.index
            for copy in copies
            if all(stems.get(column.index + copy.index - key.index) == stems[column.index] for column in block)
            # The same tasks again have the times of another model.
            and 2 * len(set(copy.sample) & set(key.sample)) < len(set(copy.sample))
        ]
        if len(block) > 1 and shifts and stems[key.index]:
            return block, shifts
    return [], []


def other_block(table: Table) -> Column | None:
    """Where a further block of other tasks starts beside the table, under a header that is not quite the same."""
    keys, columns = table.columns("id", "name"), {column.index: column for column in table.frame.columns}
    for copy in columns.values() if keys and keys[0].title else ():
        if copy.index > keys[0].index and copy.title == keys[0].title:
            beside = ((key, columns.get(key.index + copy.index - keys[0].index)) for key in keys)
            if any(other and 2 * len({*key.sample} & {*other.sample}) < len({*other.sample}) for key, other in beside):
                return copy
    return None


def _meaning(title: str) -> str:
    """The same for 'Op' and 'Op no.', or for 'Time (s)' and 'Sec'."""
    bare = re.sub(r"\d", "", title)
    if is_just(bare, "time", "task") or unit_named(bare):
        return f"time {split_unit(bare)[1]}"
    words = (word for word in ("name", "id", "task") if is_just(bare, word, "task", "id"))
    return link_role(bare) or next(words, fold(bare)).replace("task", "id")


def with_spills_joined(sheet: Sheet, frame: Frame, notes: Notes) -> Sheet:
    """A list without quotes is split like any other cells, and pushes the rest of its row to the right."""
    for lists, beside in itertools.pairwise(frame.columns):
        is_for_tasks = link_role(beside.header) or says(beside.title, "together", "apart")
        if frame.marked or not link_role(lists.title) or not beside.title or is_for_tasks:
            continue
        if (key := named_column(lists, frame.columns)) and (spills := _spills(frame, lists.index, key)):
            where = listing((sheet.address(row, lists.index) for row in spills), 30)
            example = quoted(sheet.text(next(iter(spills)), lists.index + 1))
            rows_named = listing(map(sheet.row_name, spills), 30)
            text = (
                f"Is {example} under {quoted(beside.title)} a part of the list to its left, in {where} ({rows_named})?"
            )
            options = {"spilled": "Yes, the list spilled over and moved the rest of the row", "own": "No"}
            if notes.ask(f"spill {lists.key}", text, options, "put each list in quotes") == "spilled":
                rows, at = list(sheet.rows), lists.index
                for row, count in spills.items():
                    cells, end = rows[row], at + count + 1
                    padding = [""] * min(count, frame.columns[-1].index + 1 + count - len(cells))
                    rows[row] = [*cells[:at], "; ".join(cells[at:end]), *cells[end:], *padding]
                return replace(sheet, rows=rows)
    return sheet


def _spills(frame: Frame, column: int, key: Column) -> dict[int, int]:
    """For each row that is more like the others once some cells are taken into its list, how many."""
    sheet, place = frame.sheet, {task: at for at, task in enumerate(key.values) if task}
    titles = {other.index: other.title for other in frame.columns if other.title}

    def listed_beside(row: int) -> int:
        """The cells from the list on that name further tasks, on the same side of the row's own."""
        own, cells = sheet.text(row, key.index), sheet.rows[row][column:]
        if own not in place or not cells or cells[0] not in place:
            return 0
        is_before = place[cells[0]] < place[own]

        def may_follow(at: int) -> bool:
            is_new = cells[at] in place and cells[at] not in (own, *cells[:at])
            return is_new and (not is_number(cells[at]) or (place[cells[at]] < place[own]) == is_before)

        return len(list(itertools.takewhile(may_follow, range(1, len(cells)))))

    def kinds(cells: Sequence[str]) -> list[str]:
        return [
            "blank" if means_none(text) else "number" if is_number(text) else "task" if text in place else "text"
            for text in (*cells, *[""] * (sheet.width - column - 1 - len(cells)))
        ]

    rows = [row for row in frame.body if sheet.text(row, key.index) in place]
    suspects = {row: count for row in rows if (count := listed_beside(row))}
    if not suspects:
        return {}
    others = (row for row in rows if row not in suspects and not repeats_header(sheet, row, frame.header_rows))
    plain = (row for row in others if not ((label := label_of(sheet, row)) and label.column == key.index))
    usual = [set(own) for own in zip(*(kinds(sheet.rows[row][column + 1 :]) for row in plain), strict=True)]
    for at, own in enumerate(usual, column + 1):
        # A column that few tasks fill, such as a rule's, may hold anything but the id of a task.
        if own == {"blank"} and at in titles and not says(titles[at], "note"):
            own |= {"number", "text"}
        if titles.get(at, "").casefold() == FREED.title.casefold():
            own |= {"number", "text", "task"}

    def misfits(row: int, taken: int) -> int:
        own = kinds(sheet.rows[row][column + 1 + taken :])
        # A blank is no sign of a spill, but one that a mending would leave speaks against it.
        return sum(kind not in others for kind, others in zip(own, usual, strict=False) if taken or kind != "blank")

    best = {row: min(range(count + 1), key=lambda taken: misfits(row, taken)) for row, count in suspects.items()}
    return {row: count for row, count in best.items() if count}
