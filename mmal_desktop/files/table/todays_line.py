"""Today's line as a table gives it: the stations' names and order, the workers at each, and the order of work."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from mmal_desktop.common.limits import MAX_CREW, MAX_STATIONS
from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.files import cells
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.sides import may_mean_two_workers, parse_sides
from mmal_desktop.files.table.frame import Table
from mmal_desktop.files.table.links import Place
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_fields import Rows
from mmal_desktop.files.vocabulary import says, unspelled
from mmal_desktop.line.line import Line
from mmal_desktop.line.twin_rows import find_twins, join_twins
from mmal_desktop.problem.crewing import LEFT, LETTERS, RIGHT
from mmal_desktop.problem.tasks import Station, Task

Value = TypeVar("Value")

NUMBERED = "No. "
"""Starts the name of a station that the table numbers in tens."""
_NO_PLACE = 100
"""A line whose first station has such a number does not count them from 1."""


def with_blocks_filled(current: dict[str, Place], table: Table, rows: Rows, notes: Notes) -> dict[str, Place]:
    """A time study names a station once, beside the first of its tasks."""
    texts = [place.text for place in current.values()]
    is_sparse = 1 < len(set(texts)) == len(texts) <= len(rows) / 2 and next(iter(rows)) in current
    if not is_sparse or says(table.columns("current")[0].title, "current"):
        return current
    notes.warn("Each station is named once, so the tasks below it were taken to be on it too.")
    return dict(zip(rows, _filled_down(map(current.get, rows), current[next(iter(rows))]), strict=True))


def _filled_down(values: Iterable[Value | None], above: Value) -> Iterator[Value]:
    for value in values:
        yield (above := above if value is None else value)


def with_stations(line: Line, current: Mapping[str, str], notes: Notes) -> tuple[Line, dict[str, int]]:
    """The line with the stations that today's column implies, and their keys by what stands for them, if not a place.

    `current` has each cell's text, and the same without its workers.
    """
    numbers = {text: cells.station_numbers(rest) for text, rest in current.items() if rest != cells.CLOSED}
    used = sorted({found[0] for found in numbers.values() if found})
    starts = ((re.match(r"\D*\d+", text), found) for text, found in numbers.items())
    codes = {found[0]: start[0] for start, found in starts if start and found and cells.code_of(start[0])}
    unread = [text for text, found in numbers.items() if found is None]
    is_named = not used or all(cells.code_of(text) or text.isdecimal() for text in numbers)
    if len(numbers) > 1 and unread and is_named and not any(map(cells.looks_like_date, numbers)):
        names = _along_the_line(list({text.casefold(): str(text) for text in numbers}.values()))
        keys = {name.casefold(): key for key, name in enumerate(names, 1)} if used else {}
    elif len(used) > 1 and len(line.stations) < used[-1] and _skips_numbers(used, bool(codes)):
        names = [codes.get(number, f"{NUMBERED}{number}") for number in used]
        keys = {str(number): key for key, number in enumerate(used, 1)}
    else:
        if used and not line.stations:
            notes.assume(f"The number of stations was set to {used[-1]}, the highest current station.")
            line = line.with_station_count(used[-1])
        return replace(line, stations=tuple(replace(s, name=codes.get(s.key, "")) for s in line.stations)), {}
    if len(names) > MAX_STATIONS:
        notes.refuse(f"The table names {len(names):,} current stations; the limit is {MAX_STATIONS:,}.")
    notes.assume(f"The current stations were taken to stand in this order: {listing(names)}.")
    stations = tuple(Station(key, name) for key, name in enumerate(names, 1))
    return replace(line, stations=stations).with_station_count(max(len(names), len(line.stations))), keys


def _skips_numbers(used: Sequence[int], are_codes: bool) -> bool:
    """Plants leave room between their numbers, so a gap is then no empty station."""
    return not any(number % 10 for number in used) or used[0] >= _NO_PLACE or (are_codes and used[-1] > 2 * len(used))


def _along_the_line(names: list[str]) -> list[str]:
    """By their numbers where they differ in nothing else, and otherwise as the table has them."""
    codes = {name: ("", int(name)) if name.isdecimal() else cells.code_of(name) or (name, 0) for name in names}
    return sorted(names, key=codes.__getitem__) if len({stem for stem, _ in codes.values()}) == 1 else names


def with_workers(tasks: Sequence[Task], table: Table, rows: Rows, notes: Notes) -> list[Task]:
    """From a column of their own: sides, or any names, which get a station's seats in the order that they appear."""
    if not table.columns("worker"):
        return list(tasks)
    column = table.columns("worker")[0].index
    texts = {t.id: [cell for row in rows[t.id] if not is_not_given(cell := table.text(row, "worker"))] for t in tasks}
    are_sides = all({*parse_sides(text)} <= {LEFT, RIGHT} for own in texts.values() for text in own)

    def named(task: Task) -> list[str]:
        if not are_sides:
            return [unspelled(name) for text in texts[task.id] for name in re.split(r"\s*[,;+&/]\s*", text)]
        sides = [side for text in texts[task.id] for side in parse_sides(text)]
        return sides or ([LEFT, RIGHT] if any(map(may_mean_two_workers, texts[task.id])) else [])

    names = {task.id: list(dict.fromkeys(named(task))) for task in tasks if task.current is not None}
    seats = {} if are_sides else _seats(tasks, names)
    placed = []
    for task in tasks:
        own = [seats.get((task.current, name), name if are_sides else "") for name in names.get(task.id, ())]
        is_alone = not task.is_for_two and table.text(rows[task.id][0], "persons")
        if len(own) > (1 if is_alone else 2) or "" in own:
            cause = f"{quoted(texts[task.id][0])} names more workers than the task or its station can have"
            notes.problem(table.sheet, rows[task.id][0], column, cause, is_about_roles=True)
        placed.append(cells.with_seats(task, own) if own else task)
    return placed


