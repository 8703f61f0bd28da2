"""Gives the tasks what a time study has beside their times: deviations, machines, cures, zones and persons."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mmal_desktop.common.not_given import is_not_given, names_nothing
from mmal_desktop.files.cells import Time, doubtful_mark, in_unit, read_time
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.table.frame import Column, Table, is_flag, is_mark
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import header_units
from mmal_desktop.files.table.time_sums import Times
from mmal_desktop.files.task_fields import parse_persons
from mmal_desktop.files.vocabulary import fold, means_none, unspelled
from mmal_desktop.line.faults import time_fault
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import TIME_FIELDS, Task

Rows = Mapping[str, Sequence[int]]
"""Each task's rows."""


def with_time_fields(line: Line, table: Table, rows: Rows, times: Times, notes: Notes) -> Line:
    further = dict(times.further)
    for column in table.columns("deviation"):
        further["deviation"] = _deviations(table, column, times, notes)
    for key, by_row in further.items():
        values = {task.id: {by_row[row] for row in rows[task.id] if row in by_row} for task in line.tasks}
        if several := [task for task, own in values.items() if len(own) > 1]:
            told = f"A task has one {TIME_FIELDS[key].noun} for all models"
            if key == "deviation":
                notes.warn(f"{told}, so the largest was taken for {listing(several)}.")
            else:
                edit = "give each model a task of its own"
                notes.confirm(f"times {key}", f"{told}. Will the largest do for {listing(several)}?", edit)
        line = replace(line, tasks=tuple(t.with_time(key, max(values[t.id], default=None)) for t in line.tasks))
        notes.coverage.fields |= {key}
    for column in table.columns("deviation"):
        if wide := [task.id for task in line.tasks if float(task.deviation or 0) > max(map(float, task.times)) > 0]:
            cause = f"the standard deviation exceeds the time of {listing(wide)}"
            notes.warn(f"In {column.described}, {cause}. Check its unit.")
    return line


def _deviations(table: Table, column: Column, times: Times, notes: Notes) -> dict[int, float]:
    """They are in the times' unit unless their column names its own."""
    unit = header_units([column])[0] or header_units(table.time_columns)[0]
    found, unread = {}, []
    for row in times.by_row:
        text = table.sheet.shown(row, column.index)
        time = read_time(text, times.decimal or ("," if doubtful_mark(text) == "," else "."))
        if time is not None and not time_fault(time.amount):
            found[row] = in_unit(Time(time.amount, time.unit or unit), times.unit)
        elif not means_none(text) and not is_not_given(text):
            unread.append(f"{quoted(text)} in {table.sheet.address(row, column.index)}")
    if unread:
        noun, if_blank = TIME_FIELDS["deviation"]
        notes.warn(f"Not read as a {noun}, so {if_blank}: {listing(unread)}.")
    return found


def marks_two(title: str) -> bool:
    """As 'Two persons?' does, over marks."""
    return re.search(r"\b(2|two|zwei|deux|dos)\b", fold(title)) is not None


def persons_in(table: Table, row: int) -> int | str:
    text = table.text(row, "persons")
    if text and marks_two(table.columns("persons")[0].title) and is_flag(text):
        return 2 if is_mark(text) else 1
    return parse_persons(text)


def with_handling(line: Line, table: Table, rows: Rows, notes: Notes) -> Line:
    """Where each task is done, by how many, and whether its machine swaps units."""
    if not table.columns("zone", "persons", "swaps_units"):
        return line
    spellings: dict[str, str] = {}

    def handled(task: Task) -> Task:
        own = rows[task.id]
        for row in own:
            if isinstance(persons := persons_in(table, row), str):
                cause = f"a task takes 1 or 2 persons, not {quoted(persons)}"
                notes.problem(table.sheet, row, table.columns("persons")[0].index, cause, is_about_roles=True)
            if not is_flag(mark := table.text(row, "swaps_units")):
                cause = f"{quoted(mark)} is not a mark such as x or 1, nor a blank"
                notes.problem(table.sheet, row, table.columns("swaps_units")[0].index, cause)
        zones = (" ".join(table.text(row, "zone").split()) for row in own)
        zone = next((text for text in zones if not (names_nothing(text) and text != "0")), "")
        return replace(
            task,
            zone=zone if table.frame.marked else spellings.setdefault(unspelled(zone), zone),
            persons=2 if any(persons_in(table, row) == 2 for row in own) else 1,
            swaps_units=any(is_mark(table.text(row, "swaps_units")) for row in own),
        )

    return replace(line, tasks=tuple(map(handled, line.tasks)))
