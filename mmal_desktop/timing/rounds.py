"""A worker's round: the tasks that one unit needs, with the time before each, and the way back for the next unit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.problem.between import NO_ZONE, Gaps
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.workers import Worker
from mmal_desktop.timing.memory import Shelf


class Gap(NamedTuple):
    """The time between two tasks."""

    walking: float = 0.0
    changing: float = 0.0
    """Tools, or setting up."""


def gaps_before(gaps: Gaps | None, tasks: Sequence[int]) -> list[Gap]:
    """For one worker's tasks on one unit. The first has none, as the way back has brought the worker there."""
    if gaps is None or not tasks:
        return [Gap()] * len(tasks)
    kinds, zones = gaps.kinds[list(tasks)].tolist(), gaps.zones[list(tasks)].tolist()
    found, stands = [Gap()], zones[0]
    for last, kind, zone in zip(kinds, kinds[1:], zones[1:], strict=False):
        found.append(Gap(float(gaps.walks[stands, zone]), float(gaps.changes[last, kind])))
        stands = zone or stands
    return found


def gaps_around(gaps: Gaps | None, tasks: Sequence[int]) -> Gap:
    """The sum of those between one worker's tasks on a unit, with the way back for another like it."""
    if gaps is None or not tasks:
        return Gap()
    again = gaps_before(gaps, [*tasks, *tasks])[len(tasks) :]
    back = float(gaps.return_changes[gaps.kinds[tasks[-1]], gaps.kinds[tasks[0]]])
    return Gap(sum(gap.walking for gap in again), back + sum(gap.changing for gap in again[1:]))


class Rounds(NamedTuple):
    """One worker's. Models on which he or she has the same tasks have the same round."""

    by_model: Ints
    """The number of each model's round."""
    within: Floats
    """Rounds × a `Gap`: the sum of those between its tasks."""
    ends: Ints
    starts: Ints
    """For each round, its row and its column of `returns`."""
    returns: Floats
    """How a round ends × how the next starts × a `Gap`. A unit that needs nothing leaves a takt for the way back."""

    def between(self, models: Ints, following: Ints) -> Floats:
        """Units × a `Gap`: within each unit's round, and from there to the following unit's."""
        own = self.by_model[models]
        return np.asarray(self.within[own] + self.returns[self.ends[own], self.starts[self.by_model[following]]])


_ROUNDS = Shelf[Rounds](20_000)


def rounds_of(instance: Instance, tasks: tuple[int, ...]) -> Rounds:
    """For an instance that has gaps."""
    return _ROUNDS.find(instance.at_standard_pace.work_key, tasks, lambda: _rounds(instance, tasks))


def _rounds(instance: Instance, tasks: tuple[int, ...]) -> Rounds:
    gaps, patterns = instance.gaps, dict[bytes, int]()
    assert gaps is not None
    needs = np.ascontiguousarray(instance.times[list(tasks)].T > 0)
    by_model = np.array([patterns.setdefault(row.tobytes(), len(patterns)) for row in needs], dtype=np.int64)
    lists = [[task for task, is_needed in zip(tasks, pattern, strict=True) if is_needed] for pattern in patterns]
    within = np.array([[*map(sum, zip(Gap(), *gaps_before(gaps, own), strict=True))] for own in lists])
    (ends, last), (starts, first) = _stances(gaps, [own[::-1] for own in lists]), _stances(gaps, lists)
    walks, changes = gaps.walks[np.ix_(last[1], first[1])], gaps.return_changes[np.ix_(last[0], first[0])]
    returns = np.stack([walks, changes], axis=2) * np.outer(last[0] >= 0, first[0] >= 0)[:, :, None]
    return Rounds(by_model, within, ends, starts, returns)


def _stances(gaps: Gaps, lists: list[list[int]]) -> tuple[Ints, Ints]:
    """A number for how each list begins. And for each number, the first task's kind or -1, and the first zone."""
    numbers: dict[tuple[int, int], int] = {}
    kinds = (int(gaps.kinds[own[0]]) if own else -1 for own in lists)
    zones = (next(filter(None, gaps.zones[own].tolist()), NO_ZONE) for own in lists)
    found = [numbers.setdefault(stance, len(numbers)) for stance in zip(kinds, zones, strict=True)]
    return np.array(found, dtype=np.int64), np.array(list(numbers), dtype=np.int64).T


def time_between(instance: Instance, workers: Sequence[Worker], cycle: Sequence[int]) -> Floats:
    """Workers × a `Gap`: on an average unit of a cycle that repeats."""
    if instance.gaps is None:
        return np.zeros((len(workers), len(Gap())))
    models = np.array(cycle, dtype=np.int64)
    following = {copies: np.roll(models, -copies) for copies in {worker.copies for worker in workers}}
    sums = [rounds_of(instance, w.tasks).between(models, following[w.copies]).sum(axis=0) for w in workers]
    return np.asarray(np.array(sums) / len(models))


def todays_time_between(instance: Instance) -> float:
    """Of all today's workers together, on an average unit, and a rounding error more.

    It is infinite without a line of today, or where no time passes between tasks.
    """
    if instance.gaps is None or not instance.has_current_line:
        return math.inf
    lists, copies = instance.todays_lists(instance.todays_order), (*instance.crewing.copies, 1)
    places = (instance.current_places[own[0]] or 0 for own in lists)
    workers = [Worker(at, tuple(own), "", "", copies=copies[at]) for at, own in zip(places, lists, strict=True)]
    cycle = instance.todays_launches or steadiest_sequence(instance.cycle.counts)
    return float(time_between(instance, workers, cycle).sum()) + FIGURE_NOISE * instance.launch_interval
