"""Gives one station after another a person and a full load, within a takt: a beam search over partial plans.

A partial plan is as good as the work that it leaves is small, when each task that is left goes to the quickest of the
people who are left. Tasks are numbered in an order that keeps the precedences, and sets of them are bits.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.kernels.jit import copy, fill, inline, kernel, step
from mmal_desktop.solver.kernels.sorting import SortSpace, sort_by, sort_space

_MUST = 1e6
"""In takts: what a task is worth that no one later could do."""
_UNABLE = 1.5
"""In takts: the time of a person who cannot do a task, where only the second best counts."""
_COUNT, _STEPS, _STATION = range(3)
_PARENT, _PERSON = range(2)


class Team(NamedTuple):
    """One attempt. Times are in takts."""

    times: Floats
    """Persons × tasks. It is infinite for someone who is not trained."""
    orders: Ints
    """Persons × places: the tasks that suit each person best come first."""
    prices: Floats
    """For each person, what his or her time counts for."""
    urgency: Floats
    """For each task, what its time counts for."""
    caution: float
    """The share of the second quickest person's time in what a task is worth."""
    predecessor_start: Ints
    predecessors: Ints
    successor_start: Ints
    successors: Ints
    apart_start: Ints
    apart: Ints
    allowed: Flags
    """Tasks × stations."""
    latest: Ints
    codes: Ints
    """A random word for each task and then each person, which tell partial plans apart."""
    patience: int
    """The most steps for one person's loads after one partial plan."""


class Beam(NamedTuple):
    done: Ints
    """Stations + 1 × rows × words: the tasks and then the people that are placed."""
    links: Ints
    """Stations + 1 × rows × the _PARENT's row and the _PERSON."""
    costs: Floats
    codes: Ints
    """Two stations × rows."""
    kept: Ints
    """Two stations × the rows, best first."""
    cutoff: Floats
    seen: Ints
    sorting: SortSpace
    state: Ints
    """The _COUNT of the children so far, the _STEPS that are left for a person, and the _STATION."""
    quickest: Floats
    """Tasks × the three least priced times among those who are left, and the least time itself."""
    quickest_people: Ints
    worth: Floats
    waiting: Ints
    """For each task, its predecessors that are not placed, or -1 once it is."""
    is_taken: Ints
    offers: Ints
    """Depths × places: the tasks that may come next."""
    frames: Ints
    """Depths × how many tasks may come next, which is tried, and whether one has fitted."""
    sums: Floats
    """Depths × the room, the cost, and the shortest task that has been passed over."""


