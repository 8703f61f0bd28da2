"""The working order that a worker's tasks have until the user gives them another."""

import heapq
import itertools
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence

from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.instance import Instance

_MOST_GROUPED = 300
"""Tasks of one worker. Grouping takes time with their square, and no one works through more."""
_MOST_KNOWN = 50_000


def in_order(tasks: Iterable[int], arcs: Iterable[tuple[int, int]]) -> list[int]:
    """The tasks as they are listed, as far as the arcs among them allow. Those on or after a loop are left out."""
    listed = list(tasks)
    rank, later, waits = {task: rank for rank, task in enumerate(listed)}, defaultdict(list), [0] * len(listed)
    for before, after in arcs:
        later[rank[before]].append(rank[after])
        waits[rank[after]] += 1
    ready, order = [at for at, count in enumerate(waits) if not count], []
    while ready:
        order.append(listed[first := heapq.heappop(ready)])
        for other in later.get(first, ()):
            waits[other] -= 1
            if not waits[other]:
                heapq.heappush(ready, other)
    return order


def arcs_among(instance: Instance, tasks: Iterable[int]) -> list[tuple[int, int]]:
    own = set(tasks)
    return [(before, after) for after in own for before in instance.predecessors[after] if before in own]


def usual_order(instance: Instance, tasks: Iterable[int], place: int) -> tuple[int, ...]:
    """The table's order, but with tasks that share a tool or a side next to each other, as far as the precedences
    allow. On a line that runs, those that stay keep today's order, and related tasks are next to each other."""
    load = tuple(sorted(tasks))
    if instance.works_in_table_order:  # A front has tens of thousands of workers.
        return load
    known = instance.usual_orders
    if (order := known.get((place, load))) is None:
        if len(known) >= _MOST_KNOWN:
            known.clear()
        order = known[place, load] = tuple(_usual_order(instance, load, place))
    return order


def _usual_order(instance: Instance, tasks: Sequence[int], place: int) -> list[int]:
    tasks = sorted(tasks, key=instance.todays_ranks.__getitem__)
    staying = (task for task in tasks if instance.current_places[task] == place and instance.current_seats[task] != -1)
    arcs = [*arcs_among(instance, tasks), *itertools.pairwise(staying)]
    order = in_order(tasks, arcs)
    rank = {task: rank for rank, task in enumerate(order)}
    pairs = ((rank[task], rank.get(instance.followers.get(task, -1), -1)) for task in order)
    related, labels = [(a, b) for a, b in pairs if a < b], [_labels(instance, task) for task in order]
    if len(order) > _MOST_GROUPED or not (any(labels) or any(b - a > 1 for a, b in related)):
        return order
    return [order[at] for at in _grouped(labels, [(rank[before], rank[after]) for before, after in arcs], related)]


def _labels(instance: Instance, task: int) -> list[tuple[bool, Hashable]]:
    """Each after whether it is a side. A worker who has a side of the unit never leaves it."""
    side = () if instance.crewing.is_sided else instance.tasks[task].side
    tools: list[tuple[bool, Hashable]] = [(False, tool) for tool in instance.extras.tools[task]]
    return [*tools, (True, side)] if side else tools


def _grouped(labels: Sequence[list[tuple[bool, Hashable]]], arcs: list[Arc], related: list[Arc]) -> list[int]:
    """Tasks are numbered in an order that keeps the arcs. Each starts as a run of its own. Related runs are joined, and
    then those with a common label, unless a third must come between them. Sets of tasks are the bits of an integer."""
    arcs = arcs + related
    runs, run_of = {task: [task] for task in range(len(labels))}, list(range(len(labels)))
    members, earlier, later = {task: 1 << task for task in runs}, dict.fromkeys(runs, 0), dict.fromkeys(runs, 0)
    for before, after in sorted(arcs):
        earlier[after] |= earlier[before] | members[before]
    for before, after in sorted(arcs, reverse=True):
        later[before] |= later[after] | members[after]

    def shared(first: int, second: int) -> int:
        return len(set(labels[runs[first][-1]]) & set(labels[runs[second][0]]))

    def join(one: int, other: int) -> bool:
        if one == other or later[one] & earlier[other] or later[other] & earlier[one]:
            return one == other
        may_turn = not later[one] & members[other]
        if earlier[one] & members[other] or (may_turn and shared(other, one) > shared(one, other)):
            one, other = other, one
        runs[one] += runs.pop(other)
        members[one] |= members[other]
        earlier[one], later[one] = ((own[one] | own[other]) & ~members[one] for own in (earlier, later))
        for task in runs[one]:
            run_of[task] = one
        for run in runs:
            earlier[run] |= (earlier[one] | members[one]) * bool(earlier[run] & members[one])
            later[run] |= (later[one] | members[one]) * bool(later[run] & members[one])
        return True

    for before, after in related:
        join(run_of[before], run_of[after])
    # Rare tools first, so that their tasks are side by side within a longer run.
    uses = Counter(label for own in labels for label in own)
    for label in sorted(uses, key=lambda label: (label[0], uses[label])):
        starts: list[int] = []
        for task in (task for task, own in enumerate(labels) if label in own):
            if not any(join(run_of[start], run_of[task]) for start in reversed(starts)):
                starts.append(task)
    between = {(run_of[before], run_of[after]) for before, after in arcs if run_of[before] != run_of[after]}
    return [task for run in in_order(sorted(runs, key=lambda run: min(runs[run])), between) for task in runs[run]]
