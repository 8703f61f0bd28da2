"""Which tasks go with those that are moved by hand, and what stands in their way. Workers are indexes into a plan's."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from mmal_desktop.common.words import counted
from mmal_desktop.plans.breaks import seat_refusal, training_refusal
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import (
    allowed_seats,
    may_pair,
    sharing_sets,
    station_name,
    station_refusal,
    task_groups,
    task_name,
)
from mmal_desktop.problem.scarcity import amount_text, tools_needed
from mmal_desktop.problem.workers import all_doers


class Obstacle(NamedTuple):
    task: int
    """The one that may not go."""
    reason: str


def worker_for(plan: Plan, task: int, wanted: int) -> int:
    """The wanted worker, unless the task may not be done from there and another at that station may do it."""
    place = plan.workers[wanted].station
    seats = allowed_seats(plan.instance, plan.instance.tasks[task], place)
    crew = [wanted, *(index for index, worker in enumerate(plan.workers) if worker.station == place)]
    return next((index for index in crew if plan.workers[index].seat in seats), wanted)


def worker_at_post(plan: Plan, place: int | None, seat: int | None) -> int | None:
    return next((index for index, own in enumerate(plan.workers) if (own.station, own.seat) == (place, seat)), None)


def todays_seats(instance: Instance, task: int) -> tuple[int | None, ...]:
    """As `current_seats`, for the task's one worker or its two."""
    if not instance.tasks[task].is_for_two:
        return (instance.current_seats[task],)
    return instance.current_hands[task], instance.current_hands[len(instance.tasks) + instance.pairs.index(task)]


def is_todays_post(instance: Instance, task: int, place: int, seat: int) -> bool:
    return instance.current_places[task] == place and not {None, seat}.isdisjoint(todays_seats(instance, task))


def takers(plan: Plan, going: Mapping[int, int]) -> dict[int, tuple[int, ...]]:
    """Who does each of these tasks once it has gone to its worker. No one does a task for two without a partner."""
    doing = all_doers(plan.workers)
    return {
        task: doing[task] if worker in doing[task] else _with_partner(plan, task, worker, doing[task])
        for task, worker in going.items()
    }


def _with_partner(plan: Plan, task: int, worker: int, doing: Collection[int]) -> tuple[int, ...]:
    """That is today's, or one who has the task already, or else the colleague with least to do."""
    instance, own = plan.instance, plan.workers[worker]
    if not instance.tasks[task].is_for_two:
        return (worker,)

    def rank(index: int) -> tuple[bool, bool, float]:
        is_todays = is_todays_post(instance, task, own.station, plan.workers[index].seat)
        return not is_todays, index not in doing, plan.mean_loads[index]

    fitting = [
        index
        for index, mate in enumerate(plan.workers)
        if mate.station == own.station and may_pair(instance, instance.tasks[task], own.station, (own.seat, mate.seat))
    ]
    return tuple(sorted((worker, min(fitting, key=rank)))) if fitting else ()


def destinations(plan: Plan, wanted: Mapping[int, int], *, takes_along: bool = False) -> dict[int, int]:
    """The worker for each wanted task, and then for each that must share a station with one of them.

    If it `takes_along`, also for each that a precedence puts in their way. Those go no further than they must.
    """
    line, going = plan.line, dict(wanted)
    groups = task_groups(line) if sharing_sets(line) else list(range(len(line.tasks)))
    members, successors = defaultdict(list), defaultdict(list)
    for task, group in enumerate(groups):
        members[group].append(task)
    for before, after in line.arcs if takes_along else ():
        successors[before].append(after)

    def at(task: int) -> int:
        return plan.workers[going[task]].station if task in going else plan.assignment[task]

    leaders = [task for task in wanted if at(task) != plan.assignment[task]]
    for task in leaders:  # It grows as they are found.
        place = at(task)
        earlier = (before for before in line.predecessors[task] if takes_along and at(before) > place)
        later = (after for after in successors[task] if at(after) < place)
        for other in (*members[groups[task]], *earlier, *later):
            # One that is pushed both ways stays where the first push left it, and `obstacle` then says why not.
            turns_back = (place - at(other)) * (at(other) - plan.assignment[other]) < 0
            if other not in wanted and at(other) != place and not turns_back:
                going[other] = _taker(plan, other, task, going[task])
                leaders.append(other)
    return going


