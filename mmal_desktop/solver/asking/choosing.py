"""Chooses the question that is expected to gain most."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.limits import MAX_ASKED
from mmal_desktop.common.noise import NOISE
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import LEAST_MARGIN
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.asking.hopes import Hope, Rebalancing
from mmal_desktop.solver.asking.knowledge import Beliefs, Known
from mmal_desktop.solver.asking.tuning import AskingTuning
from mmal_desktop.solver.asking.waits import hopes_of_crews, hopes_of_orders
from mmal_desktop.solver.engine.stop import Stop

_Subject = tuple[int, bool]
"""A task as `Beliefs` numbers it, and whether the others are before it."""
_Pair = tuple[int, int]


@dataclass(frozen=True)
class Question:
    """Can the task be done before these others, which come before it today? Or else after those that follow it?"""

    task: int
    others: tuple[int, ...]
    """In today's order."""
    is_before: bool


def next_question(
    plan: Plan, known: Known, settings: Settings, stop: Stop, overload: float = 0.0, tuning: AskingTuning | None = None
) -> Question | None:
    """For the best plan so far. None if no question pays. `overload` weighs work beyond the takt beside the goal.

    Past the settings' time limit, it takes the best question that it has.
    """
    instance, tuning, random = plan.instance, tuning or AskingTuning(), Random(settings.seed)
    deadline = time.perf_counter() + (settings.time_limit or math.inf)
    rebalancing = Rebalancing(plan, settings, overload, tuning, random)
    real_costs = rebalancing.station_costs if instance.is_additive else _with_waiting(rebalancing.station_costs, plan)
    noise = LEAST_MARGIN * instance.launch_interval * instance.cycle.units
    weights = real_costs.copy()
    for _ in range(tuning.stretches if (cost := real_costs.sum()) > noise else 0):
        if weights.sum() <= tuning.least_gain * cost or stop.is_set():
            break
        stations = _stretch(rebalancing.places, weights, tuning, random)
        weights[stations.start : stations.stop] = 0
        if not len(ranks := np.flatnonzero(np.isin(rebalancing.places[list(known.tasks)], stations))):
            continue
        beliefs = Beliefs(known, int(ranks[0]), int(ranks[-1]), tuning, stream(random.getrandbits(32)))
        rebalancing.settle(beliefs, stations, stop)
        own_cost = real_costs[stations.start : stations.stop].sum()
        prospects = _Prospects(beliefs, tuning.least_gain * own_cost, tuning)
        if not instance.is_additive:
            waiting = max(0.0, 1 - rebalancing.station_costs.sum() / cost)
            prospects.add(hopes_of_crews(plan, beliefs, waiting * real_costs, MAX_ASKED))
            prospects.add(hopes_of_orders(plan, beliefs, real_costs, MAX_ASKED))
        for boldness in tuning.boldness:
            prospects.add(rebalancing.hopes(beliefs, stations, boldness, stop))
            if prospects.best >= tuning.good_gain * own_cost or (prospects.best and time.perf_counter() > deadline):
                break
        if question := prospects.question():
            return question
    return None


def _with_waiting(costs: Floats, plan: Plan) -> Floats:
    """A crew's goal for a cycle, shared out among the stations without the wait for a simulation."""
    overflow = np.bincount([worker.station for worker in plan.workers], plan.repeating.overflow.sum(axis=1))
    shares = np.maximum(costs, overflow) + NOISE * plan.instance.launch_interval
    return np.asarray(shares / shares.sum() * plan.goal_value * plan.goal.per_cycle(plan.instance.cycle.units))


def _stretch(places: Ints, costs: Floats, tuning: AskingTuning, random: Random) -> range:
    """The stations around a costly one that have about as many tasks as one question can look at."""
    [first] = [last] = random.choices(range(len(costs)), costs.clip(min=0).tolist())
    counts = np.bincount(places, minlength=len(costs))
    while last - first + 1 < len(costs) and (first == last or counts[first : last + 1].sum() < tuning.most_tasks):
        if last == len(costs) - 1 or (first > 0 and (last - first) % 2 == random.randrange(2)):
            first -= 1
        else:
            last += 1
    return range(first, last + 1)


