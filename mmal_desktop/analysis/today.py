"""Today's line as it really is, and the moves that lead from it to another. Lines must be without faults."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from mmal_desktop.analysis.obstacles import is_todays_post
from mmal_desktop.common.limits import MAX_CREW, MAX_CYCLE_UNITS
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.common.words import listed, plural
from mmal_desktop.line.layouts import as_it_stands, laid_out, todays_layout
from mmal_desktop.line.line import Line, by_links_alone
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.people_edits import with_everyone
from mmal_desktop.line.station_edits import key_label, with_headcount, with_workers_that_fit
from mmal_desktop.line.todays_order import todays_stations
from mmal_desktop.line.unit_words import mix
from mmal_desktop.plans.breaks import crew_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.plans.today import todays_places, todays_plan, todays_routes, todays_workers
from mmal_desktop.problem.crewing import LETTERS, seat_tag, seat_words
from mmal_desktop.problem.rules import ids_text, rule_breaks, tasks_text
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.workers import Worker, all_doers
from mmal_desktop.timing.schedule import working_order

MOST_BREAKS_SHOWN = 10
_LINES_KEPT = 3
"""The open line, that of its results, and a pinned plan's."""
_FORMER_NAME = re.compile(r"Former station \d+")
"""What closing calls a station that has no name."""


@dataclass(frozen=True)
class Move:
    """A row of the move list. A new task has one too, although it does not count as a move."""

    kind: Literal["gained", "reordered", "new"]
    """What it is to the worker who has it in the plan."""
    task: Task
    worker: Worker
    step: int
    """Its place in that worker's list, from 1."""
    origin: str
    passed: Task | None = None
    """For a reordered task: the furthest that it passes, of those that keep their places."""
    is_earlier: bool = False
    crew: tuple[Worker, ...] = ()
    """For a task for two: both of its workers."""

    @property
    def target(self) -> str:
        side = f", {'before' if self.is_earlier else 'after'} task {self.passed.id}" if self.passed else ""
        partner = "".join(f", with {own.tag}" for own in self.crew if own != self.worker)
        return f"{self.worker.label}, step {self.step}{side}{partner}"


def joint_label(crew: Sequence[Worker]) -> str:
    """'Station 3 left', or for the two who do a task 'Station 3 left and 3R'."""
    return " and ".join([crew[0].label, *(worker.tag for worker in crew[1:])])


def move_list(plan: Plan) -> list[Move]:
    """The moves in the table's order, and then the new tasks. A task for two has one, with a worker who gains it."""
    moves, index = dict[str, Move](), plan.line.task_index
    for move in sorted((move for own in moves_by_worker(plan) for move in own), key=lambda move: move.kind):
        moves.setdefault(move.task.id, move)
    return sorted(moves.values(), key=lambda move: (move.kind == "new", index[move.task.id]))


def moves_by_worker(plan: Plan) -> list[list[Move]]:
    """For each of the plan's workers, in working order. A task for two may be a move for only one of them."""
    if not plan.line.has_current_line:
        return [[] for _ in plan.workers]
    moved, doing = set(plan.moved_tasks), all_doers(plan.workers)
    crews = {plan.line.tasks[task].id: tuple(plan.workers[at] for at in doing[task]) for task in plan.line.pairs}
    return [
        [replace(move, crew=crews.get(move.task.id, ())) for move in _moves_to(plan, worker, moved)]
        for worker in plan.workers
    ]


def _moves_to(plan: Plan, worker: Worker, moved: set[int]) -> Iterator[Move]:
    line, ranks, steps = plan.line, plan.instance.todays_ranks, {own: at for at, own in enumerate(worker.tasks, 1)}
    staying = [own for own in steps if is_todays_post(plan.instance, own, worker.station, worker.seat)]
    for index, step in steps.items():
        task = line.tasks[index]
        if index not in moved:
            if task.current is None or task.is_added:
                yield Move("new", task, worker, step, "New task")
        elif index not in staying:
            yield Move("gained", task, worker, step, todays_place(line, task))
        elif crossed := [own for own in staying if (steps[own] > step) != (ranks[own] > ranks[index])]:
            # It passes one that keeps its place, unless that is a task for two which the partner's list moves.
            crossed = [own for own in crossed if own not in moved] or crossed
            overtaken = [own for own in crossed if steps[own] > step]
            passed = line.tasks[overtaken[0] if overtaken else crossed[-1]]
            origin = f"{worker.label}, {'after' if overtaken else 'before'} task {passed.id}"
            yield Move("reordered", task, worker, step, origin, passed, bool(overtaken))


