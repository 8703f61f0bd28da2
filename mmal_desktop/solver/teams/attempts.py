"""Attempts at a plan whose longest mean load is shorter than that of the best so far."""

from dataclasses import dataclass
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.problem.instance import Instance, Post
from mmal_desktop.problem.routes import Routes, usual_routes
from mmal_desktop.solver.engine.dealing import row_of
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.problem import Rules
from mmal_desktop.solver.teams.kernels.beam import Team, new_beam, place_team
from mmal_desktop.solver.teams.tuning import TeamTuning

SHORTER = 1e-5
"""A takt counts as shorter from this share on, which is well above the rounding in a table of paces."""
_CLOSE = 0.005
"""Once a takt within this share of the best has been missed, every attempt is for the next shorter one."""
_FURTHEST = 1.5
"""Halving tries at most so many times the last miss. Halfway to one person doing everything is no plan to show."""
_REPRIEVE = 4
"""After a success, beams are as narrow again as so many attempts before."""
_PRICING_ROUNDS = 200
_ROOMY_ENOUGH = 16
"""It gives up after so many vain attempts in a row whose beams had room to spare."""


def suits_teams(instance: Instance) -> bool:
    """Whether each station has one of its people."""
    return bool(instance.people) and not instance.has_crews and instance.worker_count == len(instance.stations)


@dataclass(frozen=True, eq=False)
class Placed:
    load: float
    """The longest, on an average unit."""
    assignment: Ints
    """For each of the encoding's tasks."""
    persons: Ints
    """For each station."""


@dataclass(eq=False)
class Attempt:
    takt: float
    steps: int
    random: Random
    found: Placed | None = None
    is_roomy: bool = False
    """Whether its beam had room for every partial plan, so that a wider one would find no more."""


