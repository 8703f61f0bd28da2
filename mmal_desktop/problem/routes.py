"""A balance: for each post, the tasks that its worker does, in working order."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.working_order import arcs_among, in_order, usual_order


class Route(NamedTuple):
    station: int
    """Its place along the line, from 0."""
    seat: int
    """An index into the line's seats. A plain line has one."""
    tasks: tuple[int, ...]


Routes = tuple[Route, ...]
"""Along the line, and by seat within a station. A post without tasks has none."""


def routes_from(
    assignment: Sequence[int], seats: Sequence[int], order: Iterable[int], pairs: Sequence[int] = ()
) -> Routes:
    """For each task's station and seat. Each worker takes his or her tasks as they come in `order`.

    `pairs` are the line's tasks for two. Their second seats follow the others.
    """
    tasks, partners = defaultdict[tuple[int, int], list[int]](list), _second_hands(assignment, seats, pairs)
    for task in order:
        tasks[assignment[task], seats[task]].append(task)
        if task in partners:
            tasks[assignment[task], seats[partners[task]]].append(task)
    return _along_the_line(tasks)


def routes_by_steps(
    assignment: Sequence[int], seats: Sequence[int], steps: Sequence[int], pairs: Sequence[int] = ()
) -> Routes:
    """The inverse of `columns_of`."""
    tasks, hands = defaultdict[tuple[int, int], list[int]](list), [*range(len(assignment)), *pairs]
    for _, seat, task in sorted(zip(steps, seats, hands, strict=True)):
        tasks[assignment[task], seat].append(task)
    return _along_the_line(tasks)


def _second_hands(assignment: Sequence[int], seats: Sequence[int], pairs: Sequence[int]) -> dict[int, int]:
    return dict(zip(pairs, range(len(assignment), len(seats)), strict=True))


def _along_the_line(tasks: dict[tuple[int, int], list[int]]) -> Routes:
    return tuple(Route(int(station), int(seat), tuple(tasks[station, seat])) for station, seat in sorted(tasks))


def usual_routes(instance: Instance, assignment: Sequence[int]) -> Routes:
    """For one worker at each station, who takes the tasks in the usual order."""
    routes = routes_from(assignment, [0] * len(assignment), range(len(assignment)))
    return tuple(Route(station, seat, usual_order(instance, tasks, station)) for station, seat, tasks in routes)


def within_precedences(instance: Instance, routes: Routes) -> Routes:
    """Each worker's order, changed as little as the precedences among his or her own tasks allow."""
    return tuple(Route(at, seat, tuple(in_order(tasks, arcs_among(instance, tasks)))) for at, seat, tasks in routes)


class Columns(NamedTuple):
    """Routes as a value for each of the line's `hands`, which is how arrays and files hold them.

    So a task has its own place there, and a task for two has the lower of its seats at that place.
    """

    stations: tuple[int, ...]
    seats: tuple[int, ...]
    steps: tuple[int, ...]
    """Its place in its worker's order, from 0."""


def columns_of(routes: Routes) -> Columns:
    rows = sorted((task, station, seat, step) for station, seat, tasks in routes for step, task in enumerate(tasks))
    is_second = [False, *(row[0] == last[0] for last, row in itertools.pairwise(rows))]
    if any(is_second):
        rows = [row for _, row in sorted(zip(is_second, rows, strict=True))]
    _, *columns = zip(*rows, strict=True)
    return Columns(*columns)