def _taker(plan: Plan, task: int, leader: int, to: int) -> int:
    """Who gets a task that another brings to a station: today's worker, or else one who stands as its own did."""
    instance, place, seats = plan.instance, plan.workers[to].station, plan.columns.seats
    is_home = instance.current_places[task] == place and instance.current_seats[task] not in (None, -1)
    if not is_home and seats[task] == seats[leader]:
        return worker_for(plan, task, to)
    same = worker_at_post(plan, place, instance.current_seats[task] if is_home else seats[task])
    return worker_for(plan, task, to if same is None else same)


def beside(plan: Plan, task: int, worker: int, selected: Collection[int]) -> dict[int, int]:
    """For the other selected tasks, when this one is dropped on a worker: that one, or a colleague who may do them."""
    return {other: worker_for(plan, other, worker) for other in selected if other != task}


def obstacle(plan: Plan, going: Mapping[int, int]) -> Obstacle | None:
    """The first reason why these tasks may not go to these workers. What the plan breaks elsewhere is none."""
    line, doing = plan.line, all_doers(plan.workers)
    arriving = {task: crew for task, crew in takers(plan, going).items() if crew != doing[task]}
    places = {task: plan.workers[going[task]].station for task in arriving}
    for task, place in places.items():
        if place != plan.assignment[task] and (reason := station_refusal(line, plan.assignment, places, task)):
            return Obstacle(task, reason)
        reason = seat_refusal(plan.instance, task, place, plan.workers[going[task]].seat)
        if not arriving[task]:
            alone = (
                f"Task {task_name(line, task)} takes two, and {station_name(line, place)} has no second worker for it."
            )
            return Obstacle(task, reason or alone)
        if reason and len(arriving[task]) == 1:
            return Obstacle(task, reason)
        for name in (name for worker in arriving[task] for name in plan.workers[worker].people):
            if reason := training_refusal(plan.instance, name, [task]):
                return Obstacle(task, reason)
    return next(_past_limits(plan, arriving, places), None)


def _past_limits(plan: Plan, arriving: Mapping[int, tuple[int, ...]], places: Mapping[int, int]) -> Iterator[Obstacle]:
    """Today's line may be past a limit already. A move that makes it no worse is allowed, so that it can be mended."""
    line = plan.line
    for limit in line.extras.limits:
        for task, to in ((task, to) for task, crew in arriving.items() for to in crew):
            staying = [own for own in plan.workers[to].tasks if own not in arriving]
            total = limit.amounts[staying + [own for own in arriving if to in arriving[own]]].sum()
            if limit.amounts[task] and not limit.is_kept_by(total):
                cause = f"{amount_text(total)} of '{limit.header}', and a worker may have {amount_text(limit.most)}"
                yield Obstacle(task, f"{plan.workers[to].label} would have {cause}.")
    for tool in line.extras.scarce_tools:
        count = tools_needed(line, (places.get(task, plan.assignment[task]) for task in tool.tasks))
        if count > max(tool.most, tools_needed(line, (plan.assignment[task] for task in tool.tasks))):
            cause = f"would be needed at {counted(count, 'station')}, and only {tool.most} may have it"
            yield Obstacle(next(task for task in places if task in tool.tasks), f"'{tool.name}' {cause}.")


def with_its_tie(plan: Plan, wanted: Collection[int], found: Obstacle) -> str:
    """The reason, and before it why its task would go at all, if it only shares a station with a wanted one."""
    if found.task in wanted:
        return found.reason
    groups = task_groups(plan.line)
    leader = next(task for task in wanted if groups[task] == groups[found.task])
    tie = f"Task {task_name(plan.line, leader)} shares its station with task {task_name(plan.line, found.task)}."
    return f"{tie} {found.reason}"


def barred_workers(plan: Plan, task: int, selected: Collection[int] = ()) -> list[str | None]:
    """For each of the plan's workers, why the task may not go there with the other selected ones, or None."""

    def reason(to: int) -> str | None:
        wanted = {task: to, **beside(plan, task, to, selected)}
        found = obstacle(plan, destinations(plan, wanted))
        return None if found is None else with_its_tie(plan, wanted, found)

    return list(map(reason, range(len(plan.workers))))