def passed_tasks(plan: Plan, task: int) -> list[int]:
    """In today's order: those that the plan does on the other side of the task, or gives to a colleague beside it."""
    order, doing = plan.line.todays_order, all_doers(plan.workers)
    steps = {own: step for step, own in enumerate(working_order(plan.instance, plan.workers))}

    def is_passed(before: int, after: int) -> bool:
        is_beside = plan.assignment[before] == plan.assignment[after] and set(doing[before]).isdisjoint(doing[after])
        is_linked = order.linked[order.rank[after]] >> order.rank[before] & 1
        return not is_linked and (is_beside or steps[before] > steps[after])

    return [other for other in order.tasks if is_passed(*sorted((task, other), key=order.rank.__getitem__))]


def todays_place(line: Line, task: Task) -> str:
    """'Station 3 left', for a task that has a station today."""
    assert isinstance(task.current, int)
    is_one_of_several = len(line.crewing.seats) > 1 or -1 in line.current_seats
    is_one_of_several &= _todays_seats(line)[task.current] != {LETTERS[0]}
    seats = " and".join(map(seat_words, task.current_workers)) if is_one_of_several else ""
    return key_label(line, task.current) + seats


@shared_by("tasks")
def _todays_seats(line: Line) -> dict[int | str | None, set[str]]:
    """By the station's key."""
    seats: dict[int | str | None, set[str]] = {}
    for task in line.tasks:
        seats.setdefault(task.current, set()).update(task.current_workers)
    return seats


def as_staffed(line: Line) -> Plan | None:
    """Today's line as it really is, at the line's takt: its own workers, on the stations that have tasks today.

    This is the one to show and to compare with. `todays_plan` is only where a search for the line's stations starts.
    """
    return _staffed(line.plant, id(line.plant)) if line.has_current_line else None


@lru_cache(maxsize=_LINES_KEPT)
def _staffed(plant: Line, _identity: int) -> Plan:
    """Kept, since every view asks and today's relief may take a simulation. Equal lines can have different samples."""
    line = _reopened(_one_each(plant))
    today = todays_plan(line.instance)
    assert today is not None
    keys = [line.stations[place].key for place in today.assignment]
    layout = todays_layout(line, set(keys))
    placed = sum(worker.copies for worker in today.workers)
    is_fully_manned = all(worker.tasks for worker in today.workers) and placed == line.worker_count
    if is_fully_manned and layout == as_it_stands(line):
        return today
    line = line.with_each_station(lambda s: replace(s, most_workers=s.workers or s.most_workers, workers=None))
    line = replace(line, closed_stations=(), takt=Takt("typed", line.launch_interval))
    staffed = with_workers_that_fit(laid_out(line, layout))
    routes = todays_routes(staffed.instance, [staffed.station_index[key] for key in keys])
    sizes = Counter(route.station for route in routes)
    staffed = with_headcount(staffed, staffed.crewing.heads(sizes.values()))
    return score_routes(staffed.instance.launching(today.instance.cycle.counts), routes, today.sequence)


def _one_each(line: Line) -> Line:
    """As many workers as its stations take, where it has a number that they are to be laid out for."""
    return replace(line, workers=None, takt=Takt("typed", line.launch_interval)) if line.needs_layout else line


def _reopened(line: Line) -> Line:
    """The line with the stations that it lacks and that have tasks today, each in the place that it has today,
    with room for today's crews, and with no one absent."""
    line = with_everyone(line)
    if -1 in line.current_hands:
        line = _with_todays_crews(line)
    stations = [
        replace(station, name="")
        if station.key not in line.station_index and _FORMER_NAME.fullmatch(station.name)
        else station
        for station in todays_stations(line)
    ]
    if len(stations) == len(line.stations):
        return line
    takt = Takt("typed", line.launch_interval)
    return with_workers_that_fit(replace(line, stations=tuple(stations), closed_stations=(), takt=takt))


def _with_todays_crews(line: Line) -> Line:
    posts = {(task.current, name) for task in line.tasks for name in task.current_workers}
    letters = (LETTERS.index(name) + 1 for _, name in posts if name in LETTERS)
    largest = min(MAX_CREW, max(*Counter(station for station, _ in posts).values(), *letters, 1))
    stations = tuple(replace(station, most_workers=None, workers=None) for station in line.stations)
    takt = Takt("typed", line.launch_interval)
    return replace(line, stations=stations, workers_per_station=largest, workers=None, takt=takt)


