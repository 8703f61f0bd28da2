"""A first assignment for a line with many tasks to keep apart, where mending clashes one by one would take too long."""

import itertools

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.solver.kernels.problem import Problem, Rules


def deal(problem: Problem, rules: Rules, wanted: Ints | None) -> Ints:
    """Task by task, the station nearest to the wanted one that has none of the tasks that it must be apart from.

    With none wanted, the stations take turns. Tasks that are due soonest choose first. One that finds no such station
    is left clashing, for the repair.
    """
    stations, taken = np.arange(rules.allowed.shape[1]), np.zeros(rules.allowed.shape, dtype=bool)
    earlier, apart = _rows(problem.predecessor_start, problem.predecessors), _rows(rules.apart_start, rules.apart)
    due, dealt, turn = _due(problem, rules, apart), [0] * len(rules.latest), 0
    for task in np.argsort(due, kind="stable").tolist():
        first = max([0, *(dealt[before] for before in earlier[task])])
        station = min(max(turn if wanted is None else int(wanted[task]), first), due[task])
        is_nearest = first <= station and (wanted is not None or turn <= station)
        if not (is_nearest and rules.allowed[task, station] and not taken[task, station]):
            is_open = rules.allowed[task] & (first <= stations) & (stations <= rules.latest[task])
            is_free = is_open & ~taken[task]
            options = next(
                np.flatnonzero(own) for own in (is_free & (stations <= due[task]), is_free, is_open) if own.any()
            )
            distances = (options - turn) % len(stations) if wanted is None else np.abs(options - int(wanted[task]))
            station = int(options[distances.argmin()])
        dealt[task], turn = station, station + 1
        if apart[task]:
            taken[apart[task], station] = True
    return np.array(dealt, dtype=np.uint16)


def _due(problem: Problem, rules: Rules, apart: list[list[int]]) -> list[int]:
    """Each task's last station that leaves room for the later tasks. It never falls along a precedence."""
    due, later = list[int](rules.latest.tolist()), _rows(problem.successor_start, problem.successors)
    for task in reversed(range(len(due))):
        for other in later[task]:
            due[task] = min(due[task], due[other] - (other in apart[task]))
    return due


def _rows(start: Ints, members: Ints) -> list[list[int]]:
    every = members.tolist()
    return [every[first:end] for first, end in itertools.pairwise(start.tolist())]


def row_of(start: Ints, members: Ints, index: int) -> Ints:
    return members[start[index] : start[index + 1]]
