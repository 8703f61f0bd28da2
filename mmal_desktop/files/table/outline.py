"""A project planner's summary rows, which are groups and no tasks."""

import re
from collections.abc import Mapping, Sequence

from mmal_desktop.files.table.frame import Column, Table, is_mark
from mmal_desktop.files.table.links import Arcs
from mmal_desktop.files.vocabulary import is_just, says

_MARKS, _LEVELS, _NUMBERS = 1, 2, 3


def outline_rank(column: Column) -> int:
    """How well the column shows which rows lie under which: not at all, by marks, by levels, or by numbers as 1.2."""
    if is_just(column.title, "summary", "task"):
        return _MARKS if column.sample and column.is_flags else 0
    if not says(column.title, "outline") or not column.sample:
        return 0
    if says(column.title, "level"):
        return _LEVELS if all(_number(text).isdecimal() for text in column.sample) else 0
    return _NUMBERS if any(re.search(r"\w[.,]\d", text) for text in column.sample) else 0


def _number(text: str) -> str:
    """A heading is numbered '1', '1.' or '1.0'."""
    return re.sub(r"(\.0*)+$", "", text.replace(",", "."))


def summaries(table: Table, rows: Sequence[int]) -> dict[int, list[int]]:
    """For each summary among these rows, all the rows under it that are none."""
    columns = table.columns("outline") or [c for c in table.columns("id") if outline_rank(c) == _NUMBERS]
    if not columns:
        return {}
    column = columns[0]
    texts = {row: _number(table.sheet.text(row, column.index)) for row in rows}
    is_marked = column.is_flags and not says(column.title, "level")
    is_numbered = any("." in text for text in texts.values())

    def is_under(row: int, head: int) -> bool:
        own, upper = texts[row], texts[head]
        if is_marked:
            return is_mark(upper) and not is_mark(own)
        if is_numbered:
            return own.startswith(f"{upper}.") or (upper == "0" and head == rows[0])
        return own.isdecimal() and upper.isdecimal() and int(own) > int(upper)

    below: dict[int, list[int]] = {row: [] for row in rows if is_marked and is_mark(texts[row])}
    heads: list[int] = []
    for row in rows:
        while heads and not is_under(row, heads[-1]):
            heads.pop()
        for head in heads:
            below.setdefault(head, []).append(row)
        heads.append(row)
    return {head: [row for row in own if row not in below] for head, own in sorted(below.items())}


def through_summaries(arcs: Arcs, members: Mapping[str, Sequence[str]]) -> Arcs:
    """A link to a summary is one to its first tasks, and a link from it one from its last."""
    for summary, tasks in sorted(members.items(), key=lambda pair: len(pair[1])):
        own = set(tasks)
        inner = [arc for arc in arcs if own.issuperset(arc)]
        led, followed = {after for _, after in inner}, {before for before, _ in inner}
        first, last = [task for task in tasks if task not in led], [task for task in tasks if task not in followed]
        arcs = {
            (one, other): place
            for (before, after), place in arcs.items()
            for one in (last if before == summary else [before])
            for other in (first if after == summary else [after])
        }
    return arcs
