"""Tells the columns that say where, by whom and in which order work is done, as routings and planners' tables have."""

import itertools
import re
from collections.abc import Sequence

from mmal_desktop.common.limits import MAX_CREW, MAX_STATIONS
from mmal_desktop.files.cells import code_of, looks_like_date, parse_number, station_numbers
from mmal_desktop.files.choices import Role
from mmal_desktop.files.sides import parse_sides
from mmal_desktop.files.table.frame import Column
from mmal_desktop.files.table.likeness import amounts
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.table.outline import outline_rank
from mmal_desktop.files.table.time_fields import marks_two
from mmal_desktop.files.table.times import unit_in_cell
from mmal_desktop.files.task_fields import parse_persons
from mmal_desktop.files.vocabulary import fold, is_just, says
from mmal_desktop.problem.crewing import LEFT, RIGHT


def role_by_title(column: Column, notes: Notes) -> Role | None:
    """Those that need no other column to be told."""
    title = column.title
    if is_just(title, "zone", "work", "id", "name") and says(title, "zone"):
        return "zone"
    if is_just(title, "swaps", "unit", "parts", "machine") and column.is_flags:
        return "swaps_units"
    if (
        says(title, "unit")
        and column.sample
        and 2 * sum(map(bool, map(unit_in_cell, column.sample))) > len(column.sample)
    ):
        return "unit"
    return _persons_role(column, notes)


def _persons_role(column: Column, notes: Notes) -> Role | None:
    title, beside = column.title, ("count", "needed", "size", "work", "task", "each")
    if marks_two(title):
        rest = re.sub(r"\b(2|two|zwei|deux|dos|lift|job)\b", "", fold(title))
        is_named = any(is_just(rest, word, "task", "needed") for word in ("persons", "worker", "crew"))
        return "persons" if is_named and column.is_flags and not re.search(r"\w 2$", fold(title)) else None
    is_sure = is_just(title, "persons", *beside, "id")
    if not (is_sure or is_just(title, "crew", *beside) or (says(title, "count") and is_just(title, "worker", *beside))):
        return None
    if column.sample and column.numbers <= 0.5:
        return None
    counts = list(map(parse_persons, column.sample))
    if is_sure or (set(counts) <= {1, 2} and 2 * counts.count(2) <= len(column.values)):
        return "persons"
    # A bulletin gives the operators who share an operation's units, and not those who work on one together.
    options = {"field": "Something that does not change the work", "persons": "How many do the task together"}
    return notes.ask_role(f"persons {column.key}", f"What is {column.described}?", [column.index], options)


def station_column(columns: Sequence[Column], notes: Notes) -> tuple[Column, Role] | None:
    """A column titled 'Station' or 'Work center' is today's, unless its cells cannot be."""
    for column in (column for column in columns if is_just(column.title, "station", "id", "name")):
        names = set(column.sample)
        if not 1 < len(set(column.values) - {""}) <= MAX_STATIONS or not all(map(_is_one_station, names)):
            continue
        runs = [name for name, _ in itertools.groupby(column.sample)]
        if len(runs) == len(names) or all(code_of(name) or station_numbers(name) for name in names):
            return column, "current"
        # Names without numbers that come again and again give no order along the line.
        options = {
            "current": "The stations of today, in the order in which they first appear",
            "field": "Something else",
        }
        return column, notes.ask_role(f"station {column.key}", f"What is {column.described}?", [column.index], options)
    return None


def _is_one_station(text: str) -> bool:
    return len(station_numbers(text) or ()) < 2 and not looks_like_date(text) and not (parse_number(text) or 0) % 1


def worker_column(columns: Sequence[Column], station: Column) -> Column | None:
    """Beside the station's column, one that tells its workers apart."""
    for column in (column for column in columns if is_just(column.title, "worker", "id", "name", "side", "place")):
        crews: dict[str, set[str]] = {}
        for key, worker in zip(station.values, column.values, strict=True):
            crews.setdefault(key, set()).update([worker] if key and worker else [])
        sides = [set(parse_sides(text)) for text in set(column.sample)]
        are_sides = any(sides) and all(own <= {LEFT, RIGHT} for own in sides)
        if are_sides or 1 < max(map(len, crews.values()), default=0) <= MAX_CREW:
            return column
    return None


def step_column(columns: Sequence[Column], has_stations: bool) -> Column | None:
    """Without stations, a sequence number matters only if the rows are in another order."""
    for column in columns:
        steps = [parse_number(text) for text in column.values if text]
        numbers = [step for step in steps if step is not None]
        matters = has_stations or (len(set(numbers)) == len(numbers) and numbers != sorted(numbers))
        if is_just(column.title, "step", "id", "task", "work") and 0 < len(steps) == len(numbers) and matters:
            return column
    return None


def outline_column(columns: Sequence[Column], notes: Notes) -> Column | None:
    """A bare 'Level' is as often a skill's."""
    if titled := max(filter(outline_rank, columns), key=outline_rank, default=None):
        return titled
    times = [column for column in columns if says(column.title, "time") and column.numbers > 0.5]
    for column in (c for c in columns if times and is_just(c.title, "level") and all(map(str.isdecimal, c.values))):
        rows = list(itertools.pairwise(zip(amounts(column), amounts(times[0]), strict=True)))
        heads = [(upper, lower) for upper, lower in rows if lower[0] > upper[0]]
        if heads and all(lower[0] == upper[0] + 1 and not 0 < upper[1] < lower[1] for upper, lower in heads):
            options = {"outline": "Levels of an outline, whose upper rows are summaries", "field": "Something else"}
            role = notes.ask_role(f"outline {column.key}", f"What is {column.described}?", [column.index], options)
            return column if role == "outline" else None
    return None
