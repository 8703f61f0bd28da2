"""Reads a plan's `workers`, as a script or a JSON file gives them."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from mmal_desktop.common.arguments import as_kind, as_list, as_whole
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import person_named
from mmal_desktop.line.station_edits import with_headcount
from mmal_desktop.problem.crewing import LETTERS
from mmal_desktop.problem.workers import Worker, worker_at

WORKER_FORM = '{"station": 1, "side": "left" or null, "copies": 1, "tasks": [ids in order]}'


class _Given(NamedTuple):
    place: int
    seat: str | None
    copies: int | None
    tasks: list[str]
    people: tuple[str, ...]


def gives_crews(workers: object) -> bool:
    """Whether they say anything that an assignment cannot: copies, people, or several at one station."""
    given = as_list(workers, "The workers")
    if not given or not all(isinstance(worker, Mapping) for worker in given):
        raise InputError(f"The workers must be a list, each of the form {WORKER_FORM}.")
    if any(worker.get("person") is not None for worker in given):
        return True
    stations = {repr(worker.get("station")) for worker in given}
    return len(stations) < len(given) or any(repr(worker.get("copies")) not in ("None", "1") for worker in given)


def read_workers(line: Line, workers: object) -> tuple[Line, list[Worker]]:
    """The line takes on the plan's copies and its number of workers, where it does not give its own."""
    given = [_read(line, worker, f"Worker {n}") for n, worker in enumerate(as_list(workers, "The workers"), 1)]
    counts = Counter(name for worker in given for name in worker.tasks)
    for_two = {line.tasks[task].id for task in line.pairs}
    pairs = Counter((name, worker.place) for worker in given for name in set(worker.tasks) & for_two)
    shared = {name for (name, _), count in pairs.items() if count == counts[name] == 2}
    for cause, names in (
        ("task ids that the line does not", [repr(name) for name in counts if name not in line.task_index]),
        ("these tasks more than once", [name for name, count in counts.items() if count > 1 and name not in for_two]),
        ("none of these tasks", [task.id for task in line.tasks if task.id not in counts]),
        ("these tasks for two, but not in two lists of one station", sorted(for_two - shared)),
    ):
        if names:
            raise InputError(f"The workers have {cause}: {listed(names)}.")
    line, sizes = _with_copies(line, given), Counter(worker.place for worker in given)
    for place, size in sizes.items():
        if size > (most := line.crewing.most[place]):
            cause = f"but the line allows {most} there. Raise its workers per station"
            raise InputError(f"The plan has {size} workers at station {place + 1}, {cause}.")
    if line.workers is None:
        line = with_headcount(line, line.crewing.heads(max(n, sizes[at]) for at, n in enumerate(line.crewing.least)))
    require_sound(line)
    found: dict[tuple[int, int], Worker] = {}
    for worker in sorted(given, key=lambda worker: worker.seat is None):
        seat = _seat(line, worker, [seat for place, seat in found if place == worker.place])
        own = worker_at(line, worker.place, seat, map(line.task_index.__getitem__, worker.tasks))
        found[worker.place, seat] = replace(own, people=worker.people)
    _require_a_place_each(found.values())
    return line, [found[post] for post in sorted(found)]


def _read(line: Line, worker: Any, name: str) -> _Given:
    if not isinstance(worker, Mapping) or not {"station", "tasks"} <= set(worker):
        raise InputError(f"{name} of the plan is not of the form {WORKER_FORM}.")
    number, seat, copies = as_whole(worker["station"], f"{name}, station"), worker.get("side"), worker.get("copies")
    if not 1 <= number <= len(line.stations):
        raise InputError(f"{name} is at station {number}, but the line has {counted(len(line.stations), 'station')}.")
    seat = worker.get("letter") if seat is None else seat
    ids = as_list(worker["tasks"], f"{name}, tasks")
    return _Given(
        number - 1,
        None if seat is None else as_kind(seat, str, f"{name}, side", "a word or null").strip().casefold(),
        None if copies is None else as_whole(copies, f"{name}, copies"),
        [str(task) if type(task) is int else as_kind(task, str, f"{name}, a task", "an id") for task in ids],
        _people(line, worker, name),
    )


def _people(line: Line, worker: Mapping[str, Any], name: str) -> tuple[str, ...]:
    """`people` has one for each copy of the station. Where none is named, whoever suits the tasks is taken."""
    one, several = worker.get("person"), worker.get("people")
    given = [*([] if one is None else [one]), *([] if several is None else as_list(several, f"{name}, people"))]
    place = f"{name} of the plan"
    persons = dict.fromkeys(person_named(line, as_kind(own, str, f"{name}, person", "a name"), place) for own in given)
    for person in (person for person in persons if not person.is_here):
        raise InputError(f"{place} is {person.name}, who is absent.")
    return tuple(person.name for person in persons)


def _require_a_place_each(workers: Collection[Worker]) -> None:
    for name, count in Counter(name for worker in workers for name in worker.people).items():
        if count > 1:
            raise InputError(f"The plan has {name} in {count} places.")
    for worker in (worker for worker in workers if len(worker.people) > worker.copies):
        raise InputError(f"{worker.place} has room for {worker.copies}, but the plan names {listed(worker.people)}.")


def _with_copies(line: Line, given: list[_Given]) -> Line:
    stations = list(line.stations)
    for place, station in enumerate(line.stations):
        told = {worker.copies for worker in given if worker.place == place and worker.copies is not None}
        if len(told) > 1:
            raise InputError(
                f"The workers of station {place + 1} differ in their copies: {listed(map(str, sorted(told)))}."
            )
        for copies in told - {station.copies}:
            if station.copies > 1:
                raise InputError(f"Station {place + 1} has {station.copies} copies, but the plan gives it {copies}.")
            stations[place] = replace(station, copies=copies)
    return line if tuple(stations) == line.stations else replace(line, stations=tuple(stations))


def _seat(line: Line, worker: _Given, taken: list[int]) -> int:
    """Where no task names a side, workers are alike, and a side that the plan gives means nothing."""
    seats, where = line.crewing.seats, f"station {worker.place + 1}"
    if line.crewing.is_sided and worker.seat not in seats:
        told = "no side" if worker.seat is None else f"the side '{worker.seat}'"
        raise InputError(f"A worker at {where} has {told}. The line's sides are {listed(seats, most=len(LETTERS))}.")
    if worker.seat not in seats:
        return min(set(range(len(seats))) - set(taken))
    if (seat := seats.index(worker.seat)) in taken:
        raise InputError(f"Two workers at {where} are both '{worker.seat}'.")
    return seat