def new_beam(team: Team, width: int) -> Beam:
    (persons, tasks), stations, rows = team.times.shape, team.allowed.shape[1], 2 * width
    return Beam(
        np.zeros((stations + 1, rows, (tasks + persons + 63) // 64), dtype=np.int64),
        np.zeros((stations + 1, rows, 2), dtype=np.int32),
        np.zeros(rows),
        np.zeros((2, rows), dtype=np.int64),
        np.zeros((2, rows), dtype=np.uint32),
        np.zeros(1),
        np.zeros(1 << (16 * rows).bit_length(), dtype=np.int64),
        sort_space(rows),
        np.zeros(3, dtype=np.int64),
        np.zeros((tasks, 4)),
        np.zeros((tasks, 2), dtype=np.int64),
        np.zeros(tasks),
        np.zeros(tasks, dtype=np.int64),
        np.zeros(tasks, dtype=np.int64),
        np.zeros((tasks + 1, tasks), dtype=np.int32),
        np.zeros((tasks + 1, 3), dtype=np.int64),
        np.zeros((tasks + 1, 3)),
    )


@inline
def _has(words: Ints, bit: int) -> bool:
    return bool(words[bit >> 6] >> (bit & 63) & 1)


@inline
def _survey(team: Team, beam: Beam, done: Ints) -> bool:
    """Finds what is ready after a partial plan, and who is quickest. Returns whether the rest may still fit."""
    (persons, tasks), least = team.times.shape, 0.0
    for task in range(tasks):
        beam.waiting[task] = -1
        if not _has(done, task):
            beam.waiting[task] = 0
            for arc in range(team.predecessor_start[task], team.predecessor_start[task + 1]):
                beam.waiting[task] += not _has(done, np.int64(team.predecessors[arc]))  # type: ignore[arg-type]
        beam.quickest[task, 0] = beam.quickest[task, 1] = beam.quickest[task, 2] = beam.quickest[task, 3] = _MUST
        beam.quickest_people[task, 0] = beam.quickest_people[task, 1] = -1
    for person in range(persons):
        for task in range(0 if _has(done, tasks + person) else tasks):
            time, best, who = team.times[person, task], beam.quickest[task], beam.quickest_people[task]
            if time <= 1 and beam.waiting[task] >= 0:
                best[3], time = min(best[3], time), time * team.prices[person]
                if time < best[0]:
                    best[0], best[1], best[2], who[0], who[1] = time, best[0], best[1], person, who[0]
                elif time < best[1]:
                    best[1], best[2], who[1] = time, best[1], person
                else:
                    best[2] = min(best[2], time)
    for task in range(tasks):
        least += beam.quickest[task, 3] if beam.waiting[task] >= 0 else 0.0
    return bool(least <= team.allowed.shape[1] - beam.state[_STATION])


@inline
def _left_by(team: Team, beam: Beam, person: int) -> float:
    """Fills in what each task would cost the others if this person left it. Returns the sum."""
    total, station = 0.0, beam.state[_STATION]
    for task in range(len(beam.worth)):
        if beam.waiting[task] >= 0:
            best, who = beam.quickest[task], beam.quickest_people[task]
            first = best[1] if who[0] == person else best[0]
            second = best[2] if who[0] == person or who[1] == person else best[1]
            worth = (first + team.caution * (min(second, max(first, _UNABLE)) - first)) * team.urgency[task]
            beam.worth[task] = _MUST if first == _MUST or team.latest[task] <= station else worth
            total += beam.worth[task]
    return total


@step
def _keep_best(beam: Beam, width: int) -> None:
    kept = beam.kept[(beam.state[_STATION] + 1) & 1]
    sort_by(beam.costs, kept, beam.state[_COUNT], beam.sorting)
    if beam.state[_COUNT] >= width:
        beam.state[_COUNT], beam.cutoff[0] = width, beam.costs[kept[width - 1]]


@step
def _offer(team: Team, beam: Beam, parent: int, person: int, depth: int, cost: float) -> None:
    station, tasks = beam.state[_STATION], len(beam.worth)
    code = beam.codes[station & 1, parent] ^ team.codes[tasks + person]
    for place in range(depth):
        code ^= team.codes[beam.offers[place, beam.frames[place, 1]]]
    if beam.seen[code & len(beam.seen) - 1] == code:
        return
    beam.seen[code & len(beam.seen) - 1], row = code, beam.kept[(station + 1) & 1, beam.state[_COUNT]]
    done = beam.done[station + 1, row]
    copy(done, beam.done[station, parent])
    for place in range(depth + 1):
        bit = np.int64(beam.offers[place, beam.frames[place, 1]]) if place < depth else tasks + person
        done[bit >> 6] |= 1 << (bit & 63)
    beam.links[station + 1, row, _PARENT], beam.links[station + 1, row, _PERSON] = parent, person
    beam.costs[row], beam.codes[(station + 1) & 1, row] = cost, code
    beam.state[_COUNT] += 1
    if beam.state[_COUNT] == len(beam.costs):
        _keep_best(beam, len(beam.costs) // 2)


@inline
def _may_take(team: Team, beam: Beam, task: int) -> bool:
    found = team.allowed[task, beam.state[_STATION]]
    for at in range(team.apart_start[task], team.apart_start[task + 1]):
        found &= not beam.is_taken[team.apart[at]]
    return bool(found)


@inline
def _take(team: Team, beam: Beam, times: Floats, depth: int, task: int) -> None:
    """Readies the next depth. A task that has become ready goes before the first that pays less for its time."""
    frame, offers, onward, count = beam.frames[depth], beam.offers[depth], beam.offers[depth + 1], 0
    room = beam.sums[depth + 1, 0] = beam.sums[depth, 0] - times[task]
    beam.sums[depth + 1, 1], beam.sums[depth + 1, 2] = beam.sums[depth, 1] - beam.worth[task], beam.sums[depth, 2]
    for place in range(frame[1] + 1, frame[0]):
        onward[count] = offers[place]
        count += times[offers[place]] <= room
    for arc in range(team.successor_start[task], team.successor_start[task + 1]):
        later = team.successors[arc]
        beam.waiting[later] -= 1
        if not beam.waiting[later] and times[later] <= room:
            place = count
            while place and beam.worth[onward[place - 1]] * times[later] < beam.worth[later] * times[onward[place - 1]]:
                onward[place], place = onward[place - 1], place - 1
            onward[place], count = later, count + 1
    beam.is_taken[task], frame[2] = 1, 1
    beam.frames[depth + 1, 0], beam.frames[depth + 1, 1], beam.frames[depth + 1, 2] = count, 0, 0


@step
def _try_loads(team: Team, beam: Beam, parent: int, person: int, cost: float) -> None:
    """Depth first. Only a load to which no task could be added is offered."""
    times, count, depth, steps = team.times[person], 0, 0, team.patience
    for task in team.orders[person]:
        beam.offers[0, count] = task
        count += not beam.waiting[task] and times[task] <= 1
    beam.frames[0, 0], beam.frames[0, 1], beam.frames[0, 2] = count, 0, 0
    beam.sums[0, 0], beam.sums[0, 1], beam.sums[0, 2] = 1.0, cost, np.inf
    while True:
        frame, sums = beam.frames[depth], beam.sums[depth]
        if frame[1] < frame[0] and (steps > 0 or not frame[2]):
            task = beam.offers[depth, frame[1]]
            if _may_take(team, beam, task):
                _take(team, beam, times, depth, task)
                depth, steps = depth + 1, steps - 1
            else:
                frame[1] += 1
            continue
        if not frame[2] and sums[2] > sums[0] and sums[1] < beam.cutoff[0]:
            _offer(team, beam, parent, person, depth, sums[1])
        if not depth:
            return
        depth -= 1
        frame, sums = beam.frames[depth], beam.sums[depth]
        task = beam.offers[depth, frame[1]]
        for arc in range(team.successor_start[task], team.successor_start[task + 1]):
            beam.waiting[team.successors[arc]] += 1
        beam.is_taken[task], frame[1] = 0, frame[0] if beam.worth[task] == _MUST else frame[1] + 1
        if team.apart_start[task] == team.apart_start[task + 1]:
            sums[2] = min(sums[2], times[task])


@kernel
def place_team(team: Team, beam: Beam, stop: Ints) -> int:
    """Returns the row of a whole plan after the last station, or -1."""
    (persons, tasks), parents, state = team.times.shape, 1, beam.state
    for station in range(team.allowed.shape[1]):
        state[_STATION], state[_COUNT], beam.cutoff[0] = station, 0, _MUST / 2
        children = beam.kept[(station + 1) & 1]
        fill(beam.seen, 0)
        for row in range(len(children)):
            children[row] = row
        for parent in beam.kept[station & 1, :parents]:
            done, spent = beam.done[station, parent], 0.0
            if stop[0] or not _survey(team, beam, done):
                continue
            for person in range(persons):
                spent += team.prices[person] if _has(done, tasks + person) else 0.0
            for person in range(persons):
                if not _has(done, tasks + person):
                    _try_loads(team, beam, parent, person, _left_by(team, beam, person) + spent + team.prices[person])
        _keep_best(beam, len(children) // 2)
        parents = state[_COUNT]
        if not parents:
            return -1
    return int(beam.kept[team.allowed.shape[1] & 1, 0])