def todays_warnings(line: Line) -> list[str]:
    """What is wrong with today's line, or was assumed about it. None of it stops a run."""
    return list(_warnings(line, id(line)))


@lru_cache(maxsize=2)
def _warnings(line: Line, _identity: int) -> tuple[str, ...]:
    """Kept for the line before an edit and the line after it, which the window compares."""
    return *_order_warnings(line), *_line_warnings(line)


def _order_warnings(line: Line) -> list[str]:
    against = line.todays_order.links_against if line.is_partial or line.has_current_line else []
    if not line.is_partial:  # Only a worker's own list is mended. Any other such link is named as a break.
        against = [link for link in against if any(set(link) <= set(own) for own in line.todays_lists(link))]
    return [
        f"Task {line.tasks[after].label} must follow task {line.tasks[before].label}, but is listed before it. "
        f"Today's order is read with task {line.tasks[before].id} just before task {line.tasks[after].id}."
        for before, after in against[:MOST_BREAKS_SHOWN]
    ]


def _line_warnings(line: Line) -> list[str]:
    if not line.has_current_line:
        return ["Today's launch order is not used, as no task has a current station."] if line.current_sequence else []
    places, real = todays_places(line), by_links_alone(_reopened(_one_each(line.plant)))
    breaks = rule_breaks(real, todays_places(real))
    workers: Sequence[Worker] = ()
    if len(real.crewing.seats) > 1:
        instance, workers = todays_workers(real.instance)
        breaks += crew_breaks(instance, workers)
    found = [
        f"Today's line breaks a {'precedence' if b.field == 'predecessors' else 'rule'}. {b.message}" for b in breaks
    ]
    if len(found) > MOST_BREAKS_SHOWN:
        found[MOST_BREAKS_SHOWN - 1 :] = [f"Today's line has {len(found) - MOST_BREAKS_SHOWN + 1:,} more such breaks."]
    homeless = [index for index, place in enumerate(places) if place is None]
    new = [task for task in homeless if line.tasks[task].current is None]
    left_over = [task for task, seat in enumerate(line.current_seats) if seat == -1 and places[task] is not None]
    for tasks, cause, effect in (
        (new, "No current station", "cost no move, and today's line is shown with them fitted in"),
        (sorted(set(homeless) - set(new)), "On a closed station", "cost a move each"),
        (left_over, "With a worker whom the crew no longer has", "cost a move each"),
    ):
        if tasks:
            found.append(
                f"{cause}: {'tasks' if len(tasks) > 1 else 'task'} {ids_text(line, tasks)}. Such tasks {effect}."
            )
    found += _unknown_workers(real, workers)
    if misfit := sequence_misfit(line):
        found.append(f"{misfit} An even mix of the models stands in for it.")
    return found


def _unknown_workers(line: Line, workers: Sequence[Worker]) -> list[str]:
    """Where today's line has one worker, there is no doubt who does a task."""
    sizes = Counter(worker.station for worker in workers if worker.tasks)
    seats = enumerate(zip(todays_places(line), line.current_seats, strict=True))
    tasks = [task for task, (at, seat) in seats if at is not None and seat is None and sizes[at] > 1]
    if not tasks:
        return []
    places = {worker.station for worker in workers if not set(worker.tasks).isdisjoint(tasks)}
    tags = [line.station_tag(place) for place in sorted(places)]
    return [
        f"It is not known which worker at {plural('station', len(tags))} {listed(tags)} does "
        f"{tasks_text(line, tasks)} today, so today's figures rest on a guess. "
        f"Add the worker to the current station, as in {tags[0]}{seat_tag(line.crewing.seats[0])}."
    ]


def sequence_misfit(line: Line) -> str | None:
    """Why today's launch order does not have the mix, if there is one and it does not."""
    if not line.current_sequence or line.instance.todays_launches:
        return None
    if line.is_sampled:
        return "Today's launch order names models, which do not say what options a unit has."
    if len(line.current_sequence) > MAX_CYCLE_UNITS:
        return f"Today's launch order has {len(line.current_sequence):,} units; the limit is {MAX_CYCLE_UNITS:,}."
    today = mix(line.models, map(line.current_sequence.count, line.models))
    cycle = mix(line.models, line.demand_cycle.counts)
    return f"Today's launch order has {today}, but a cycle for this demand has {cycle}."
