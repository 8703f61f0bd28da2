"""What sides, crew sizes and named workers ask of a line."""

from collections import Counter
from collections.abc import Iterator

from mmal_desktop.common import limits
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.line import Line
from mmal_desktop.problem.rules import allowed_places, tasks_text


def crew_faults(line: Line) -> Iterator[Fault]:
    """Only the first kind that occurs, since the later ones rest on it."""
    for check in (_sizes, _sides, _named_workers, _headcount, _tasks_for_two):
        if found := list(check(line)):
            yield from found
            return


def _sizes(line: Line) -> Iterator[Fault]:
    sizes: list[tuple[str, int | None, int]] = [("workers per station", line.workers_per_station, limits.MAX_CREW)]
    for number, station in enumerate(line.stations, 1):
        sizes += [(f"workers at station {number}", n, limits.MAX_CREW) for n in (station.workers, station.most_workers)]
        sizes.append((f"copies of station {number}", station.copies, limits.MAX_COPIES))
    for name, size, most in sizes:
        if size is not None and not 1 <= size <= most:
            yield Fault(f"The number of {name} must be from 1 to {most}, not {size}.", "stations")


def _sides(line: Line) -> Iterator[Fault]:
    seats = line.crewing.seats
    if len(seats) > limits.MAX_CREW:
        uses = Counter(side for task in line.tasks for side in task.side)
        rare = min(seats[2:], key=uses.__getitem__)
        tasks = tuple(index for index, task in enumerate(line.tasks) if rare in task.side)
        cause = f"The line has {len(seats)} sides ({listed(seats, most=12)}); the limit is {limits.MAX_CREW}"
        yield Fault(f"{cause}. Check their spelling.", "side", tasks)
    for place, station in enumerate(line.stations):
        if (station.workers or 0) > len(seats):
            cause = f"but a station has one on each side, and the sides are {listed(seats)}"
            yield Fault(f"{line.station_label(place)} is to have {station.workers} workers, {cause}.", "stations")


def _named_workers(line: Line) -> Iterator[Fault]:
    seats = line.crewing.seats
    for index, task in enumerate(line.tasks if len(seats) > 1 else ()):
        for _, name in task.allowed_workers:
            if name not in seats:
                cause = f"there is no worker '{name}'. A station's workers are {listed(seats, most=8)}"
                yield Fault(f"Task {task.id}: {cause}.", "side", (index,))
            elif task.side and name not in task.side:
                cause = f"is done from the {listed(task.side, 'or')} side, but is tied to a worker on the {name}"
                yield Fault(f"Task {task.id} {cause}.", "side", (index,))


def _headcount(line: Line) -> Iterator[Fault]:
    crewing, count = line.crewing, line.worker_count
    if not line.stations or (line.needs_layout and count <= limits.MAX_STATIONS * len(crewing.seats)):
        return
    stations = counted(len(line.stations), "station") + (" and their copies" if max(crewing.copies) > 1 else "")
    if count < crewing.fewest_workers:
        cause = f"its {stations} need at least {crewing.fewest_workers}. Add workers, or close a station"
    elif count > crewing.most_workers:
        cause = f"at most {crewing.most_workers} fit on its {stations}. Add stations, or allow more workers at each"
    elif not crewing.may_add_up_to(count):
        cause = "every copy of a station has the same crew, and no crews add up to that. Try one more or one fewer"
    else:
        return
    yield Fault(f"The line has {counted(count, 'worker')}, but {cause}.", "stations")


def _tasks_for_two(line: Line) -> Iterator[Fault]:
    crewing = line.crewing
    if not line.pairs or not line.stations:
        return
    places = {task: allowed_places(line, line.tasks[task]) for task in line.pairs}
    if alone := [task for task, own in places.items() if own and all(crewing.most[place] < 2 for place in own)]:
        cause = f"Two persons are needed for {tasks_text(line, alone)}, at a station that may have only one worker"
        yield Fault(f"{cause}. Allow 2 workers per station.", "persons", tuple(alone))
        return
    fixed = {own[0] for own in places.values() if len(own) == 1}
    needed = crewing.heads(max(least, 2) if place in fixed else least for place, least in enumerate(crewing.least))
    if (needed := max(needed, len(line.stations) + 1)) > line.worker_count and not line.needs_layout:
        cause = f"but it takes {needed} to man every station and the tasks for two"
        yield Fault(f"The line has {counted(line.worker_count, 'worker')}, {cause}. Add workers.", "stations")
