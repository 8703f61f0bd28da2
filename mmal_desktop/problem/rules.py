"""What the rules and the precedences ask of a plan. The line must have no loop and no unreadable rule."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.sharing import shared_by
from mmal_desktop.common.words import listed, plural
from mmal_desktop.problem.floor import Arc, ShopFloor
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.scarcity import keep_scarcity, scarcity_breaks, scarcity_terms
from mmal_desktop.problem.tasks import Task
from mmal_desktop.problem.working_order import in_order

BY_TODAYS_ORDER = "That is today's order, and no one has said yet that these two can change places."
_LONGEST_NAME, _MOST_NAMED = 48, 4
"""Letters of a task's name, and tasks in a list: with more, a sentence takes over two lines of the window."""


def order_note(floor: ShopFloor, before: int, after: int) -> str:
    """To follow a sentence about an arc, if that is no link."""
    return "" if before in floor.linked_before[after] else f" {BY_TODAYS_ORDER}"


def allowed_places(floor: ShopFloor, task: Task) -> list[int]:
    """The places along the line, from 0, of the open stations that the task may be on."""
    if not task.allowed or isinstance(task.allowed, str):
        return list(range(len(floor.stations)))
    places = sorted({floor.station_index[key] for key in task.allowed if key in floor.station_index})
    return [place for place in places if allowed_seats(floor, task, place)] if task.allowed_workers else places


def allowed_seats(floor: ShopFloor, task: Task, place: int) -> list[int]:
    """The seats from which the task may be done at this station, if it may be on that station at all."""
    seats, keys = floor.crewing.seats, floor.stations[place].keys
    named = [name for at, name in task.allowed_workers if at in keys] or seats
    return [seat for seat, name in enumerate(seats) if not name or (name in named and name in (task.side or seats))]


def may_pair(floor: ShopFloor, task: Task, place: int, seats: Collection[int]) -> bool:
    """For a task for two. Where its side or its rule names only one seat, the partner may be on any other."""
    allowed = allowed_seats(floor, task, place)
    return len(set(seats)) == 2 and len(set(seats) & set(allowed)) >= min(2, len(allowed))


@shared_by("tasks")
def together_sets(floor: ShopFloor) -> dict[str, list[int]]:
    """For each together-label, the indexes of its tasks."""
    return _by_label((task.together,) for task in floor.tasks)


def sharing_sets(floor: ShopFloor) -> list[Sequence[int]]:
    """The tasks of each together-label, and of each tool that only one station may have."""
    return [*together_sets(floor).values(), *(tool.tasks for tool in floor.extras.scarce_tools if tool.most == 1)]


@shared_by("tasks")
def apart_sets(floor: ShopFloor) -> dict[str, list[int]]:
    """For each apart-label, the indexes of its tasks."""
    return _by_label(task.apart for task in floor.tasks)


