"""Shares each station's tasks among a crew, for a plan that gives only their stations."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence

from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.routes import Routes, routes_from, usual_routes
from mmal_desktop.problem.rules import allowed_seats
from mmal_desktop.problem.working_order import in_order


def routes_for(
    instance: Instance,
    assignment: Sequence[int],
    seats: Sequence[int | None] | None = None,
    order: Iterable[int] | None = None,
) -> Routes:
    """A lone worker takes the usual order, unless the order changes the figures and one is given."""
    if len(instance.crewing.seats) == 1 and (order is None or not instance.has_further_times):
        return usual_routes(instance, assignment)
    return formed_crews(instance, assignment, seats, order)


def formed_crews(
    instance: Instance, assignment: Sequence[int], seats: Sequence[int | None] | None, order: Iterable[int] | None
) -> Routes:
    """Tasks are taken in this order, as far as the precedences allow. One with no seat given goes to the worker who
    can start it first. Where the sides call for more workers than the line has, the crews have more."""
    hands, count = instance.hands.tolist(), len(assignment)
    given, places = seats or [None] * len(hands), [assignment[task] for task in hands]
    arcs = [(before, after) for before, after in instance.arcs if assignment[before] == assignment[after]]
    order = in_order(range(count) if order is None else order, arcs)
    anywhere, seconds = list(range(len(instance.crewing.seats))), dict(zip(instance.pairs, itertools.count(count)))
    choices = [
        (allowed_seats(instance, instance.tasks[task], place) or anywhere) if seat is None else [seat]
        for task, place, seat in zip(hands, places, given, strict=True)
    ]
    for task, hand in seconds.items():
        others = [seat for seat in anywhere if [seat] != choices[task]]
        choices[hand] = [seat for seat in choices[hand] if seat in others] or others
        choices[task] = [seat for seat in choices[task] if [seat] != choices[hand]]
    staffed, times = _staffed(instance, places, choices), instance.mean_times.tolist()
    free: defaultdict[tuple[int, int], float] = defaultdict(float)
    taken, ends = [0] * len(hands), [0.0] * count
    for task in order:
        place, crew = assignment[task], list[int]()
        start = max((ends[one] for one in instance.predecessors[task] if assignment[one] == place), default=0.0)
        for hand in (task, seconds[task]) if task in seconds else (task,):
            own = (seat for seat in choices[hand] if seat not in crew)
            _, start, taken[hand] = min((s not in staffed[place], max(start, free[place, s]), s) for s in own)
            crew.append(taken[hand])
        for seat in crew:
            ends[task] = free[place, seat] = start + times[task]
    return routes_from(assignment, taken, order, instance.pairs)


def _staffed(instance: Instance, assignment: Sequence[int], choices: list[list[int]]) -> list[set[int]]:
    """Each station's seats that have a worker: those that its tasks need, then more where each has most to do.

    The assignment and the choices are for each of the line's `hands`.
    """
    crewing, places = instance.crewing, range(len(instance.stations))
    staffed, usable = ([set[int]() for _ in places] for _ in range(2))
    work = [0.0] * len(places)
    for task in sorted(range(len(assignment)), key=lambda task: len(choices[task])):
        place = assignment[task]
        if staffed[place].isdisjoint(choices[task]):
            staffed[place].add(choices[task][0])
        usable[place].update(choices[task])
        work[place] += instance.task_work[instance.hands[task]] / crewing.copies[place]
    for hand, task in enumerate(instance.pairs, len(instance.tasks)):
        if len(own := staffed[assignment[task]] & {*choices[task], *choices[hand]}) < 2:
            staffed[assignment[task]].add(next(seat for seat in choices[hand] + choices[task] if seat not in own))
    for place in places:
        staffed[place].update(
            sorted(usable[place] - staffed[place])[: max(0, crewing.least[place] - len(staffed[place]))]
        )
    spare = instance.worker_count - crewing.heads(
        max(len(own), least) for own, least in zip(staffed, crewing.least, strict=True)
    )
    while wanting := [
        place
        for place in places
        if crewing.copies[place] <= spare and len(staffed[place]) < min(crewing.most[place], len(usable[place]))
    ]:
        place = max(wanting, key=lambda place: work[place] / len(staffed[place]))
        staffed[place].add(min(usable[place] - staffed[place]))
        spare -= crewing.copies[place]
    return staffed
