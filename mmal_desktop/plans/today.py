"""Today's line as a plan."""

from collections import defaultdict
from collections.abc import Sequence

from mmal_desktop.plans.crew_forming import routes_for
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.plans.teams import with_team
from mmal_desktop.problem.floor import ShopFloor
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.routes import Routes
from mmal_desktop.problem.rules import allowed_places, task_groups
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.workers import Worker, workers_of


def todays_plan(instance: Instance) -> Plan | None:
    """Today's line on the instance's stations, even where that breaks a rule. Tasks on none of them are fitted in.

    Where today's launch order is a longer run than the cycle, the plan's instance launches that run.
    """
    if not instance.has_current_line:
        return None
    routes = _fitted_routes(instance)
    launches = instance.todays_launches or steadiest_sequence(instance.cycle.counts)
    return score_routes(instance.launching(tuple(map(launches.count, range(len(instance.models))))), routes, launches)


def todays_workers(instance: Instance) -> tuple[Instance, tuple[Worker, ...]]:
    """The instance and the workers that `todays_plan` has, for whoever needs no figures."""
    routes = _fitted_routes(instance)
    instance = with_team(instance, routes, None)
    return instance, workers_of(instance, routes)


def _fitted_routes(instance: Instance) -> Routes:
    return todays_routes(instance, _completed(instance, todays_places(instance)))


def todays_routes(instance: Instance, assignment: Sequence[int]) -> Routes:
    """With today's seats and today's order, as far as they are known."""
    posts = zip(instance.current_hands, (instance.current_places[task] for task in instance.hands), strict=True)
    seats = [None if -1 in (place, seat) else seat for seat, place in posts]
    return routes_for(instance, assignment, seats, instance.todays_order)


def todays_places(floor: ShopFloor) -> list[int | None]:
    return [None if place == -1 else place for place in floor.current_places]


def _completed(instance: Instance, places: list[int | None]) -> list[int]:
    """Each open group goes to the earliest station that it may be on and fits in, or else to the least loaded."""
    if None not in places:
        return [place or 0 for place in places]
    group, count = task_groups(instance), len(instance.stations)
    members, successors = defaultdict(list), defaultdict(set)
    for task, number in enumerate(group):
        members[number].append(task)
    for before, after in instance.arcs:
        successors[group[before]].add(group[after])
    loads, work = [0.0] * count, instance.task_work.tolist()
    fair_load = sum(work) / count
    labels: list[set[str]] = [set() for _ in range(count)]

    def put(task: int, place: int) -> None:
        places[task] = place
        loads[place] += work[task]
        labels[place].update(instance.tasks[task].apart)

    def choices(number: int) -> list[int]:
        if held := {place for task in members[number] if (place := places[task]) is not None}:
            return sorted(held)
        limits = [
            set(allowed_places(instance, instance.tasks[task]))
            for task in members[number]
            if instance.tasks[task].allowed
        ]
        return sorted(set.intersection(*limits)) if limits else list(range(count))

    for task, place in enumerate(places):
        if place is not None:
            put(task, place)
    earliest, latest = [0] * len(members), [count - 1] * len(members)
    for number in reversed(range(len(members))):
        bound, own = min(latest[other] for other in successors[number] | {number}), choices(number)
        latest[number] = max((place for place in own if place <= bound), default=own[0])
    for number in range(len(members)):
        if waiting := [task for task in members[number] if places[task] is None]:
            apart = {label for task in waiting for label in instance.tasks[task].apart}
            room, options = fair_load - sum(work[task] for task in waiting), choices(number)
            options = [place for place in options if place >= earliest[number]] or options[-1:]
            options = [place for place in options if place <= latest[number]] or options[:1]
            options = [place for place in options if labels[place].isdisjoint(apart)] or options
            chosen = next((place for place in options if loads[place] <= room), min(options, key=loads.__getitem__))
            for task in waiting:
                put(task, chosen)
        reached = max(places[task] or 0 for task in members[number])
        for other in successors[number]:
            earliest[other] = max(earliest[other], reached)
    return [place or 0 for place in places]
