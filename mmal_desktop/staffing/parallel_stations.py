"""How many copies a station needs for a task or a machine that cannot keep the takt at one."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.limits import MAX_COPIES
from mmal_desktop.common.noise import NOISE
from mmal_desktop.line.line import Line
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import allowed_places, task_groups
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.workers import Worker
from mmal_desktop.problem.working_order import arcs_among, in_order
from mmal_desktop.timing.drift import settled_starts
from mmal_desktop.timing.schedule import Crew


def copies_needed(instance: Instance) -> Ints:
    """For each task, the fewest with which it keeps up alone, or with those that must share its station."""
    takt, lengths, times = instance.launch_interval, instance.station_spans, instance.times * (instance.shares > 0)
    groups, chains = defaultdict[int, list[int]](list), _chains(instance, times)
    for task, group in enumerate(_groups(instance)):
        groups[group].append(task)
    copies, gaps = np.ones(len(times), dtype=np.int64), instance.gaps
    longest_gap = max(gaps.changes.max(), gaps.return_changes.max()) + gaps.walks.max() if gaps else 0.0
    longest, unattended = times.max(axis=1), instance.machine_times + instance.cure_times
    is_short = (longest + unattended + longest_gap <= min(takt, lengths.min())).tolist()
    for tasks in (tasks for tasks in groups.values() if len(tasks) > 1 or not is_short[tasks[0]]):
        own = (instance.tasks[task] for task in tasks if instance.tasks[task].allowed)
        span = min((lengths[allowed_places(instance, task)].max() for task in own), default=lengths.max())
        further = unattended[tasks].sum() + len(tasks) * longest_gap
        if times[tasks].sum(axis=0).max() + further <= min(takt, span):
            continue
        lists = _shared_out(instance, tasks, times)
        loads = np.array([times[own].sum(axis=0) for own in lists])
        least = max((loads @ instance.shares).max() / takt, loads.max() / span, chains[tasks].max() / span)
        count = int(np.ceil(np.clip(least / (1 + NOISE / 2), 1, MAX_COPIES + 1)))
        while count <= MAX_COPIES and not all(_keeps_up(instance, load, count, span) for load in loads):
            count += 1
        place = int(np.flatnonzero(lengths == span)[0])
        while further and count <= MAX_COPIES and _is_too_slow(instance, lists, place, count):
            count += 1
        copies[tasks] = count
    return copies


def _groups(instance: Instance) -> list[int]:
    """Those that must share a station. A machine or a cure that is fixed to one holds up all that is fixed there."""
    groups, fixed = task_groups(instance), defaultdict[object, set[int]](set)
    for index, task in enumerate(instance.tasks if instance.has_unattended_times else ()):
        if len(task.allowed) == 1:
            fixed[task.allowed].add(groups[index])
    unattended = {groups[task] for task in instance.awaiting}
    joined = {group: min(own) for own in fixed.values() if own & unattended for group in own}
    return [joined.get(group, group) for group in groups]


def _is_too_slow(instance: Instance, lists: list[list[int]], place: int, copies: int) -> bool:
    """By the schedule, in each of the likely working orders."""
    orders = _likely_orders(instance, sorted({task for own in lists for task in own}))
    return all(_overflows_in(instance, order, lists, place, copies) for order in orders)


def _likely_orders(instance: Instance, tasks: list[int]) -> set[tuple[int, ...]]:
    """The table's and today's. Each also with like tasks together, and with other work while machines run."""
    orders, arcs = [tasks, sorted(tasks, key=instance.todays_ranks.__getitem__)], arcs_among(instance, tasks)
    if gaps := instance.gaps:
        orders += [sorted(own, key=lambda task: (gaps.zones[task], gaps.kinds[task])) for own in orders]
    unattended = instance.machine_times + instance.cure_times
    waiting = {later for task in tasks for later in instance.awaiting.get(task, ())}
    orders += [sorted(own, key=lambda task: (-unattended[task], task in waiting)) for own in orders]
    return {tuple(in_order(own, arcs)) for own in orders}


def _overflows_in(instance: Instance, order: tuple[int, ...], lists: list[list[int]], place: int, copies: int) -> bool:
    """In the steadiest launch order."""
    routes = (tuple(task for task in order if task in own) for own in lists)
    crew = Crew(instance, [Worker(place, route, "", "", copies=copies) for route in routes if route])
    units = crew.repeating(steadiest_sequence(instance.cycle.counts))
    return max(max(unit.overflow) for unit in units) > NOISE * crew.takt


def _chains(instance: Instance, times: Floats) -> Floats:
    """Tasks × models: the longest chain that ends with each task, among those that must share its station."""
    groups, ends = task_groups(instance), times.copy()
    for task in in_order(range(len(times)), instance.arcs) if len(set(groups)) < len(times) else ():
        mates = [before for before in instance.predecessors[task] if groups[before] == groups[task]]
        ends[task] += ends[mates].max(axis=0, initial=0.0)
    return ends


def _shared_out(instance: Instance, tasks: list[int], times: Floats) -> list[list[int]]:
    """Each seat's tasks in the largest crew, if each task, longest first, goes to whoever has least."""
    seats, most = instance.crewing.seats, max(instance.crewing.most)
    lists, loads = [list[int]() for _ in seats], np.zeros(len(seats))
    for task in sorted(tasks, key=lambda task: (not instance.tasks[task].side, -instance.mean_times[task])):
        for _ in range(2 if instance.tasks[task].is_for_two else 1):
            free = [at for at in range(len(seats)) if task not in lists[at]]
            own = [at for at in free if seats[at] in instance.tasks[task].side] or free
            if len(taken := np.flatnonzero(loads)) >= most:
                own = [at for at in own if at in taken] or own
            lists[seat := own[int(loads[own].argmin())]].append(task)
            loads[seat] += times[task] @ instance.shares
    return lists


def _keeps_up(instance: Instance, times: Floats, copies: int, span: float) -> bool:
    """In the steadiest launch order, or in one that is made for this worker."""
    takt, counts = instance.launch_interval, instance.cycle.counts
    if times.max() <= copies * min(takt, span):
        return True
    orders = steadiest_sequence(counts), _levelled(times, counts)
    return not all(_overflows(times[list(order)], copies, span, takt) for order in orders)


def _levelled(times: Floats, counts: tuple[int, ...]) -> list[int]:
    """A launch order in which the work done so far stays close to its average."""
    left, order, ahead = np.array(counts), [], 0.0
    excess = times - times @ left / left.sum()
    while left.any():
        order.append(model := int(np.where(left > 0, np.abs(ahead + excess), np.inf).argmin()))
        left[model] -= 1
        ahead += excess[model]
    return order


def _overflows(times: Floats, copies: int, span: float, takt: float) -> bool:
    work = times[(np.arange(copies)[:, None] + copies * np.arange(len(times))) % len(times)]
    starts = settled_starts(work, np.full(copies, copies * span), copies * takt)[:, :-1]
    return bool((starts + work).max() > copies * (span + takt * NOISE))


def with_copies_today(line: Line, copies: Ints) -> Line:
    """Today's stations, each with the copies that its tasks need, unless the user has set its own."""
    stations = list(line.stations)
    for place, count in zip(line.current_places, copies.tolist(), strict=True):
        if place is not None and place >= 0 and line.stations[place].copies == 1:
            stations[place] = replace(stations[place], copies=max(count, stations[place].copies))
    return replace(line, stations=tuple(stations))
