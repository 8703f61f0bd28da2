"""Reads the columns of sides, of rules and of today's stations."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache

from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.not_given import given_items, is_not_given, names_nothing
from mmal_desktop.files import cells
from mmal_desktop.files.benchmarks import with_pair_rules
from mmal_desktop.files.choices import Role
from mmal_desktop.files.sheets import Number, quoted
from mmal_desktop.files.sides import may_mean_two_workers, parse_sides
from mmal_desktop.files.table import fixing
from mmal_desktop.files.table.frame import Table
from mmal_desktop.files.table.links import MEND_DATE, Place
from mmal_desktop.files.table.notes import Notes, first_then_rest, listing
from mmal_desktop.files.table.todays_line import with_blocks_filled, with_stations, with_steps, with_workers
from mmal_desktop.files.task_fields import given_labels
from mmal_desktop.files.vocabulary import fold, means_none, says, unspelled
from mmal_desktop.line.edits import change_tasks, fix_where_they_are
from mmal_desktop.line.line import Line
from mmal_desktop.problem.crewing import LETTERS
from mmal_desktop.problem.tasks import RULE_FIELDS, STATION_FIELDS, UNKNOWN_STATION, Station, Task


def with_rules(
    line: Line, table: Table, rows: Mapping[str, Sequence[int]], struck: Collection[str], notes: Notes
) -> Line:
    """`rows` has each task's rows, and `struck` the ids of the tasks that are left out."""
    if not table.columns(*RULE_FIELDS, *STATION_FIELDS, "side"):
        return with_steps(line, table, rows)

    # In an exported table that is marked, each label is meant as it stands.
    is_marked = table.frame.marked
    is_blank, labels_in = (cells.is_dash, cells.parse_labels) if is_marked else (is_not_given, given_labels)

    def places(task: Task, role: Role) -> list[Place]:
        found = (Place(table.sheet, row, column.index) for row in rows[task.id] for column in table.columns(role))
        return list({(p.column, p.text): p for p in found if not is_blank(p.text)}.values())

    def one(task: Task, role: Role) -> Place | None:
        found = places(task, role)
        if len(found) > 1 and not (task.is_for_two and role in ("side", "current")):
            notes.problem(*found[1], f"{quoted(found[1].text)} differs from {quoted(found[0].text)} for the same task")
        return found[0] if found else None

    spellings: dict[str, str] = {}

    def spelled(label: str) -> str:
        return str(label) if is_marked else spellings.setdefault(unspelled(label), str(label))

    current = {task.id: place for task in line.tasks if (place := one(task, "current")) and not _is_none(place.text)}
    current = with_blocks_filled(current, table, rows, notes)
    sided = (task for task in line.tasks if one(task, "side"))
    line = _with_sides(
        line, {task.id: ", ".join(place.text for place in places(task, "side")) for task in sided}, notes
    )
    texts = [place.text for place in current.values()]
    names_workers = _names_workers(line, table, texts, notes)

    @cache
    def split(text: str) -> tuple[str, list[tuple[int, str]]]:
        rest, workers = cells.split_workers(text, line.sides)
        return (rest, workers) if names_workers and cells.station_numbers(rest) else (text, [])

    def stations_in(place: Place) -> tuple[int, ...]:
        return _stations(place, split(given_items(place.text))[0], line, keys, notes)

    def workers_in(place: Place) -> list[tuple[int, str]]:
        named = split(given_items(place.text))[1]
        return [(key, seat) for number, seat in named for key in _stations(place, str(number), line, keys, notes)]

    line, keys = with_stations(line, {text: split(text)[0] for text in texts}, notes)
    marks = {column.index: fixing.marks_in(column, set(texts), notes) for column in table.columns("allowed")}
    binding = {column.index for column in table.columns("allowed") if fixing.is_titled(column)}
    fixed: dict[str, Place] = {}
    tasks = []
    for task in line.tasks:
        if mark := next((place for place in places(task, "allowed") if marks[place.column].get(place.text)), None):
            fixed[task.id] = mark
        allowed = [place for place in places(task, "allowed") if place.text not in marks[place.column]]
        allowed = [place for place in allowed if place.column in binding] or allowed
        together = one(task, "together")
        apart = (label for place in places(task, "apart") for label in labels_in(place.text))
        task = replace(
            task,
            allowed=tuple(dict.fromkeys(key for place in allowed for key in stations_in(place))),
            allowed_workers=tuple(dict.fromkeys(own for place in allowed for own in workers_in(place))),
            together=spelled(together.text) if together and (is_marked or not names_nothing(together.text)) else "",
            apart=tuple(dict.fromkeys(map(spelled, apart))),
        )
        if (place := current.get(task.id)) and (stations := stations_in(place)):
            workers = list(
                dict.fromkeys(own for cell in places(task, "current") or [place] for own in workers_in(cell))
            )
            if len({*stations, *(key for key, _ in workers)}) > 1 or len(workers) > 2:
                notes.problem(*place, f"a task is on one station today, not on {quoted(place.text)}")
            elif len(workers) == 2 and not task.is_for_two and table.text(place.row, "persons"):
                notes.problem(*place, f"{quoted(place.text)} names two workers, but the task is for one person")
            task = cells.with_seats(replace(task, current=stations[0]), [seat for _, seat in workers])
        tasks.append(task)
    tasks = with_workers(tasks, table, rows, notes)
    tasks = _with_partners(tasks, table, struck, notes)
    if any(UNKNOWN_STATION in (task.current, *task.allowed) for task in tasks):
        line = replace(line, closed_stations=(Station(UNKNOWN_STATION),))
    labels = Counter(("together", t.together) for t in tasks) + Counter(("apart", a) for t in tasks for a in t.apart)
    if lone := [f"{quoted(label)} ({kind})" for (kind, label), count in labels.items() if label and count == 1]:
        notes.warn(f"A label binds the tasks that share it, but only one task has {listing(lone)}.")
    return with_steps(_with_fixed(replace(line, tasks=tuple(tasks)), fixed, notes), table, rows)


