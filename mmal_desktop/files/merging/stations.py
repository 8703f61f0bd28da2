"""Which of a line's stations, open or closed, a newer file means by its own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.files.coverage import Coverage
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.todays_line import NUMBERED
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import highest_station
from mmal_desktop.problem.tasks import Station, Task

Keys = dict[int, int]
"""For the key of each of the file's stations, that of the line's."""


def with_stations_of(line: Line, other: Line, old: Mapping[str, Task], *, is_counted: bool) -> tuple[Line, Keys]:
    """The line with the file's new stations and names. `old` has the line's task for each of the file's ids.

    Closed stations stay closed. Those that were dropped from the end come back only if the file `is_counted`.
    """
    whole, theirs = _with_all_named(line), _with_all_named(other).stations
    # The plant's own table still counts the stations that were closed here, and one that was exported does not.
    orders = [whole.stations]
    if line.closed_stations:
        orders.append(tuple(sorted(whole.stations + line.closed_stations, key=lambda station: station.key)))
    keys = max((_matched(theirs, order, whole) for order in orders), key=lambda own: _agreement(own, other, old))
    needed = set(line.station_index)
    for at, station in enumerate(theirs):
        is_new = station.key not in keys
        if is_new:
            whole, keys[station.key] = _with_new_station(whole, [keys[own.key] for own in theirs[:at]])
        if station.key in other.station_index and (is_new or is_counted or not line.stations):
            needed.add(keys[station.key])
    count = max((place + 1 for key, place in whole.station_index.items() if key in needed), default=0)
    if count > MAX_STATIONS:
        raise InputError(f"A line can have at most {MAX_STATIONS:,} stations.")
    names = {keys[station.key]: station.name for station in theirs}
    stations = tuple(_renamed(station, names.get(station.key, "")) for station in whole.stations)
    return replace(whole, stations=stations).with_station_count(count), keys


def without_stale_stations(
    coverage: Coverage, line: Line, other: Line, ids: Mapping[str, str], notes: Notes
) -> Coverage:
    """A time study that is kept up after a rebalance often still names the stations of before."""
    old = {theirs: line.tasks[line.task_index[own]] for theirs, own in ids.items()}
    closed = {station.name.casefold() for station in line.closed_stations}
    names = {
        station.key: station.name for station in other.stations if station.name and station.name.casefold() in closed
    }
    moved = (task for task in other.tasks if task.id in old and old[task.id].current in line.station_index)
    if not (
        stale := dict.fromkeys(names[key] for task in moved if isinstance(key := task.current, int) and key in names)
    ):
        return coverage
    text = f"The file has tasks on {listing(stale)}, which the line has closed. Where is each task today?"
    if notes.ask("stations", text, {"line": "Where the line has it", "file": "Where the file has it"}) == "file":
        return coverage
    return replace(coverage, fields=coverage.fields - {"current"})


def _with_all_named(line: Line) -> Line:
    """With the stations beyond its end that its rules or today's line name."""
    return line.with_station_count(min(highest_station(line), MAX_STATIONS))


def _matched(theirs: Sequence[Station], order: Sequence[Station], line: Line) -> Keys:
    """By name, and else to the next in the order that no name claims."""
    named = {own.name.casefold(): own.key for own in (*line.closed_stations, *line.stations) if own.name}
    keys = {own.key: named[own.name.casefold()] for own in theirs if own.name.casefold() in named}
    places, taken, at = {own.key: place for place, own in enumerate(order)}, set(keys.values()), 0
    for station in theirs:
        if station.key not in keys and at < len(order) and order[at].key not in taken:
            keys[station.key] = order[at].key
            taken.add(order[at].key)
        if keys.get(station.key) in places:
            at = places[keys[station.key]] + 1
    return keys


def _agreement(keys: Keys, other: Line, old: Mapping[str, Task]) -> int:
    """How many of today's stations and of the rules would stay as they are."""
    pairs = [(on_stations(task, keys, None), old[task.id]) for task in other.tasks if task.id in old]
    return sum(new.current is not None and new.current == was.current for new, was in pairs) + sum(
        bool(new.allowed) and new.allowed == was.allowed for new, was in pairs
    )


def _with_new_station(line: Line, before: Sequence[int]) -> tuple[Line, int]:
    """After the last of the stations with these keys. Its own key comes second."""
    place = max((line.station_index[key] + 1 for key in before if key in line.station_index), default=0)
    longer = line.with_station_count(len(line.stations) + 1)
    new = longer.stations[-1]
    return replace(longer, stations=(*line.stations[:place], new, *line.stations[place:])), new.key


def _renamed(station: Station, name: str) -> Station:
    """A number, as in 'No. 20', takes no name's place."""
    is_name = name.casefold() != station.name.casefold() and not (station.name and name.startswith(NUMBERED))
    return replace(station, name=name) if name and is_name else station


def closed_key(line: Line, before: Task | None) -> int | None:
    """An exported table says just 'closed', so that is the closed station that the task had, or else any."""
    closed = [station.key for station in line.closed_stations]
    had = (before.current, *before.allowed) if before else ()
    return next((key for key in closed if key in had), next(iter(closed), None))


def on_stations(task: Task, keys: Keys, closed: int | None) -> Task:
    """One of the file's tasks with the line's keys. `closed` stands for a station that the file has closed."""
    allowed = task.allowed
    if not isinstance(allowed, str):
        allowed = tuple(dict.fromkeys(own for key in allowed if (own := keys.get(key, closed)) is not None))
    return replace(
        task,
        allowed=allowed,
        allowed_workers=tuple((keys[key], seat) for key, seat in task.allowed_workers if key in keys),
        current=keys.get(task.current, closed) if isinstance(task.current, int) else task.current,
    )
