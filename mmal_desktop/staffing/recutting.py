"""Balances for another number of places, cut from a plan so that most tasks keep their worker."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import NOISE
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import task_groups
from mmal_desktop.staffing.placing import Balance
from mmal_desktop.timing.schedule import working_order

_SPLITS = 0.5, 0.3, 0.7
"""Of a load, the share that the first of its two workers gets. The new station may stand on either side."""


class _Load(NamedTuple):
    tasks: tuple[int, ...]
    copies: int = 1


def best_cut(instance: Instance, assignment: Sequence[int]) -> list[int]:
    """Of the tasks in their order along this balance, the cut into the line's stations whose longest load is shortest.

    Tasks that must share a station do. Other rules are not looked at.
    """
    groups = np.array(task_groups(instance))
    order = np.argsort(np.array(assignment)[np.unique(groups, return_index=True)[1]], kind="stable")
    ends = np.cumsum(np.bincount(groups, instance.mean_times)[order])

    def cuts(load: float) -> list[int]:
        found = [0]
        for _ in instance.stations:
            found.append(int(np.searchsorted(ends, load + (ends[found[-1] - 1] if found[-1] else 0.0), side="right")))
        return found[1:]

    too_short, enough = 0.0, 2 * float(ends[-1])
    while enough - too_short > NOISE * enough:
        middle = (too_short + enough) / 2
        too_short, enough = (too_short, middle) if cuts(middle)[-1] == len(ends) else (middle, enough)
    places = np.searchsorted(cuts(enough), np.argsort(order), side="right")
    return list(places[groups].tolist())


class Recutting:
    def __init__(self, plan: Plan) -> None:
        self._times, copies = plan.instance.at_standard_pace.mean_times, plan.line.crewing.copies
        lists = [list[int]() for _ in copies]
        for task in working_order(plan.instance, plan.workers):
            lists[plan.assignment[task]].append(task)
        self._loads = [_Load(tuple(tasks), count) for tasks, count in zip(lists, copies, strict=True)]

    def by_neighbours(self, places: int) -> Iterator[Balance]:
        """The lightest neighbours are joined, or the heaviest loads split. Each balance begins at another place."""
        loads = self._loads
        if places == len(loads):
            yield self._balance(loads)
        elif places < len(loads):
            yield from (self._finished(self._joined(loads, at), places) for at in self._lightest_pairs(loads))
        else:
            heaviest = self._heaviest(loads)
            turns = (
                (rank + 2 * bool(turn), at, share)
                for rank, at in enumerate(heaviest)
                for turn, share in enumerate(_SPLITS)
            )
            yield from (self._finished(self._split(loads, at, share), places) for _, at, share in sorted(turns))

    def evenly(self, places: int) -> Balance:
        """All tasks in their order along the line, cut into equal parts. It knows no copies."""
        tasks = np.array([task for load in self._loads for task in load.tasks])
        parts = np.minimum(places * self._middles(tuple(tasks)), places - 1).astype(int)
        return self._balance([_Load(tuple(tasks[parts == part].tolist())) for part in range(places)])

    def _finished(self, loads: list[_Load], places: int) -> Balance:
        while len(loads) > places:
            loads = self._joined(loads, self._lightest_pairs(loads)[0])
        while len(loads) < places:
            loads = self._split(loads, self._heaviest(loads)[0], _SPLITS[0])
        return self._balance(loads)

    def _work(self, loads: list[_Load]) -> list[float]:
        return [float(self._times[list(load.tasks)].sum()) / load.copies for load in loads]

    def _lightest_pairs(self, loads: list[_Load]) -> list[int]:
        work = self._work(loads)
        return sorted(range(len(loads) - 1), key=lambda at: work[at] + work[at + 1])

    def _heaviest(self, loads: list[_Load]) -> list[int]:
        work = self._work(loads)
        return sorted(range(len(loads)), key=lambda at: (len(loads[at].tasks) < 2, -work[at]))

    @staticmethod
    def _joined(loads: list[_Load], at: int) -> list[_Load]:
        one, other = loads[at : at + 2]
        return [*loads[:at], _Load(one.tasks + other.tasks, max(one.copies, other.copies)), *loads[at + 2 :]]

    def _split(self, loads: list[_Load], at: int, share: float) -> list[_Load]:
        """Any copies stay with the longest task."""
        tasks, copies = loads[at]
        cut = int((self._middles(tasks) <= share).sum())
        has_longest = not tasks or int(self._times[list(tasks)].argmax()) < cut
        parts = _Load(tasks[:cut], copies if has_longest else 1), _Load(tasks[cut:], 1 if has_longest else copies)
        return [*loads[:at], *parts, *loads[at + 1 :]]

    def _middles(self, tasks: tuple[int, ...]) -> Floats:
        """For each task, the share of their work that is done when it is half done."""
        times = self._times[list(tasks)]
        return np.asarray((np.cumsum(times) - times / 2) / (times.sum() or 1.0))

    def _balance(self, loads: list[_Load]) -> Balance:
        places = {task: place for place, load in enumerate(loads) for task in load.tasks}
        return Balance(tuple(places[task] for task in range(len(places))), tuple(load.copies for load in loads))
