"""The changes that the search makes to a layout. Each touches a few stations at most, and can be taken back."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, inline, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.kernels.rebalancing import linked_stations
from mmal_desktop.solver.scheduled.kernels.estimate import SPARE_SLOTS
from mmal_desktop.solver.scheduled.kernels.layout import (
    PARTS,
    Layout,
    any_bit,
    bit_count,
    call_in,
    cure_left,
    hands_of,
    seat_as,
    seating_of,
    send_home,
    take_paces,
)
from mmal_desktop.solver.scheduled.kernels.problem import (
    FOLLOWER,
    LEADER,
    ORDER,
    RANK,
    SEAT,
    STATION,
    TEAM,
    CrewProblem,
    plan_rows,
)
from mmal_desktop.solver.scheduled.kernels.timing import EFFORT, NO_ONE

_STATION, _COUNT, _STAFFED = range(3)
_TOUCHED, _MARK = range(2)
HOME, AT_RANK = -2, -3
_NEW_PARTNER = 0.1
"""The chance that a task for two on a changed station gets another partner, although it could keep the one it has."""
_REJOINS, _REJOINS_WITHIN_A_LIST = 0.85, 0.3
"""The chance that tasks go to a related neighbour, or to today's place, where their new list has one."""
_TAKES_PLACE, _PASSES_NO_COLLEAGUE = 0.6, 0.7
"""Otherwise, that they go where those are that make way, and that they leave the colleagues' ranks as they are."""


class Change(NamedTuple):
    """The touched stations as they were, and room for what they cost now."""

    stations: Ints
    """Touched stations × _STATION, _COUNT and _STAFFED."""
    lists: Ints
    seats: Ints
    """Touched stations × ranks."""
    posts: Ints
    """Where each person stands in the plan that was last kept."""
    counters: Ints
    """How many are _TOUCHED, and the latest _MARK."""
    marks: Ints
    """For each task. Those that have the latest mark are a set."""
    moving: Ints
    own: Ints
    single: Ints
    is_linked: Ints
    is_restored: Ints
    is_shortened: Ints
    """For each station, whether it is as `restore_order` has left it, and as `shorten_gaps` has."""
    parts: Floats
    """Touched stations × PARTS, or for a new launch order a row for every station."""
    line_parts: Floats
    """Scratch, for every station."""
    sequence: Ints
    plan: Ints


def new_change(problem: CrewProblem) -> Change:
    tasks, stations = problem.allowed.shape
    return Change(
        np.zeros((SPARE_SLOTS, 3), dtype=np.int64),
        np.zeros((SPARE_SLOTS, tasks), dtype=np.int32),
        np.zeros((SPARE_SLOTS, tasks), dtype=np.int32),
        np.zeros(len(problem.further.slowness), dtype=np.int64),
        np.zeros(2, dtype=np.int64),
        np.zeros(tasks, dtype=np.int64),
        np.zeros(tasks, dtype=np.int32),
        np.zeros(tasks + 1, dtype=np.int32),
        np.zeros(1, dtype=np.int32),
        np.zeros(stations, dtype=np.int32),
        np.zeros(stations, dtype=np.int32),
        np.zeros(stations, dtype=np.int32),
        np.zeros((stations + SPARE_SLOTS, PARTS + problem.seats)),
        np.zeros((stations, PARTS + problem.seats)),
        np.zeros(problem.units, dtype=np.uint16),
        np.zeros(plan_rows(problem) * tasks, dtype=np.uint16),
    )


@inline
def begin(change: Change) -> None:
    change.counters[_TOUCHED] = 0


@inline
def touched_count(change: Change) -> int:
    return change.counters[_TOUCHED]  # type: ignore[no-any-return]


@inline
def touched(change: Change, which: int) -> int:
    return change.stations[which, _STATION]  # type: ignore[no-any-return]


