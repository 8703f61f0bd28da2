"""Simple line balancing, for one model: fill the stations one by one so that none has more work than its capacity.

A beam search. It tries only loads to which no task can be added, never spends more idle time than the line has to
spare, and prefers to place heavy tasks early, since light ones are what fills the later gaps. Tasks are bits, numbered
by priority in an order that keeps the precedences. It stops when its effort is spent and goes on in the next call.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.jit import copy, fill, inline, kernel, lowest_bit, step
from mmal_desktop.solver.kernels.sorting import SortSpace, sort_by, sort_space

STATION, PARENT, PARENTS, CHILDREN, STEPS = range(5)


class Filling(NamedTuple):
    work: Floats
    bonus: Floats
    """What placing each task is worth, against idle time."""
    code: Ints
    """A random word for each task; a set is known by the XOR of its words."""
    needs: Ints
    """Tasks × words: the direct predecessors."""
    successor_start: Ints
    successors: Ints
    due: Ints
    """Stations × words: the tasks that must be done by then to leave their successors room."""
    capacity: Floats
    spare: float
    width: int
    patience: int
    """The most steps that go into one parent's loads."""


class Beam(NamedTuple):
    done: Ints
    """Stations + 1 × width × words: the paths' task sets."""
    parent: Ints
    idle: Floats
    """This and the next two have an entry for each parent, then for each child."""
    estimate: Floats
    code: Ints
    child_done: Ints
    child_parent: Ints
    cutoff: Floats
    rows: Ints
    spare_rows: SortSpace
    seen: Ints
    ready: Ints
    """Depth × words."""
    chosen: Ints
    lightest_skipped: Floats
    placed: Ints
    state: Ints


def new_beam(filling: Filling) -> Beam:
    (tasks, words), width, stations = filling.needs.shape, filling.width, len(filling.capacity)
    return Beam(
        np.zeros((stations + 1, width, words), dtype=np.int64),
        np.zeros((stations + 1, width), dtype=np.uint32),
        np.zeros(3 * width),
        np.zeros(3 * width),
        np.zeros(3 * width, dtype=np.int64),
        np.zeros((3 * width, words), dtype=np.int64),
        np.zeros(3 * width, dtype=np.uint32),
        np.full(1, np.inf),
        np.arange(width, 3 * width, dtype=np.uint32),
        sort_space(2 * width),
        np.zeros(1 << (64 * width).bit_length(), dtype=np.int64),
        np.zeros((tasks + 1, words), dtype=np.int64),
        np.zeros(tasks + 1, dtype=np.int64),
        np.zeros(tasks + 1),
        np.zeros(words, dtype=np.int64),
        np.array([0, 0, 1, 0, 0], dtype=np.int64),
    )


@inline
def _within(some: Ints, others: Ints) -> bool:
    missing = 0
    for word in range(len(some)):
        missing |= some[word] & ~others[word]
    return missing == 0


@step
def _keep_best(beam: Beam, width: int) -> None:
    sort_by(beam.estimate, beam.rows, beam.state[CHILDREN], beam.spare_rows)
    if beam.state[CHILDREN] >= width:
        beam.state[CHILDREN], beam.cutoff[0] = width, beam.estimate[beam.rows[width - 1]]


@step
def _try_loads(filling: Filling, beam: Beam, station: int, parent: int) -> int:
    """Visit one parent's loads depth first, and return the number of steps."""
    placed, ready, words, state = beam.placed, beam.ready, len(beam.placed), beam.state
    copy(placed, beam.done[station, parent])
    fill(ready[0], 0)
    for first in range(len(filling.work)):
        waits = placed[first >> 6] >> (first & 63) & 1 == 0
        ready[0, first >> 6] |= (waits and _within(filling.needs[first], placed)) << (first & 63)
    room, bonus, code = filling.capacity[station], 0.0, beam.code[parent]
    depth, steps, fresh = 0, 0, True
    beam.lightest_skipped[0] = np.inf
    while steps < filling.patience:
        task = -1
        for word in range(words):
            while task < 0 and ready[depth, word]:
                task = word * 64 + lowest_bit(ready[depth, word])
                ready[depth, word] &= ready[depth, word] - 1
                task = task if filling.work[task] <= room else -1
        if task >= 0:
            steps, fresh, beam.chosen[depth] = steps + 1, True, task
            room, bonus, code = room - filling.work[task], bonus + filling.bonus[task], code ^ filling.code[task]
            placed[task >> 6] ^= 1 << (task & 63)
            depth += 1
            beam.lightest_skipped[depth] = beam.lightest_skipped[depth - 1]
            copy(ready[depth], ready[depth - 1])
            for arc in range(filling.successor_start[task], filling.successor_start[task + 1]):
                later = int(filling.successors[arc])
                ready[depth, later >> 6] |= _within(filling.needs[later], placed) << (later & 63)
            continue
        if fresh and room < beam.lightest_skipped[depth] and beam.idle[parent] + room <= filling.spare:
            estimate, slot = beam.estimate[parent] + room - bonus, code & len(beam.seen) - 1
            if (
                estimate < beam.cutoff[0]
                and beam.seen[slot] != code + station + 1
                and _within(filling.due[station], placed)
            ):
                beam.seen[slot], row = code + station + 1, beam.rows[state[CHILDREN]]
                beam.idle[row], beam.estimate[row], beam.code[row] = beam.idle[parent] + room, estimate, code
                beam.child_parent[row] = parent
                copy(beam.child_done[row], placed)
                state[CHILDREN] += 1
                if state[CHILDREN] == len(beam.rows):
                    _keep_best(beam, filling.width)
        if depth == 0:
            break
        depth, fresh = depth - 1, False
        task = beam.chosen[depth]
        room, bonus, code = room + filling.work[task], bonus - filling.bonus[task], code ^ filling.code[task]
        placed[task >> 6] ^= 1 << (task & 63)
        beam.lightest_skipped[depth] = min(beam.lightest_skipped[depth], filling.work[task])
        if filling.due[station, task >> 6] >> (task & 63) & 1:
            fill(ready[depth], 0)
    return steps + len(filling.work) // 4


@kernel
def fill_stations(filling: Filling, beam: Beam, steps: int, assignment: Ints, stop: Ints) -> bool:
    """Whether it has ended. If so `assignment` gets the best path, with any tasks left over on the next station."""
    state, until = beam.state, beam.state[STEPS] + steps
    while state[STATION] < len(filling.capacity):
        if state[STEPS] >= until or stop[0]:
            return False
        state[STEPS] += _try_loads(filling, beam, state[STATION], state[PARENT])
        state[PARENT] += 1
        if state[PARENT] == state[PARENTS]:
            if state[CHILDREN] == 0:
                break
            _keep_best(beam, filling.width)
            state[STATION] += 1
            for path in range(state[CHILDREN]):
                row = beam.rows[path]
                beam.idle[path], beam.estimate[path], beam.code[path] = (
                    beam.idle[row],
                    beam.estimate[row],
                    beam.code[row],
                )
                beam.parent[state[STATION], path] = beam.child_parent[row]
                copy(beam.done[state[STATION], path], beam.child_done[row])
            state[PARENT], state[PARENTS], state[CHILDREN], beam.cutoff[0] = 0, state[CHILDREN], 0, np.inf
    fill(assignment, min(state[STATION], len(filling.capacity) - 1))
    path = 0
    for station in range(state[STATION], 0, -1):
        for task in range(len(assignment)):
            if beam.done[station, path, task >> 6] >> (task & 63) & 1:
                assignment[task] = station - 1
        path = int(beam.parent[station, path])
    return True
