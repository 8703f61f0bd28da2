"""Gives tasks that are moved by hand their places in the workers' orders, so that no one waits for ever."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import networkx as nx
import numpy as np

from mmal_desktop.analysis.obstacles import is_todays_post, takers
from mmal_desktop.common.errors import InputError
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import reordered, score_routes
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.moves import moved, parted
from mmal_desktop.problem.routes import columns_of
from mmal_desktop.problem.rules import order_note, task_name
from mmal_desktop.problem.workers import all_doers, routes_of, team_of
from mmal_desktop.problem.working_order import arcs_among, in_order, usual_order
from mmal_desktop.timing.blocks import cures_left
from mmal_desktop.timing.schedule import Crew

_MOST_PLACED_SINGLY = 12
"""With more tasks on the move, trying each at each step would stall a drag. Each worker's then stay side by side."""
_DECIMALS = 6
"""Of a takt. Places whose lateness agrees so far are equally good."""


def handed_over(
    plan: Plan,
    going: Mapping[int, int],
    spot: tuple[int, int] | None = None,
    *,
    takes_along: bool = False,
    keeps_order: bool = True,
) -> Plan:
    """`going` has each task's worker, and the rules must allow that.

    `spot` is a worker, and how many of the tasks that stay there are to come before those that go there. They take the
    nearest step that can be worked. All others take the best. With `keeps_order` they do not pass each other, and one
    that has its worker already stays where it is.
    """
    doing, crews, blocks = all_doers(plan.workers), takers(plan, going), defaultdict(set)
    for task, crew in crews.items():
        for worker in crew:
            if worker not in doing[task] or not keeps_order or (spot and spot[0] == worker):
                blocks[worker].add(task)
    orders = _Orders(plan, crews, keeps_order)
    if spot is None:
        orders.take_the_usual()
    elif all(spot[0] in doing[task] for task in blocks[spot[0]]):
        orders.reorder(blocks.pop(spot[0]), *spot, takes_along)
    elif orders.put_near(blocks[spot[0]], *spot):
        del blocks[spot[0]]
    orders.take_todays_places(blocks)
    for worker, block in blocks.items():
        orders.improve(block, worker)
    singles = [(task, worker) for worker, block in blocks.items() for task in sorted(block)]
    while 1 < len(singles) <= _MOST_PLACED_SINGLY and any(orders.improve({task}, to) for task, to in singles):
        pass
    return orders.as_plan()