def _by_label(labels: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    sets = defaultdict(list)
    for task, own in enumerate(labels):
        for label in filter(None, dict.fromkeys(own)):
            sets[label].append(task)
    return dict(sets)


def task_groups(floor: ShopFloor) -> list[int]:
    """For each task, the number of the group that it must share a station with.

    A group holds the tasks of a together-label, or of a tool that only one station may have, and all that the
    precedences put between them. Groups are numbered from 0 in an order that keeps the precedences, with ties going to
    the group whose first task comes first.
    """
    links = tuple(link for tasks in sharing_sets(floor) for link in itertools.pairwise(tasks))
    return list(_groups(len(floor.tasks), floor.arcs, links))


@lru_cache(maxsize=4)  # Most edits change neither the precedences nor the labels.
def _groups(count: int, arcs: tuple[tuple[int, int], ...], links: tuple[tuple[int, int], ...]) -> tuple[int, ...]:
    leader = list(range(count))
    if links:
        import networkx as nx  # Slow to import, and few lines have such rules.

        linked: nx.DiGraph[int] = nx.DiGraph([*arcs, *links, *((other, one) for one, other in links)])
        for members in nx.strongly_connected_components(linked):
            first = min(members)
            for task in members:
                leader[task] = first
    order = sorted(set(leader))
    between = [(leader[before], leader[after]) for before, after in arcs if leader[before] != leader[after]]
    if any(before > after for before, after in between):
        order = in_order(order, between)
    number = {first: group for group, first in enumerate(order)}
    return tuple(number[first] for first in leader)


def rule_breaks(floor: ShopFloor, assignment: Sequence[int | None]) -> list[Fault]:
    """Each precedence and rule that an assignment breaks. A task that is on no station breaks none."""
    found, tasks, tag = [], floor.tasks, floor.station_tag
    for before, after in floor.arcs:
        first, second = assignment[before], assignment[after]
        if first is not None and second is not None and first > second:
            cause = f"but it must follow task {tasks[before].id}, which is on station {tag(first)}"
            message = f"Task {tasks[after].id} is on station {tag(second)}, {cause}.{order_note(floor, before, after)}"
            field = "predecessors" if before in floor.linked_before[after] else "freed"
            found.append(Fault(message, field, (after, before)))
    for index, (task, place) in enumerate(zip(tasks, assignment, strict=True)):
        if place is not None and task.allowed and set(floor.stations[place].keys).isdisjoint(task.allowed):
            cause = f"but it must be on {places_text(floor, allowed_places(floor, task))}"
            found.append(Fault(f"Task {task.id} is on station {tag(place)}, {cause}.", "allowed", (index,)))
    for label, members in together_sets(floor).items():
        if len(places := _by_place(members, assignment)) > 1:
            cause = f"but are on stations {listed(map(tag, sorted(places)))}"
            message = f"Tasks {ids_text(floor, members)} must share a station (together '{label}'), {cause}."
            found.append(Fault(message, "together", tuple(members)))
    for label, members in apart_sets(floor).items():
        for place, sharing in _by_place(members, assignment).items():
            if len(sharing) > 1:
                message = f"Tasks {ids_text(floor, sharing)} must be apart ('{label}'), but share station {tag(place)}."
                found.append(Fault(message, "apart", tuple(sharing)))
    return [*found, *scarcity_breaks(floor, assignment)]


def keep_arcs(arcs: Sequence[Arc], assignments: Ints) -> Flags:
    """For plans as rows."""
    before, after = np.array(arcs, dtype=int).reshape(-1, 2).T
    return np.asarray((assignments[:, before] <= assignments[:, after]).all(axis=1))


def keep_rules(floor: ShopFloor, assignments: Ints) -> Flags:
    """For plans as rows, whether each has no `rule_breaks` but those of today's order."""
    kept = keep_arcs(floor.links, assignments) & keep_scarcity(floor, assignments)
    for index, task in enumerate(floor.tasks):
        if task.allowed:
            kept &= np.isin(assignments[:, index], allowed_places(floor, task))
    for members in together_sets(floor).values():
        kept &= np.ptp(assignments[:, members], axis=1) == 0
    for members in apart_sets(floor).values():
        kept &= np.diff(np.sort(assignments[:, members]), axis=1).all(axis=1)
    return np.asarray(kept)


def _by_place(tasks: Iterable[int], assignment: Sequence[int | None]) -> dict[int, list[int]]:
    places = defaultdict(list)
    for task in tasks:
        if (place := assignment[task]) is not None:
            places[place].append(task)
    return places


def station_refusal(floor: ShopFloor, assignment: Sequence[int], going: Mapping[int, int], task: int) -> str | None:
    """Why the task may not go to its place in `going`, while the others there go to theirs and the rest stay.

    Limits on columns and tools are left to `analysis.obstacles`, which knows the workers.
    """
    own, place = floor.tasks[task], going[task]

    def at(other: int) -> int:
        return going.get(other, assignment[other])

    def because(rule: str, other: int, note: str = "") -> str:
        where = f"{'is' if at(other) == assignment[other] else 'would be'} on {station_name(floor, at(other))}"
        return f"Task {task_name(floor, task)} {rule} task {task_name(floor, other)}, which {where}.{note}"

    if place not in (allowed := allowed_places(floor, own)):
        where = station_name(floor, allowed[0]) if len(allowed) == 1 else places_text(floor, allowed)
        return f"Task {task_name(floor, task)} must be on {where}."
    if at(last := max(floor.predecessors[task], key=at, default=task)) > place:
        return because("follows", last, order_note(floor, last, task))
    if at(first := min((after for before, after in floor.arcs if before == task), key=at, default=task)) < place:
        return because("comes before", first, order_note(floor, task, first))
    for other, mate in enumerate(floor.tasks if own.together or own.apart else ()):
        if own.together and mate.together == own.together and at(other) != place:
            return because("must share a station with", other)
        if other != task and at(other) == place and not set(own.apart).isdisjoint(mate.apart):
            return because("must be apart from", other)
    return None


def task_name(floor: ShopFloor, task: int) -> str:
    """The id, and the name in quotes, so that it stands out from the sentence around it."""
    own = floor.tasks[task]
    name = " ".join(own.name.split())
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1].rstrip()}…"
    return f"{own.id} '{name}'" if name else own.id


def task_names(floor: ShopFloor, tasks: Sequence[int]) -> str:
    """As `tasks_text`, with the names of the first few."""
    return f"{plural('task', len(tasks))} {listed((task_name(floor, task) for task in tasks), most=_MOST_NAMED)}"


def station_name(floor: ShopFloor, place: int) -> str:
    """The station's label within a sentence."""
    return f"s{floor.station_label(place)[1:]}"


def places_text(floor: ShopFloor, places: Sequence[int]) -> str:
    """'station 2', 'station 1 or 5' or 'one of stations 2 to 6', for rising places from 0."""
    if not places:
        return "a station that is closed"
    if len(places) > 2 and places[-1] - places[0] == len(places) - 1:
        return f"one of stations {floor.station_tag(places[0])} to {floor.station_tag(places[-1])}"
    return f"station {listed(map(floor.station_tag, places), 'or')}"


def ids_text(floor: ShopFloor, tasks: Iterable[int]) -> str:
    return listed(floor.tasks[task].id for task in tasks)


def tasks_text(floor: ShopFloor, tasks: Sequence[int]) -> str:
    """'task 3', or 'tasks 3 and 5'."""
    return f"{plural('task', len(tasks))} {ids_text(floor, tasks)}"


@lru_cache(maxsize=2)  # After an edit, the window compares the same two many times.
def terms(instance: Instance) -> Hashable:
    """The rules and today's line: what a search depends on beside the essence. A label counts as its tasks."""
    together, apart = (frozenset(map(tuple, sets(instance).values())) for sets in (together_sets, apart_sets))
    allowed = tuple(frozenset(map(instance.place_of, task.allowed)) for task in instance.tasks)
    seated = instance.tasks if len(instance.crewing.seats) > 1 else ()
    habits = tuple((task.side, task.allowed_workers) for task in seated)
    order = frozenset(map(tuple, instance.todays_lists(instance.todays_order))), frozenset(instance.order_arcs)
    today = instance.current_places, instance.current_hands, instance.todays_launches, order, instance.related
    return together, apart, allowed, today, instance.crewing, habits, scarcity_terms(instance)