@inline
def new_mark(change: Change) -> int:
    change.counters[_MARK] += 1
    return change.counters[_MARK]  # type: ignore[no-any-return]


@step
def _touch(layout: Layout, change: Change, station: int) -> None:
    which = touched_count(change)
    for earlier in range(which):
        if touched(change, earlier) == station:
            return
    change.stations[which, _STATION], change.stations[which, _COUNT] = station, layout.counts[station]
    change.stations[which, _STAFFED], change.counters[_TOUCHED] = layout.staffed[station], which + 1
    for rank in range(layout.counts[station]):
        task = change.lists[which, rank] = layout.lists[station, rank]
        change.seats[which, rank] = seating_of(layout, task)


@step
def take_back(problem: CrewProblem, layout: Layout, change: Change) -> None:
    for which in range(touched_count(change)):
        station, was = touched(change, which), change.stations[which]
        layout.counts[station], layout.staffed[station] = was[_COUNT], was[_STAFFED]
        for rank in range(layout.counts[station]):
            task = layout.lists[station, rank] = change.lists[which, rank]
            layout.stations[task] = station
            seat_as(layout, task, change.seats[which, rank])
    for task in problem.further.curing:
        layout.cures[task] = cure_left(problem, layout, task)
    if len(layout.posts):
        copy(layout.posts, change.posts)
        for which in range(touched_count(change)):
            take_paces(problem, layout, touched(change, which))


@step
def follow_up(problem: CrewProblem, layout: Layout, change: Change, rng: Stream) -> bool:
    """After a change: finds partners and people, and touches each station that has more or less to cure."""
    for which in range(touched_count(change) if problem.further.has_pairs else 0):
        station = touched(change, which)
        for task in layout.lists[station, : layout.counts[station]]:
            if problem.further.is_for_two[task]:
                seats = partner_seats(problem, task, station, layout.seats[task])
                seats = seats & layout.staffed[station] or seats
                if not seats & layout.partners[task] or uniform(rng) < _NEW_PARTNER:
                    layout.partners[task] = 1 << any_bit(seats, rng)
    for task in problem.further.curing:
        left = cure_left(problem, layout, task)
        if left != layout.cures[task]:
            if touched_count(change) == SPARE_SLOTS:
                return False
            _touch(layout, change, layout.stations[task])
            layout.cures[task] = left
    if len(layout.posts):
        send_home(problem, layout)
        for which in range(touched_count(change)):
            call_in(problem, layout, touched(change, which), rng)
            take_paces(problem, layout, touched(change, which))
    return True


@inline
def partner_seats(problem: CrewProblem, task: int, station: int, seat: int) -> int:
    """As bits, by `rules.may_pair`."""
    allowed = np.int64(problem.allowed[task, station])
    return int((allowed if allowed & (allowed - 1) else (1 << problem.seats) - 1) & ~(1 << seat))


@inline
def reach(problem: CrewProblem, layout: Layout, marks: Ints, mark: int, tasks: Ints) -> tuple[int, int]:
    """The first and the last station to which the precedences let these marked tasks go together."""
    first, last = 0, len(layout.counts) - 1
    for task in tasks:
        for at in range(problem.before.start[task], problem.before.start[task + 1]):
            other = problem.before.members[at]
            first = max(first, layout.stations[other] if marks[other] != mark else 0)
        for at in range(problem.after.start[task], problem.after.start[task + 1]):
            other = problem.after.members[at]
            last = min(last, layout.stations[other] if marks[other] != mark else last)
    return first, last


@inline
def has_marked(start: Ints, members: Ints, task: int, marks: Ints, mark: int) -> bool:
    found = False
    for at in range(start[task], start[task + 1]):
        found |= marks[members[at]] == mark
    return found