def _seats(tasks: Sequence[Task], names: Mapping[str, Sequence[str]]) -> dict[tuple[object, str], str]:
    """By station and name. Where tasks have sides, each worker stands on the one that most of their tasks need."""
    crews = defaultdict[object, dict[str, Counter[str]]](dict)
    for task in tasks:
        for name in names.get(task.id, ()):
            crews[task.current].setdefault(name, Counter()).update(task.side if len(task.side) == 1 else ())
    sides = dict.fromkeys(side for task in tasks for side in task.side)
    seats: dict[tuple[object, str], str] = {}
    for key, crew in crews.items():
        free = list({LEFT: None, RIGHT: None} | sides if sides else LETTERS)
        for name in sorted(crew, key=lambda name: (-crew[name].total(), len(name), name))[: len(free)]:
            seats[key, name] = max(free, key=crew[name].__getitem__)
            free.remove(seats[key, name])
    return seats


def with_steps(line: Line, table: Table, rows: Rows) -> Line:
    """A task without a sequence number follows the row above it."""
    if not table.columns("step"):
        return line
    given = (cells.parse_number(table.text(rows[task.id][0], "step")) for task in line.tasks)
    steps = dict(zip((task.id for task in line.tasks), _filled_down(given, 0.0), strict=True))
    ordered = sorted(line.tasks, key=lambda task: steps[task.id])
    if not table.columns("current"):
        return replace(line, tasks=tuple(ordered))

    def lists(tasks: Sequence[Task]) -> list[str]:
        return [task.id for task in sorted(tasks, key=lambda task: (str(task.current), task.current_worker))]

    if lists(ordered) == lists(line.tasks):
        return line
    ranks = {task.id: rank for rank, task in enumerate(ordered) if task.current is not None}
    return replace(line, tasks=tuple(replace(task, current_step=ranks.get(task.id, 0)) for task in line.tasks))


def with_crews(line: Line, table: Table, notes: Notes) -> Line:
    """With twin rows as one task, and as many workers a station as today's line, the rules and the tasks need."""
    twins = [] if table.frame.marked else find_twins(line)
    if doubtful := [f"{pair.first} and {pair.second}" for pair in twins if not pair.is_sure]:
        question = f"Tasks {doubtful[0]} each take two persons, and look alike. What are such pairs?"
        options = {"one": "One task, with a row for each worker", "two": "Two tasks"}
        if notes.ask("twins", question, options, "keep one row for each task for two") == "two":
            twins = [pair for pair in twins if pair.is_sure]
    if twins:
        pairs = listing(f"{pair.first} with {pair.second}" for pair in twins)
        notes.warn(f"The rows for the two workers of a task were joined, so that it counts once: {pairs}.")
    line = join_twins(line, twins)
    if any(task.is_for_two for task in line.tasks):
        notes.coverage.fields |= {"persons"}
    today = {(task.current, seat) for task in line.tasks if task.current is not None for seat in task.current_workers}
    named = today.union(*(task.allowed_workers for task in line.tasks))
    if not named and line.workers_per_station == 1:
        return line
    letters = (LETTERS.index(seat) + 1 for _, seat in named if seat in LETTERS)
    most = min(MAX_CREW, max([2, *Counter(key for key, _ in named).values(), *letters]))
    notes.assume(f"The table {'names workers' if named else 'has tasks for two'}, so a station may have up to {most}.")
    sizes = Counter(key for key, _ in today) | Counter({t.current: 2 for t in line.tasks if t.is_for_two})
    workers = sum(max(1, sizes[station.key]) for station in line.stations)
    # A task for two that has no station yet still needs one with a second worker.
    workers = max(workers, len(line.stations) + 1) if sizes[None] else workers
    return replace(line, workers_per_station=most, workers=workers if sizes and line.stations else None)
