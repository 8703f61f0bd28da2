"""Reads the columns of rules and of today's stations."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from mmal_desktop.files import cells
from mmal_desktop.files.benchmarks import with_pair_rules
from mmal_desktop.files.choices import Role
from mmal_desktop.files.sheets import Number, quoted
from mmal_desktop.files.table.frame import Table
from mmal_desktop.files.table.links import MEND_DATE, Place
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.vocabulary import fold, means_none, says, unspelled
from mmal_desktop.model.limits import MAX_STATIONS
from mmal_desktop.model.line import RULE_FIELDS, STATION_FIELDS, Line, Station, Task

_CLOSED_KEY = 0
"""Numbered stations have keys from 1."""
_NO_LABEL = ("0", "no", "none", "n a", "false")


def with_rules(line: Line, table: Table, rows: Mapping[str, Sequence[int]], notes: Notes) -> Line:
    """`rows` has each task's rows."""
    if not table.columns(*RULE_FIELDS, *STATION_FIELDS):
        return line

    def places(task: Task, role: Role) -> list[Place]:
        found = (Place(table.sheet, row, column.index) for row in rows[task.id] for column in table.columns(role))
        return list({place.text: place for place in found if not cells.is_dash(place.text)}.values())

    def one(task: Task, role: Role) -> Place | None:
        found = places(task, role)
        if len(found) > 1:
            notes.problem(*found[1], f"{quoted(found[1].text)} differs from {quoted(found[0].text)} for the same task")
        return found[0] if found else None

    spellings: dict[str, str] = {}

    def spelled(label: str) -> str:
        return str(label) if table.frame.marked else spellings.setdefault(unspelled(label), str(label))

    def is_label(text: str) -> bool:
        return table.frame.marked or fold(text) not in _NO_LABEL

    current = {task.id: place for task in line.tasks if (place := one(task, "current")) and not _is_none(place.text)}
    line, keys = _with_stations(line, [place.text for place in current.values()], notes)
    tasks = []
    for task in line.tasks:
        together = one(task, "together")
        apart = (label for place in places(task, "apart") for label in cells.parse_labels(place.text))
        task = replace(
            task,
            allowed=tuple(dict.fromkeys(k for p in places(task, "allowed") for k in _stations(p, line, keys, notes))),
            together=spelled(together.text) if together and is_label(together.text) else "",
            apart=tuple(dict.fromkeys(map(spelled, filter(is_label, apart)))),
        )
        if (place := current.get(task.id)) and (stations := _stations(place, line, keys, notes)):
            if len(stations) > 1:
                notes.problem(*place, f"a task is on one station today, not on {quoted(place.text)}")
            task = replace(task, current=stations[0])
        tasks.append(task)
    tasks = _with_partners(tasks, table, notes)
    if any(_CLOSED_KEY in (task.current, *task.allowed) for task in tasks):
        line = replace(line, closed_stations=(Station(_CLOSED_KEY),))
    labels = Counter(("together", t.together) for t in tasks) + Counter(("apart", a) for t in tasks for a in t.apart)
    if lone := [f"{quoted(label)} ({kind})" for (kind, label), count in labels.items() if label and count == 1]:
        notes.warn(f"A label binds the tasks that share it, but only one task has {listing(lone)}.")
    return replace(line, tasks=tuple(tasks))


def _with_partners(tasks: list[Task], table: Table, notes: Notes) -> list[Task]:
    """Under 'Together with' or 'Apart from', the cells may name tasks and not labels."""
    ids = {task.id for task in tasks}

    def pairs(role: Role, named: Callable[[Task], Sequence[str]]) -> list[tuple[str, str]]:
        found = [(task.id, other) for task in tasks for other in named(task)]
        columns = table.columns(role)
        if not found or not says(columns[0].title, "with") or any(other not in ids for _, other in found):
            return []
        options = {"tasks": "The ids of other tasks", "labels": "Labels, which bind the tasks that share one"}
        warning = f"The cells in {columns[0].described} were read as ids of other tasks, not as labels."
        return found if notes.ask(role, f"What does {columns[0].described} hold?", options, warning) == "tasks" else []

    linked = pairs("together", lambda task: cells.parse_labels(task.together))
    return with_pair_rules(tasks, linked, pairs("apart", lambda task: task.apart))


def _is_none(text: str) -> bool:
    return text == "0" or (means_none(text) and fold(text) not in ("start", "end", "begin"))


def _with_stations(line: Line, current: list[str], notes: Notes) -> tuple[Line, dict[str, int]]:
    """The line with the stations that today's column implies, and their keys if they are numbered in tens."""
    numbers = {text: cells.station_numbers(text) for text in current if text != cells.CLOSED}
    used = sorted({found[0] for found in numbers.values() if found})
    if len(numbers) > 1 and not used and not any(map(cells.looks_like_date, numbers)):
        names = list({text.casefold(): str(text) for text in numbers}.values())
    elif len(used) > 1 and not any(number % 10 for number in used) and len(line.stations) < used[-1]:
        names = [str(number) for number in used]
    else:
        if used and not line.stations:
            notes.warn(f"The number of stations was set to {used[-1]}, the highest current station.")
            line = line.with_station_count(used[-1])
        return line, {}
    if len(names) > MAX_STATIONS:
        notes.refuse(f"The table names {len(names):,} current stations; the limit is {MAX_STATIONS:,}.")
    notes.warn(f"The current stations were taken to stand in this order: {listing(names)}.")
    stations = tuple(Station(key, f"No. {name}" if used else name) for key, name in enumerate(names, 1))
    keys = {name: key for key, name in enumerate(names, 1)} if used else {}
    return replace(line, stations=stations).with_station_count(max(len(names), len(line.stations))), keys


def _stations(place: Place, line: Line, keys: Mapping[str, int], notes: Notes) -> tuple[int, ...]:
    text = place.text
    if text == cells.CLOSED:
        return (_CLOSED_KEY,)
    if keys and (numbers := cells.station_numbers(text)):
        if found := tuple(keys[str(number)] for number in numbers if str(number) in keys):
            return found
    elif not isinstance(read := cells.parse_allowed(text, line), str):
        if len(read) > 1 and (isinstance(text, Number) or "." in text.replace("..", "")):
            told = listing(str(key) for key in read)
            notes.warn(f"The number {quoted(text)} in {notes.address(*place)} was read as the stations {told}.")
        return read
    if cells.looks_like_date(text):
        notes.problem(
            *place, f"the spreadsheet has turned a list of stations into the date {quoted(text)}. {MEND_DATE}"
        )
    else:
        notes.problem(*place, f"{quoted(text)} names no stations: write 3, 2-4 or 1 5, from 1 to {MAX_STATIONS:,}")
    return ()