@step
def _mend_ranks(problem: CrewProblem, layout: Layout, change: Change, station: int) -> bool:
    """Ranks each task after its predecessors, and keeps each worker's order. That fails if they wait in a circle."""
    tasks, count, waiting = layout.lists[station], layout.counts[station], new_mark(change)
    for rank in range(count):
        change.marks[tasks[rank]] = waiting
    for done in range(count):
        held, at = 0, done
        while held & hands_of(layout, tasks[at]) or has_marked(
            problem.before.start, problem.before.members, tasks[at], change.marks, waiting
        ):
            held, at = held | hands_of(layout, tasks[at]), at + 1
            if at == count:
                return False
        task = tasks[at]
        for rank in range(at, done, -1):
            tasks[rank] = tasks[rank - 1]
        tasks[done], change.marks[task] = task, 0
    return True


@inline
def _task_before(layout: Layout, station: int, seat: int, rank: int) -> int:
    """The last that this worker does before this rank, or -1."""
    for at in range(rank - 1, -1, -1):
        if hands_of(layout, layout.lists[station, at]) >> seat & 1:
            return layout.lists[station, at]  # type: ignore[no-any-return]
    return -1


@inline
def _todays_rank(problem: CrewProblem, layout: Layout, station: int, seat: int, task: int) -> int:
    """After the last of the worker's tasks that is before it on this station today."""
    today, found = problem.today, 0
    for rank in range(layout.counts[station]):
        other = layout.lists[station, rank]
        if (
            hands_of(layout, other) >> seat & 1
            and today[STATION, other] == station
            and today[ORDER, other] < today[ORDER, task]
        ):
            found = rank + 1
    return found


@inline
def _familiar_rank(problem: CrewProblem, layout: Layout, station: int, seat: int, head: int, tail: int) -> int:
    """For the tasks from head to tail: next to a related one, or else where they are today. -1 if there is neither."""
    leader, follower = problem.today[LEADER, head], problem.today[FOLLOWER, tail]
    for rank in range(layout.counts[station]):
        task = layout.lists[station, rank]
        if layout.seats[task] == seat and task in (leader, follower):
            return rank + 1 if task == leader else rank
    return _todays_rank(problem, layout, station, seat, head) if problem.today[STATION, head] == station else -1


@inline
def _parts_related(problem: CrewProblem, layout: Layout, station: int, seat: int, rank: int) -> bool:
    earlier = _task_before(layout, station, seat, rank)
    follower = problem.today[FOLLOWER, earlier] if earlier >= 0 else -1
    return bool(follower >= 0 and layout.stations[follower] == station and layout.seats[follower] == seat)