class TeamAttempts:
    """It knows mean times, allowed stations, and tasks that are together or apart. The caller checks all else."""

    first_jobs = 8

    def __init__(
        self,
        encoding: Encoding,
        rules: Rules,
        seed: int,
        tuning: TeamTuning,
        most_steps: float,
        to_beat: float = np.inf,
    ) -> None:
        """`to_beat` is the longest load of a plan that the caller has."""
        instance, self._problem, self._rules = encoding.instance, encoding.problem, rules
        self._tuning, self._random, self._most_steps = tuning, Random(seed), most_steps
        self._times = np.zeros((len(instance.people), len(encoding.problem.work)))
        is_untrained = np.isinf(instance.slowness)
        times = np.where(is_untrained, np.inf, np.where(is_untrained, 0.0, instance.slowness) * instance.mean_times)
        np.add.at(self._times.T, encoding.packed_task, times.T)
        self._quickest, self._stations = self._times.min(axis=0), len(instance.stations)
        self._prices, priced = _prices(self._times, self._stations)
        self.least = max(priced, float(self._quickest.max()))
        """No plan's longest load is shorter."""
        self._longest = float(np.where(np.isinf(self._times), 0.0, self._times).sum(axis=1).max()) or 1.0
        self._tails = self._work_after()
        self.best: Placed | None = None
        self._shortest, self._missed, self._vain, self._roomy = to_beat, self.least, 0, 0

    @property
    def is_settled(self) -> bool:
        """Whether the best plan is proven, or that there is none, or wider beams would not help."""
        if self._roomy >= _ROOMY_ENOUGH:
            return True
        return not np.isfinite(self.least) or self._shortest * (1 - SHORTER) <= self.least

    @property
    def has_plan(self) -> bool:
        return self._shortest < np.inf

    @property
    def standing(self) -> Placed | None:
        return self.best

    @property
    def vain(self) -> int:
        """Attempts since the last that gained."""
        return self._vain

    def _work_after(self) -> list[Floats]:
        """For each task, as a share of the most: along the line, and against it."""
        problem, count = self._problem, len(self._quickest)
        follows, quickest = np.eye(count, dtype=bool), np.nan_to_num(self._quickest, posinf=0.0)
        for task in reversed(range(count)):
            for later in row_of(problem.successor_start, problem.successors, task).tolist():
                follows[task] |= follows[later]
        return [work / (work.max() or 1.0) for work in (np.einsum(way, follows, quickest) for way in ("ij,j", "ji,j"))]

    def next_job(self) -> Attempt:
        """Halfway to the last miss, until that is close. From then on, just below the best."""
        tuning, best = self._tuning, min(self._shortest, self._longest * (1 + 2 * SHORTER))
        takt = best * (1 - SHORTER)
        if self._missed < best * (1 - _CLOSE) and (self.has_plan or self._vain % 2 == 0):
            missed = max(self._missed, best / 1000)
            takt = min(takt, (best * missed) ** 0.5, _FURTHEST * missed)
        steps = min(self._most_steps, tuning.first_steps * tuning.growth ** min(self._vain, 200))
        return Attempt(takt, int(steps), Random(self._random.getrandbits(63)))

    def take_back(self, job: Attempt) -> None:
        if job.found and job.found.load < self._shortest * (1 - SHORTER / 2):
            self.best, self._shortest = job.found, job.found.load
            self._vain, self._roomy = max(0, self._vain - _REPRIEVE), 0
        elif not job.found:
            self._missed, self._vain = max(self._missed, job.takt), self._vain + 1
            is_close = not self.has_plan or job.takt >= self._shortest * (1 - _CLOSE)
            self._roomy = self._roomy + is_close if job.is_roomy else 0

    def run(self, job: Attempt, stop: Stop) -> None:
        tuning, is_reversed = self._tuning, job.random.random() < 0.5
        team = self._team(job, is_reversed)
        row_bytes = 2 * (self._stations + 1) * (len(team.codes) // 8 + 16) + 512
        beam = new_beam(team, max(1, min(job.steps // team.patience, tuning.most_bytes // row_bytes)))
        if (row := place_team(team, beam, stop.flag)) < 0:
            job.is_roomy = not beam.done[:, len(beam.costs) // 2].any()
            return
        count, stations = len(self._quickest), self._stations
        persons, later = np.zeros(stations, dtype=np.int64), np.zeros(count, dtype=np.int64)
        for station in reversed(range(stations)):
            row, persons[station] = beam.links[station + 1, row]
            later += 1 - np.unpackbits(beam.done[station, row].view(np.uint8), bitorder="little")[:count]
        assignment, persons = (stations - later, persons[::-1]) if is_reversed else (later - 1, persons)
        loads = np.bincount(assignment, self._times[persons[assignment], np.arange(count)])
        job.found = Placed(float(loads.max()), assignment, persons)

    def _team(self, job: Attempt, is_reversed: bool) -> Team:
        problem, rules, tuning, random = self._problem, self._rules, self._tuning, job.random
        arcs = (problem.predecessor_start, problem.predecessors), (problem.successor_start, problem.successors)
        before, after = arcs[::-1] if is_reversed else arcs
        latest = self._stations - 1 - rules.earliest.astype(np.int64) if is_reversed else rules.latest.astype(np.int64)
        urgency = 1 + tuning.tail_bonus.draw(random) * self._tails[is_reversed]
        prices = self._prices ** tuning.price_power.draw(random)
        suits = urgency * (self._times * prices[:, None]).min(axis=0) / np.maximum(self._times, SHORTER * job.takt)
        return Team(
            self._times / job.takt,
            np.argsort(-suits, axis=1, kind="stable").astype(np.int32),
            prices,
            urgency,
            tuning.caution.draw(random),
            *before,
            *after,
            rules.apart_start,
            rules.apart,
            np.ascontiguousarray(rules.allowed[:, ::-1] if is_reversed else rules.allowed),
            latest,
            np.random.default_rng(0).integers(1, 2**62, sum(self._times.shape)),
            int(tuning.patience.draw(random)),
        )


def placed_on(encoding: Encoding, placed: Placed) -> tuple[Routes, dict[str, Post]]:
    """As a balance and its team."""
    instance = encoding.instance
    team = {instance.people[person]: (station, 0) for station, person in enumerate(placed.persons.tolist())}
    return usual_routes(instance, placed.assignment[encoding.packed_task].tolist()), team


def _prices(times: Floats, stations: int) -> tuple[Floats, float]:
    """For each person's time, about 1 on average; and the bound on the takt that they prove.

    At any prices, each task costs at least what its cheapest person asks, and a takt buys no more than the time of the
    dearest people. Prices rise for those who would get too much.
    """
    prices, found = np.ones(len(times)), (np.ones(len(times)), 0.0)
    if np.isinf(times.min(axis=0)).any():
        return prices, np.inf
    by_task = np.ascontiguousarray(times.T)
    asked = np.empty_like(by_task)
    for turn in range(_PRICING_ROUNDS):
        cheapest = np.multiply(by_task, prices, out=asked).argmin(axis=1)
        loads = np.bincount(cheapest, times[cheapest, np.arange(times.shape[1])], len(times))
        if (bound := float(loads @ prices / np.sort(prices)[-stations:].sum())) > found[1]:
            found = prices.copy(), bound
        prices *= np.exp(np.clip(loads / (loads.sum() / stations or 1.0) - 1, -1, 1) / (3 + turn / 4))
        prices /= prices.mean()
    return found