class _Orders:
    """The workers' lists while tasks find their places. They can be worked at all times."""

    def __init__(self, plan: Plan, going: Mapping[int, tuple[int, ...]], keeps_order: bool) -> None:
        self._plan, self._instance, self._workers = plan, plan.instance, list(plan.workers)
        was, order = all_doers(plan.workers), _along_the_line(plan)
        now = was | dict(going)
        self._changed = {worker for task in going for worker in set(now[task]) ^ set(was[task])}
        self._kept: list[Arc] = []
        for place in {plan.workers[worker].station for worker in itertools.chain(*going.values(), self._changed)}:
            tasks, crew = [task for task in order if plan.workers[now[task][0]].station == place], self._crew(place)
            staying = ([task for task in plan.workers[worker].tasks if worker in now[task]] for worker in crew)
            arcs = arcs_among(self._instance, tasks)
            habits = [pair for own in staying for pair in itertools.pairwise(own)]
            # The plan's own order serves, unless the plan breaks a precedence that this move mends.
            tasks = max(in_order(tasks, arcs + habits), in_order(tasks, arcs), key=len)
            for worker in crew:
                self._set(worker, own := [task for task in tasks if worker in now[task]])
                self._kept += itertools.pairwise(task for task in own if keeps_order and task in going)

    def as_plan(self) -> Plan:
        plan, routes = self._plan, routes_of(self._workers)
        if routes == plan.routes:
            return plan
        if self._instance.is_additive and not self._changed:
            return reordered(plan, (task for route in routes for task in route.tasks))
        return score_routes(self._instance, routes, plan.sequence, team_of(self._workers))

    def take_the_usual(self) -> None:
        """Lone workers to whom no one has given an order go on without one, if that keeps the arriving in theirs."""
        is_usual = self._plan.follows_from_assignment and not self._instance.has_further_times
        for worker in self._changed if is_usual else ():
            usual = usual_order(self._instance, self._workers[worker].tasks, self._workers[worker].station)
            if all(usual.index(before) < usual.index(after) for before, after in self._kept if before in usual):
                self._set(worker, usual)

    def take_todays_places(self, blocks: Mapping[int, Collection[int]]) -> None:
        """For those that come back to today's worker, a station at a time, if that can be worked.

        One by one they might not get there, as each can be in the next one's way.
        """
        for place in {self._workers[worker].station for worker in blocks}:
            lists = {worker: self._as_today(worker, blocks.get(worker, ())) for worker in self._crew(place)}
            if nx.is_directed_acyclic_graph(self._waits(list(lists.values()))):
                for worker, tasks in lists.items():
                    self._set(worker, tasks)

    def _as_today(self, worker: int, block: Collection[int]) -> list[int]:
        own, ranks = self._workers[worker], self._instance.todays_ranks
        at_home = {task for task in own.tasks if is_todays_post(self._instance, task, own.station, own.seat)}
        tasks = [task for task in own.tasks if task not in block or task not in at_home]
        for task in sorted(at_home.intersection(block), key=ranks.__getitem__):
            after = (step + 1 for step, other in enumerate(tasks) if other in at_home and ranks[other] < ranks[task])
            tasks.insert(max(after, default=0), task)
        return tasks

    def put_near(self, block: Collection[int], worker: int, step: int) -> bool:
        """False if another task must come between them."""
        own, rest, first, last = self._room(block, worker)
        if first <= last:
            self._set(worker, _inserted(own, rest, min(max(step, first), last)))
        return first <= last

    def reorder(self, block: set[int], worker: int, step: int, takes_along: bool) -> None:
        """Towards the step, as far as they can go. If that is no way at all, the task that bars them is named."""
        before = self._workers[worker].tasks
        own, rest, first, last = self._room(block, worker)
        step = min(step, len(rest))
        if _inserted(own, rest, step) == before:
            return
        if self.put_near(block, worker, step) and self._workers[worker].tasks != before:
            return
        is_sooner = step < first
        if not takes_along:
            raise InputError(self._order_refusal(own, rest[first - 1 if is_sooner else last], is_sooner))
        while not first <= step <= last or _inserted(own, rest, step) == before:
            if step < first:
                own.append(rest[first - 1])
            elif step > last:
                own.append(rest[last])
                step -= 1
            elif not 0 <= (step := step + (-1 if is_sooner else 1)) <= len(rest):
                raise InputError(f"This worker has no other task {'before' if is_sooner else 'after'} them.")
            own, rest, first, last = self._room(own, worker)
        self._set(worker, _inserted(own, rest, step))

    def improve(self, block: Collection[int], worker: int) -> bool:
        """Puts them side by side at the best step, if that is better than where they are.

        Moves differ only among the steps of today's worker, so counting them first takes a task home to today's place.
        """
        own, rest, first, last = self._room(block, worker)
        tried = (_inserted(own, rest, step) for step in range(first, last + 1))
        lists = list(dict.fromkeys([self._workers[worker].tasks, *tried]))
        if len(lists) == 1:
            return False
        moves, partings = self._changes(worker, lists)
        fewest = np.flatnonzero(np.equal(moves, min(moves))).tolist()
        best = min(fewest, key=lambda at: (self._lateness(worker, lists[at]), partings[at]))
        # Where no order is better, ties go to the first, which is the one that they have.
        self._set(worker, lists[best])
        return best > 0

    def _room(self, block: Collection[int], worker: int) -> tuple[list[int], list[int], int, int]:
        """The block in its order, the worker's other tasks, and the first and last step at which it can go between."""
        tasks, crew = self._workers[worker].tasks, self._crew(self._workers[worker].station)
        own, rest = [task for task in tasks if task in block], [task for task in tasks if task not in block]
        waits = self._waits([own, rest, *(self._workers[mate].tasks for mate in crew if mate != worker)])
        earlier, later = nx.ancestors(waits, own[-1]), nx.descendants(waits, own[0])
        return own, rest, len(earlier.intersection(rest)), len(rest) - len(later.intersection(rest))

    def _waits(self, lists: Sequence[Sequence[int]]) -> "nx.DiGraph[int]":
        """What must be done before what, if a station's tasks are in these lists."""
        waits: nx.DiGraph[int] = nx.DiGraph()
        for tasks in lists:
            nx.add_path(waits, tasks)
        waits.add_edges_from([*arcs_among(self._instance, itertools.chain(*lists)), *self._kept])
        return waits

    def _order_refusal(self, block: Sequence[int], other: int, is_sooner: bool) -> str:
        instance = self._instance
        pairs = {task: (other, task) if is_sooner else (task, other) for task in block}
        for task, (before, after) in pairs.items():
            if before in instance.predecessors[after]:
                cause = f"{'follows' if is_sooner else 'comes before'} task {task_name(instance, other)}"
                return f"Task {task_name(instance, task)} {cause}.{order_note(instance, before, after)}"
        if instance.tasks[other].is_for_two and (lifts := [task for task in block if instance.tasks[task].is_for_two]):
            both = f"Tasks {task_name(instance, lifts[0])} and {task_name(instance, other)} each take two"
            return f"{both}, and the other worker does them in this order."
        awaited, waiting = (task_name(instance, task) for task in pairs[block[-1 if is_sooner else 0]])
        return f"Task {waiting} waits for work that cannot start before task {awaited} is done."

    def _changes(self, worker: int, lists: Sequence[Sequence[int]]) -> tuple[list[int], list[int]]:
        """The plan's moves and parted pairs, with each of these orders of one worker's tasks."""
        if not self._instance.has_current_line:
            return [0] * len(lists), [0] * len(lists)
        stations, seats, steps = (np.tile(own, (len(lists), 1)) for own in columns_of(routes_of(self._workers)))
        hands = np.arange(len(self._instance.tasks))
        for hand, task in enumerate(self._instance.pairs, len(hands)):
            if seats[0, hand] == self._workers[worker].seat:
                hands[task] = hand
        np.put_along_axis(steps, hands[np.array(lists)], np.arange(len(lists[0])), axis=1)
        moves, partings = (count(self._instance, stations, seats, steps).sum(axis=1) for count in (moved, parted))
        return moves.tolist(), partings.tolist()

    def _lateness(self, worker: int, tasks: tuple[int, ...]) -> tuple[float, ...]:
        """In one cycle with this order: what no one can hurry, the station's overflow, and how late its workers end."""
        if self._instance.is_additive:
            return ()
        mates = {index: self._workers[index] for index in self._crew(self._workers[worker].station)}
        mates[worker] = replace(mates[worker], tasks=tasks)
        crew = Crew(self._instance, list(mates.values()), cures_left(self._instance, self._workers))
        units = crew.run(self._plan.sequence, crew.rest)
        sums = np.sum([(sum(u.cut_off), sum(u.overflow), sum(u.ends) + sum(u.returns)) for u in units], axis=0).tolist()
        return tuple(round(time / crew.takt, _DECIMALS) for time in sums)

    def _crew(self, place: int) -> list[int]:
        return [index for index, worker in enumerate(self._workers) if worker.station == place]

    def _set(self, worker: int, tasks: Sequence[int]) -> None:
        self._workers[worker] = replace(self._workers[worker], tasks=tuple(tasks))


def _along_the_line(plan: Plan) -> list[int]:
    """All tasks, each after those that it waits for. Where colleagues' tasks have no order, they take today's."""
    instance, places = plan.instance, plan.assignment
    arcs = [(before, after) for before, after in instance.arcs if places[before] == places[after]]
    arcs += [pair for worker in plan.workers for pair in itertools.pairwise(worker.tasks)]
    return in_order(sorted(range(len(places)), key=lambda task: (places[task], instance.todays_ranks[task])), arcs)


def _inserted(block: Sequence[int], rest: Sequence[int], step: int) -> tuple[int, ...]:
    return (*rest[:step], *block, *rest[step:])