@step
def relocate(
    problem: CrewProblem, layout: Layout, change: Change, run: Ints, to: int, seat: int, instead: int, rng: Stream
) -> bool:
    """Moves a run of one worker's tasks, and to another station their groups too, to this seat if the rules allow.

    `instead` is a task whose place they may take, or -1, or HOME for today's, or AT_RANK less the rank that they are
    to have. A move that changes nothing fails.
    """
    station, marks, mark, kept, count = layout.stations[run[0]], change.marks, new_mark(change), 0, 0
    is_within_a_list, was_after = to == station and seat == layout.seats[run[0]], -2
    _touch(layout, change, station)
    _touch(layout, change, to)
    for rank in range(layout.counts[station]):
        task, goes = layout.lists[station, rank], False
        for mover in run:
            goes |= task == mover or (to != station and problem.groups[task] == problem.groups[mover])
        if goes:
            was_after = _task_before(layout, station, seat, kept) if is_within_a_list and not count else was_after
            change.moving[count], marks[task], count = task, mark, count + 1
        else:
            layout.lists[station, kept], kept = task, kept + 1
    layout.counts[station], moving, tasks = kept, change.moving[:count], layout.lists[to]
    first, last = reach(problem, layout, marks, mark, moving)
    if not first <= to <= last:
        return False
    for task in moving:
        seats = problem.allowed[task, to] & layout.staffed[to] or problem.allowed[task, to]
        if not seats:
            return False
        layout.stations[task], layout.seats[task] = to, seat if seats >> seat & 1 else any_bit(seats, rng)

    # The ranks that the worker's own tasks leave open, and those that the whole crew's do.
    size, seat, wanted = layout.counts[to], layout.seats[moving[0]], -1
    own_first, own_last, first, last = 0, size, 0, size
    for rank in range(size):
        is_own = layout.seats[tasks[rank]] == seat
        if has_marked(problem.after.start, problem.after.members, tasks[rank], marks, mark):
            first, own_first = rank + 1, rank + 1 if is_own else own_first
        if has_marked(problem.before.start, problem.before.members, tasks[rank], marks, mark):
            last, own_last = min(last, rank), min(own_last, rank) if is_own else own_last
        wanted = rank if tasks[rank] == instead and uniform(rng) < _TAKES_PLACE else wanted
    if own_first > own_last:
        return False
    if instead == HOME:
        wanted = _todays_rank(problem, layout, to, seat, moving[0])
    elif instead <= AT_RANK:
        wanted = AT_RANK - instead
    elif problem.counts_moves and uniform(rng) < (_REJOINS_WITHIN_A_LIST if is_within_a_list else _REJOINS):
        familiar = _familiar_rank(problem, layout, to, seat, moving[0], moving[-1])
        wanted = familiar if familiar >= 0 else wanted
    if wanted < 0:
        low, high = (first, last) if first <= last and uniform(rng) < _PASSES_NO_COLLEAGUE else (own_first, own_last)
        wanted = low + below(rng, high - low + 1)
        if _parts_related(problem, layout, to, seat, wanted):
            wanted = low + below(rng, high - low + 1)
    place = min(max(wanted, own_first), own_last)
    if is_within_a_list and was_after == _task_before(layout, to, seat, place):
        return False
    for rank in range(size - 1, place - 1, -1):
        tasks[rank + count] = tasks[rank]
    for turn in range(count):
        tasks[place + turn] = moving[turn]
    layout.counts[to] = size + count
    return first <= place <= last or _mend_ranks(problem, layout, change, to)


@step
def sort_as_today(problem: CrewProblem, layout: Layout, change: Change, station: int) -> bool:
    """All of a station's tasks take today's order."""
    tasks, order = layout.lists[station], problem.today[ORDER]
    _touch(layout, change, station)
    for rank in range(layout.counts[station]):
        task, at = tasks[rank], rank
        while at and order[tasks[at - 1]] > order[task]:
            tasks[at], at = tasks[at - 1], at - 1
        tasks[at] = task
    return _mend_ranks(problem, layout, change, station)


