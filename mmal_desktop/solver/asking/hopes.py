"""Changes to a plan that would pay if some pairs of tasks were free."""

import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.rules import allowed_seats
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.workers import copies_of, doers, worker_sums
from mmal_desktop.solver.asking.kernels.priced_annealing import Balance, Posts, Run, Stretch, anneal, new_steps
from mmal_desktop.solver.asking.knowledge import Beliefs
from mmal_desktop.solver.asking.tuning import AskingTuning
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.pipeline import usable_cores
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.drift import new_loads

_PRICE_STEPS, _BARRED = 64, 1 << 30
"""Prices are whole numbers, so that their sums stay exact."""
_FEWEST_TASKS = 25
"""A run takes the effort for at least so many, or the Python around the runs would take most of the time."""


class Hope(NamedTuple):
    gain: float
    """In the goal, for a cycle."""
    earlier: Ints
    later: Ints
    """The pairs that must be free, as `Beliefs` numbers their tasks."""


class _Outcome(NamedTuple):
    post: Ints
    costs: Floats


class Rebalancing:
    """A plan's workers, each with a sum for a time, and with no order but that of the links."""

    def __init__(self, plan: Plan, settings: Settings, overload: float, tuning: AskingTuning, random: Random) -> None:
        self._encoding = encoding = Encoding(replace(plan.instance, order_arcs=()))
        self._rules, self._overload = pack_rules(encoding, settings.max_moves), overload
        self._tuning, self._random, self._threads = tuning, random, settings.threads or usable_cores()
        self._sequence = np.searchsorted(encoding.models, plan.sequence).astype(np.uint16)
        places = np.array([worker.station for worker in plan.workers])
        self._copies = copies_of(plan.workers)
        self._posts = Posts(places, _further_work(plan) / self._copies, self._allowed(plan, places))
        post = np.zeros(len(encoding.problem.work), dtype=np.int64)
        post[encoding.packed_task] = doers(plan.workers)
        nothing = Stretch(np.zeros(1, dtype=np.int64), *np.zeros((2, 1, 1), dtype=np.int64))
        self._best = self._anneal(post, nothing, Run(0, 0, 0, 0, 1, 0.0, overload, 0.0, 0), 0)

    def _allowed(self, plan: Plan, places: Ints) -> Flags:
        allowed, instance = np.ascontiguousarray(self._rules.allowed[:, places]), plan.instance
        for index, task in enumerate(instance.tasks if len(instance.crewing.seats) > 1 else ()):
            if task.side or task.allowed_workers:
                seats = {place: allowed_seats(instance, task, place) for place in set(places.tolist())}
                allowed[self._encoding.packed_task[index]] &= [w.seat in seats[w.station] for w in plan.workers]
        return allowed

    @property
    def places(self) -> Ints:
        """Each task's, in the best balance that needs no question."""
        return np.asarray(self._posts.place[self._best.post[self._encoding.packed_task]])

    @property
    def station_costs(self) -> Floats:
        return np.bincount(self._posts.place, self._best.costs).astype(float)

    def settle(self, beliefs: Beliefs, stations: range, stop: Stop) -> None:
        """Makes the most of what is known, so that no hope has a gain that needs no question."""
        stretch = self._stretch(beliefs, np.zeros_like(beliefs.is_open))
        outcomes = self._outcomes(stretch, list(self._runs(stretch, stations, self._tuning.known_share, 1.0)), stop)
        self._best = min([self._best, *outcomes], key=lambda outcome: outcome.costs.sum())

    def hopes(self, beliefs: Beliefs, stations: range, boldness: float, stop: Stop) -> Iterator[Hope]:
        """For these stations, whose tasks the beliefs must cover."""
        stretch = self._stretch(beliefs, beliefs.is_open)
        outcomes = self._outcomes(stretch, list(self._runs(stretch, stations, 1.0, boldness)), stop)
        for outcome in {outcome.post.tobytes(): outcome for outcome in outcomes}.values():
            yield from self._parts(outcome, beliefs)

    def _stretch(self, beliefs: Beliefs, is_open: Flags) -> Stretch:
        """Tasks that must share a station are one member."""
        packed = self._encoding.packed_task[beliefs.tasks].tolist()
        members = {task: member for member, task in enumerate(dict.fromkeys(packed))}
        risks = np.round(_PRICE_STEPS * (beliefs.risks + self._tuning.pair_risk)).astype(np.int64)
        own, prices = np.array([members[task] for task in packed]), np.zeros((len(members),) * 2, dtype=np.int64)
        np.add.at(prices, (own[:, None], own), np.where(is_open, risks, _BARRED) * beliefs.bound)
        np.fill_diagonal(prices, 0)
        return Stretch(np.array(list(members), dtype=np.int64), prices, prices.T.copy())

    def _runs(self, stretch: Stretch, stations: range, share: float, boldness: float) -> Iterator[Run]:
        """Each on some neighbouring stations, most often around a costly one."""
        tuning, random, places = self._tuning, self._random, self._posts.place[self._best.post[stretch.tasks]]
        costs, effort = self.station_costs[stations.start : stations.stop] + self._encoding.problem.noise, 0
        while effort < share * tuning.effort:
            size = min(len(stations), int(tuning.stations.draw(random)))
            [middle] = random.choices(stations, costs.tolist())
            first = min(max(stations.start, middle - random.randrange(size)), stations.stop - size)
            inside = np.flatnonzero((first <= places) & (places < first + size))
            effort += (own := tuning.effort_a_task * max(_FEWEST_TASKS, len(inside)))
            if len(inside):
                first_post, end = np.searchsorted(self._posts.place, [first, first + size]).tolist()
                cost = float(costs[first - stations.start :][:size].mean())
                yield Run(
                    first_post,
                    end - 1,
                    int(inside[0]),
                    int(inside[-1]),
                    reach=2 + tuning.reach * len(inside) // size,
                    price=tuning.price.draw(random) * cost / boldness / _PRICE_STEPS,
                    overload=self._overload,
                    temperature=tuning.temperature.draw(random) * cost * boldness,
                    effort=own,
                )

    def _outcomes(self, stretch: Stretch, runs: list[Run], stop: Stop) -> list[_Outcome]:
        """The runs go in chains from the best balance, each chain at the price of its first."""
        start, seed, length = self._best, self._random.getrandbits(32), self._tuning.chain

        def chain(first: int) -> list[_Outcome]:
            found = [start]
            for number, run in enumerate(runs[first : first + length], seed + first):
                if not stop.is_set():
                    found.append(
                        self._anneal(found[-1].post.copy(), stretch, run._replace(price=runs[first].price), number)
                    )
            return found[1:]

        with ThreadPoolExecutor(self._threads, thread_name_prefix="search") as pool:
            return list(itertools.chain.from_iterable(pool.map(chain, range(0, len(runs), length))))

    def _anneal(self, post: Ints, stretch: Stretch, run: Run, seed: int) -> _Outcome:
        problem, places = self._encoding.problem, self._posts.place
        loads = new_loads(problem, len(places))
        loads.spans[: len(places)] = problem.spans[places]
        sums = np.zeros((len(self._rules.scarcity.amounts), len(places)))
        tolls = np.zeros((len(problem.spans), len(stretch.tasks)), dtype=np.int64)
        balance = Balance(post.copy(), post.copy(), loads, sums, tolls)
        anneal(
            problem,
            self._rules,
            self._posts,
            stretch,
            run,
            balance,
            new_steps(problem),
            self._sequence,
            post,
            stream(seed),
        )
        return _Outcome(post, loads.goal[: len(places)].clip(min=0) * self._copies)

    def _parts(self, outcome: _Outcome, beliefs: Beliefs) -> Iterator[Hope]:
        """Where no task crosses between two stations, what changes on either side can be had alone."""
        gains = np.bincount(self._posts.place, self._best.costs - outcome.costs)
        if gains.max() <= 0:
            return
        packed = self._encoding.packed_task[beliefs.tasks]
        was, now = (self._posts.place[own.post[packed]] for own in (self._best, outcome))
        starts, ends = (np.bincount(end(was, now), minlength=len(gains)) for end in (np.minimum, np.maximum))
        part = np.concatenate([[0], np.cumsum(np.cumsum(starts - ends) == 0)[:-1]])
        earlier, later = np.nonzero(beliefs.bound & (now[:, None] > now))
        for number, gain in enumerate(np.bincount(part, gains).tolist()):
            if gain > 0 and (own := part[now[earlier]] == number).any():
                yield Hope(gain, earlier[own], later[own])


def _further_work(plan: Plan) -> Floats:
    """The factor by which each worker's sum is raised for what it lacks: walking, changing, and helping a partner."""
    times = plan.instance.mean_times
    own = np.bincount(doers(plan.workers), times, len(plan.workers))
    helping = worker_sums(plan.workers, times) - own if plan.instance.pairs else 0.0
    return np.asarray(1 + (plan.between.sum(axis=1) + helping) / np.maximum(own, plan.instance.launch_interval / 2))
