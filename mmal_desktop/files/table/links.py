"""Turns cells that list tasks into precedences, reading dashes the same way throughout a file."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from mmal_desktop.files.cells import failure_in
from mmal_desktop.files.sheets import Sheet, UnsureZero, quoted
from mmal_desktop.files.table.link_kinds import REMEDY
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.task_lists import TaskFinder, TaskList

MAX_ARCS = 500_000
MEND_DATE = "Format the column as text, and type the list again"
_MAX_UNKNOWN = 5


class Place(NamedTuple):
    sheet: Sheet
    row: int
    column: int

    @property
    def text(self) -> str:
        return self.sheet.shown(self.row, self.column)


class ListCell(NamedTuple):
    place: Place
    owner: str
    before: bool
    """The listed tasks come before the owner."""


Arcs = dict[tuple[str, str], Place]
"""Each (before, after) pair of ids, with the cell that gives it."""


def is_in_force(arc: tuple[str, str], place: Place, finder: TaskFinder, notes: Notes) -> bool:
    """A link that was struck out along with one of its tasks still gives the order of the tasks around that one."""
    return place.row not in notes.struck(place.sheet) or not finder.struck.isdisjoint(arc)


def read_lists(cells: Iterable[ListCell], finder: TaskFinder, notes: Notes) -> Arcs:
    read = [(cell, finder.read(cell.place.text)) for cell in cells if cell.place.text]
    ranges = _dashes_are_ranges(read, finder, notes)
    arcs: Arcs = {}
    split = []
    if unsure := [notes.address(*cell.place) for cell, _ in read if isinstance(cell.place.text, UnsureZero)]:
        confirm_zeros("formulas", unsure, notes)
    for cell, listed in read:
        place = cell.place
        if not report_unread(place, listed, notes):
            continue
        tasks = list(listed.ids)
        for group in listed.dashed:
            tasks += finder.span(*group) if ranges and len(group) == 2 and finder.comes_before(*group) else group
        if listed.run_together:
            tasks = _with_lost_zero(cell, tasks, finder, notes)
            split.append(f"{quoted(place.text)} in {notes.address(*place)} as {listing(tasks)}")
        for task in tasks:
            if task == cell.owner:
                kind = "predecessor" if cell.before else "successor"
                notes.problem(*place, f"{quoted(place.text)} makes task {task} its own {kind}")
            elif is_in_force(arc := (task, cell.owner) if cell.before else (cell.owner, task), place, finder, notes):
                arcs.setdefault(arc, place)
        if len(arcs) > MAX_ARCS:
            notes.refuse(f"The lists give more than {MAX_ARCS:,} precedences. List only the immediate predecessors.")
            return {}
    if split:
        notes.warn(f"Some lists have become one number or word, and were split: {listing(split)}.")
    return arcs


def confirm_zeros(key: str, addresses: Iterable[str], notes: Notes) -> None:
    told = f"The formulas in {listing(addresses)} have a saved result of 0, and may never have been calculated"
    notes.confirm(key, f"{told}. Is 0 right?", "recalculate the file in your spreadsheet program, and save it")


def report_unread(place: Place, listed: TaskList, notes: Notes) -> bool:
    """Whether all of the cell was read. If not, says why."""
    if listed.is_date:
        notes.problem(*place, f"the spreadsheet has turned a list into the date {quoted(place.text)}. {MEND_DATE}")
    elif listed.has_odd_link:
        notes.problem(*place, f"{quoted(place.text)} has a lag, or is another kind of link. {REMEDY}")
    elif listed.unknown and (failure := failure_in(place.text)):
        notes.problem(*place, failure)
    elif listed.unknown:
        unknown = listing(map(quoted, dict.fromkeys(listed.unknown)), _MAX_UNKNOWN)
        within = "" if listed.unknown == [place.text] else f" in {quoted(place.text)}"
        cause = f"{unknown}{within} {'names' if len(set(listed.unknown)) == 1 else 'name'} no task of the table"
        if re.fullmatch(r"(3[6-9]|4\d)\d{3}", place.text):
            cause += f". It may be a list that the spreadsheet turned into a date. {MEND_DATE}"
        notes.problem(*place, cause)
    return not (listed.is_date or listed.unknown)


def _dashes_are_ranges(read: list[tuple[ListCell, TaskList]], finder: TaskFinder, notes: Notes) -> bool:
    groups = [(cell, group) for cell, listed in read for group in listed.dashed]
    if any(len(group) > 2 or not finder.comes_before(*group) for _, group in groups):
        return False
    doubtful = next(((cell, group) for cell, group in groups if len(finder.span(*group)) > 2), None)
    if doubtful is None:
        return False
    cell, (first, last) = doubtful
    options = {"range": f"All tasks from {first} to {last}", "pair": f"Only tasks {first} and {last}"}
    where = f"{quoted(cell.place.text)} in {notes.address(*cell.place)}"
    edit = f"write {first}..{last} for a range, and {first} {last} for two tasks"
    return notes.ask("dash", f"What does the dash in {where} mean?", options, edit) == "range"


def _with_lost_zero(cell: ListCell, tasks: list[str], finder: TaskFinder, notes: Notes) -> list[str]:
    """As a number, the list 12,20 is the same as 12,2."""
    number = re.fullmatch(r"\d+\.(\d+)", cell.place.text)
    longer = finder.find(number[1] + "0") if number and len(tasks) == 2 else None
    if longer is None or longer in (tasks[1], cell.owner) or cell.owner not in finder.place:
        return tasks
    if (
        finder.comes_before(longer, cell.owner) != cell.before
        and finder.comes_before(tasks[1], cell.owner) == cell.before
    ):
        return tasks
    text = (
        f"Which list became the number in {notes.address(*cell.place)} ({cell.place.sheet.row_name(cell.place.row)})?"
    )
    options = {task: f"Tasks {tasks[0]} and {task}" for task in (tasks[1], longer)}
    edit = "format the column as text, and type the list again"
    return [tasks[0], notes.ask(f"zero {cell.owner}: {cell.place.text}", text, options, edit)]