class _Prospects:
    """The hopes that are worth asking for, each with what it is worth for each of its questions."""

    def __init__(self, beliefs: Beliefs, least_gain: float, tuning: AskingTuning) -> None:
        self._beliefs, self._least_gain, self._tuning = beliefs, least_gain, tuning
        self._hopes: dict[frozenset[_Pair], tuple[float, list[_Subject]]] = {}

    @property
    def best(self) -> float:
        return max((worth for worth, _ in self._hopes.values()), default=0.0)

    def add(self, hopes: Iterable[Hope]) -> None:
        beliefs, tuning, gains = self._beliefs, self._tuning, dict[frozenset[_Pair], float]()
        for gain, earlier, later in sorted(hopes, key=lambda hope: hope.gain):
            if len(earlier) <= tuning.most_pairs and beliefs.is_open[earlier, later].all():
                weighed = gain * beliefs.chance(earlier, later) ** tuning.caution
                if weighed >= self._least_gain:
                    gains[frozenset(zip(earlier.tolist(), later.tolist(), strict=True))] = weighed
        # Counting the questions is slow, and they grow about as the root of the pairs.
        for pairs in sorted(gains, key=lambda pairs: -gains[pairs] / len(pairs) ** 0.5)[: tuning.most_hopes]:
            cover, counts = _cover(pairs), _subjects(pairs)
            as_good = (subject for subject, count in counts.items() if count == counts[cover[0]])
            self._hopes[pairs] = gains[pairs] / len(cover) ** tuning.impatience, sorted({*cover, *as_good})

    def question(self) -> Question | None:
        """For the subject that the most worth rests on. It names what its hopes need, and then the nearest others."""
        beliefs, worths, needed = self._beliefs, defaultdict[_Subject, float](float), list[int]()
        for worth, subjects in self._hopes.values():
            for subject in subjects:
                worths[subject] += worth
        if not worths:
            return None
        task, is_before = subject = max(worths, key=worths.__getitem__)
        for pairs, (_, subjects) in sorted(self._hopes.items(), key=lambda hope: -hope[1][0]):
            needed += _others(pairs, subject) if subject in subjects else ()
        unasked = np.flatnonzero(beliefs.is_open[:, task] if is_before else beliefs.is_open[task]).tolist()
        others = list(dict.fromkeys(needed + sorted(unasked, key=lambda other: abs(other - task))))[:MAX_ASKED]
        return Question(int(beliefs.tasks[task]), tuple(beliefs.tasks[sorted(others)].tolist()), is_before)


def _subjects(pairs: Iterable[_Pair]) -> Counter[_Subject]:
    """Each with the number of pairs that it could ask about."""
    return Counter(subject for earlier, later in sorted(pairs) for subject in ((later, True), (earlier, False)))


def _others(pairs: Iterable[_Pair], subject: _Subject) -> list[int]:
    """As many as one question takes, the nearest first."""
    task, is_before = subject
    others = (pair[not is_before] for pair in pairs if pair[is_before] == task)
    return sorted(others, key=lambda other: abs(other - task))[:MAX_ASKED]


def _left(pairs: frozenset[_Pair], subject: _Subject) -> frozenset[_Pair]:
    task, is_before = subject
    return pairs - {(other, task) if is_before else (task, other) for other in _others(pairs, subject)}


def _cover(pairs: frozenset[_Pair]) -> list[_Subject]:
    """Of questions that would ask about all these pairs, each with as many as it can."""
    subjects = []
    while pairs:
        [(subject, _)] = _subjects(pairs).most_common(1)
        subjects.append(subject)
        pairs = _left(pairs, subject)
    return subjects