def _with_fixed(line: Line, marks: Mapping[str, Place], notes: Notes) -> Line:
    for task in line.tasks:
        if place := marks.get(task.id):
            mark = f"{quoted(place.text)} keeps task {task.id} on its current station"
            if task.current not in line.station_index:
                notes.problem(*place, f"{mark}, but it has none. Give it one, or write the station's number here")
            elif task.allowed and task.current not in task.allowed:
                notes.problem(*place, f"{mark}, which is not one of its allowed stations")
    if marks:
        first = notes.address(*next(iter(marks.values())))
        notes.warn(f"Marks such as that in {first} keep these tasks on their current stations: {listing(marks)}.")
    # Once both its workers are named, a side that fits only one of them would contradict the rule.
    for_two = {task.id for task in line.tasks if task.is_for_two and len(task.side) == 1 and task.id in marks}
    return fix_where_they_are(change_tasks(line, for_two, side=()), marks)


def _with_sides(line: Line, texts: Mapping[str, str], notes: Notes) -> Line:
    alone = dict.fromkeys(texts[task.id] for task in line.tasks if task.id in texts and not task.is_for_two)
    if doubtful := [quoted(text) for text in alone if may_mean_two_workers(text)]:
        limit = "If such a task takes two workers at once, give it a 2 in a column headed 'persons'."
        notes.warn(f"The side {listing(doubtful)} was read as: any one of those sides will do. {limit}")
    tasks = (replace(task, side=parse_sides(texts[task.id])) if task.id in texts else task for task in line.tasks)
    return replace(line, tasks=tuple(tasks))


def _names_workers(line: Line, table: Table, current: list[str], notes: Notes) -> bool:
    """Whether 3L and 3R, or 3a and 3b, are two workers at station 3, and not the names of two stations."""
    split = {text: cells.split_workers(text, line.sides) for text in current}
    named = {text: workers[0][1] for text, (rest, workers) in split.items() if workers and cells.station_numbers(rest)}
    if not named or table.frame.marked:
        return True
    if not all(cells.station_numbers(rest) for rest, _ in split.values()):
        return False
    if any(len(workers) > 1 for _, workers in split.values()):
        return True
    first = quoted(next(iter(named)))
    options = {
        "workers": "A station's number and one of its workers",
        "stations": "The name of a station with one worker",
    }
    likelier = "workers" if line.sides and not set(named.values()) <= set(LETTERS) else "stations"
    warning = f"Current stations such as {first} were read as: {options[likelier].lower()}."
    text = f"What is a current station such as {first}?"
    return notes.offer("workers", text, first_then_rest(options, likelier), warning) == "workers"


def _with_partners(tasks: list[Task], table: Table, struck: Collection[str], notes: Notes) -> list[Task]:
    """Under 'Together with' or 'Apart from', the cells may name tasks and not labels."""
    ids = {*(task.id for task in tasks), *struck}

    def pairs(role: Role, named: Callable[[Task], Sequence[str]]) -> list[tuple[str, str]]:
        found = [(task.id, other) for task in tasks for other in named(task)]
        columns = table.columns(role)
        if not found or not says(columns[0].title, "with") or any(other not in ids for _, other in found):
            return []
        options = {"tasks": "The ids of other tasks", "labels": "Labels, which bind the tasks that share one"}
        warning = f"The cells in {columns[0].described} were read as ids of other tasks, not as labels."
        return (
            found if notes.offer(role, f"What does {columns[0].described} hold?", options, warning) == "tasks" else []
        )

    linked = pairs("together", lambda task: given_labels(task.together))
    parted = pairs("apart", lambda task: task.apart)
    tasks = [task.without("together") if linked else task for task in tasks]
    tasks = [task.without("apart") if parted else task for task in tasks]
    return with_pair_rules(tasks, *([pair for pair in own if pair[1] not in struck] for own in (linked, parted)))


def _is_none(text: str) -> bool:
    return text == "0" or (means_none(text) and fold(text) not in ("start", "end", "begin"))


def _stations(place: Place, text: str, line: Line, keys: Mapping[str, int], notes: Notes) -> tuple[int, ...]:
    if text == cells.CLOSED:
        return (UNKNOWN_STATION,)
    if text.casefold() in keys:
        return (keys[text.casefold()],)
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