@step
def graft(problem: CrewProblem, layout: Layout, change: Change, guide: Ints, rng: Stream) -> bool:
    """Takes over a set of stations that trade tasks from another plan's rows, which come one after the other."""
    tasks, station, stations = len(layout.stations), below(rng, len(layout.counts)), guide[: len(layout.stations)]
    is_same = True
    for rank in range(layout.counts[station]):
        task = layout.lists[station, rank]
        is_same &= guide[RANK * tasks + task] == rank and guide[SEAT * tasks + task] == seating_of(layout, task)
        is_same &= stations[task] == station
    if is_same:
        return False
    layout.load.sizes[EFFORT] += 2 * tasks
    moving = change.moving[: linked_stations(layout.stations, stations, station, change.is_linked, change.moving)]
    for station in range(len(layout.counts)):
        if change.is_linked[station]:
            if touched_count(change) == SPARE_SLOTS:
                return False
            _touch(layout, change, station)
            layout.counts[station] = 0
    for task in range(tasks):
        if change.is_linked[stations[task]]:
            station = layout.stations[task] = stations[task]
            seat_as(layout, task, guide[SEAT * tasks + task])
            layout.lists[station, guide[RANK * tasks + task]] = task
            layout.counts[station] += 1
    for person in range(len(layout.posts)):
        now, post = layout.posts[person], np.int64(guide[TEAM * tasks + person]) - 1
        is_wanted = post != NO_ONE and change.is_linked[post // problem.seats] > 0
        if now == NO_ONE or change.is_linked[now // problem.seats]:
            layout.posts[person] = post if is_wanted else NO_ONE
        elif is_wanted:
            return False
    for at in range(len(moving)):
        first, last = reach(problem, layout, change.marks, new_mark(change), moving[at : at + 1])
        if not first <= layout.stations[moving[at]] <= last:
            return False
    return True


@step
def swap_tails(problem: CrewProblem, layout: Layout, change: Change, rng: Stream) -> bool:
    """Two of a crew trade the rest of their tasks from some rank on, as far as their sides allow."""
    station = below(rng, len(layout.counts))
    _touch(layout, change, station)
    if bit_count(layout.staffed[station]) < 2:
        return False
    one = any_bit(layout.staffed[station], rng)
    other = any_bit(layout.staffed[station] & ~(1 << one), rng)
    for rank in range(below(rng, layout.counts[station]), layout.counts[station]):
        task = layout.lists[station, rank]
        seat = other if layout.seats[task] == one else one if layout.seats[task] == other else problem.seats
        if problem.allowed[task, station] >> seat & 1:
            layout.seats[task] = seat
    return True


@step
def move_worker(problem: CrewProblem, layout: Layout, change: Change, spare: int, rng: Stream) -> bool:
    """A worker goes to a free seat, here or at another station, and the others take over the tasks that they can."""
    station = below(rng, len(layout.counts))
    to = station if below(rng, 2) else below(rng, len(layout.counts))
    _touch(layout, change, station)
    _touch(layout, change, to)
    free = (1 << problem.seats) - 1 & ~layout.staffed[to]
    is_bound = bit_count(layout.staffed[station]) <= problem.least[station]
    is_full = bit_count(layout.staffed[to]) >= problem.most[to] or problem.copies[to] > problem.copies[station] + spare
    if not free or (to != station and (is_bound or is_full)):
        return False
    layout.staffed[station] &= ~(1 << any_bit(layout.staffed[station], rng))
    layout.staffed[to] |= 1 << any_bit(free, rng)
    for which in range(touched_count(change)):
        at = touched(change, which)
        for rank in range(layout.counts[at]):
            task = layout.lists[at, rank]
            seats = problem.allowed[task, at] & layout.staffed[at]
            if seats and not seats >> layout.seats[task] & 1:
                layout.seats[task] = any_bit(seats, rng)
    return True


@step
def move_people(problem: CrewProblem, layout: Layout, change: Change, rng: Stream) -> bool:
    """Two people trade posts, or three do in a ring. Any of them may have had none."""
    person, is_changed = below(rng, len(layout.posts)), False
    for _ in range(1 + below(rng, 2)):
        other = below(rng, len(layout.posts))
        is_changed |= layout.posts[person] != layout.posts[other]
        layout.posts[person], layout.posts[other] = layout.posts[other], layout.posts[person]
        for post in layout.posts[person], layout.posts[other]:
            if post != NO_ONE:
                _touch(layout, change, post // problem.seats)
    return is_changed


@inline
def move_launch(sequence: Ints, rng: Stream) -> None:
    """Two units swap places, or one goes elsewhere, or a stretch is reversed. Near places are likelier."""
    units, kind = len(sequence), below(rng, 3)
    one = below(rng, units)
    other = (one + 1 + below(rng, 1 + below(rng, units - 1))) % units
    if below(rng, 2):
        one, other = other, one
    way = 1 if other > one else -1
    while (other - one) * way > 0:
        mate = one + way if kind == 1 else other
        sequence[one], sequence[mate] = sequence[mate], sequence[one]
        one, other = other if kind == 0 else one + way, other - way * (kind == 2)
