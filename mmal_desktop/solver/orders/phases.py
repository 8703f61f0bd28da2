"""The search for a sequence: one goal at a time, on several threads that go on from the best of them."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.orders.batches import BatchSearch
from mmal_desktop.orders.counting import out_of_turn
from mmal_desktop.orders.places import allowed_places, in_their_places
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.orders.chain import Chain, plain_aim
from mmal_desktop.solver.orders.encoding import Encoding, Goal, is_simulated
from mmal_desktop.solver.orders.kernels.climbing import Aim
from mmal_desktop.solver.orders.kernels.records import Longs
from mmal_desktop.solver.orders.mixing import kinds_of_move
from mmal_desktop.solver.orders.starts import in_batches
from mmal_desktop.solver.orders.tuning import OrderTuning

_FIRST_ROUNDS = 4
_FASTEST_GROWTH = 4
"""Of the rounds from one slice to the next, until a slice takes its time."""


class Phases:
    """`sequence` is the best so far. With `most_displaced`, no more orders than that leave their turn."""

    def __init__(
        self,
        encoding: Encoding,
        seed: int,
        threads: int,
        stop: Stop,
        most_displaced: int | None = None,
        tuning: OrderTuning = OrderTuning(),
    ) -> None:
        self._encoding, self._seed, self._threads, self._stop, self._tuning = encoding, seed, threads, stop, tuning
        self._most_displaced, orders = most_displaced, encoding.orders
        self._goals, self._random = list(encoding.goals), np.random.default_rng(seed)
        self._main = len(self._goals)
        """So many goals come before those that only choose among equals."""
        while self._goals[: self._main][-1:] in (["calls"], ["spread"]) and self._main > 1:
            self._main -= 1
        if most_displaced is not None:
            self._goals = [goal for goal in self._goals[: self._main] if goal != "spread"]
        self.sequence = in_their_places(orders, orders.sequence)
        self.costs = encoding.costs(self.sequence)
        self.is_hopeless = False
        """Whether it is proven that no sequence keeps the longest batch."""
        self._loose: Flags = np.zeros(len(orders.units), dtype=bool)
        if self._goals[:1] == ["colours"] and most_displaced is None:
            self._offer(in_their_places(orders, in_batches(orders)), self._loose)
        if encoding.deadlines and "lateness" in self._goals[:2] and most_displaced is None:
            urgent_first = encoding.deadlines.by_urgency(orders.sequence, orders.launched)
            self._offer(in_their_places(orders, urgent_first), self._loose)

    def _offer(self, sequence: Ints, loose: Flags) -> None:
        if (costs := self._encoding.costs(sequence)) <= self.costs:
            self.sequence, self.costs, self._loose = sequence, costs, loose

    def run(self, seconds: float, every: float) -> Iterator[None]:
        """Pauses about once in `every` seconds, with `sequence` up to date."""
        tuning, end = self._tuning, time.perf_counter() + seconds
        with ThreadPoolExecutor(self._threads, thread_name_prefix="sequence") as pool:
            if self.costs[0]:
                yield from self._keep_batches(end, every, pool)
            for count in range(1, 1 if self.costs[0] else len(self._goals) + 1):
                goals, later = self._goals[:count], len(self._goals) - count
                share = tuning.share if count < self._main else 1 - later * tuning.polish_share
                is_last = count == self._main and goals[-1] != "spread" and self._most_displaced is None
                patience = seconds if is_last else seconds * tuning.patience / max(1, self._main - count) ** 2
                share = 1 / (later + 1) if count > self._main else share
                yield from self._seek(goals, (end - time.perf_counter()) * share, patience, every, pool)

    def _keep_batches(self, end: float, every: float, pool: ThreadPoolExecutor) -> Iterator[None]:
        """Batches that are too long come first, and take what time they need.

        Moves are quick and displace few, but can get stuck. They take turns with a search that tries every way.
        """
        orders, tuning, limit = self._encoding.orders.in_sequence(self.sequence), self._tuning, self._most_displaced
        places = allowed_places(orders)
        search, steps, patience = BatchSearch(orders, *places), tuning.batch_steps, tuning.batch_patience
        while True:
            yield from self._seek([], end - time.perf_counter(), patience, every, pool)
            until = min(end, time.perf_counter() + patience)
            while self.costs[0] and not search.advance(steps) and time.perf_counter() < until:
                if self._stop.is_set():
                    break
            if search.found is not None:
                self._offer(search.found, self._loose)
            self.is_hopeless, patience = search.is_hopeless, 2 * patience
            if not self.costs[0] or self.is_hopeless or self._stop.is_set() or time.perf_counter() >= end:
                break
        if limit is not None and not self.costs[0]:
            if out_of_turn(orders.sequence, self.sequence).sum() > limit:
                careful = BatchSearch(orders, *places, limit)
                careful.advance(steps)
                if careful.found is not None:
                    self.sequence, self.costs = careful.found, self._encoding.costs(careful.found)
            self._loose = np.pad(out_of_turn(orders.sequence, self.sequence), (len(orders.before), 0))

    def _seek(
        self, goals: list[Goal], seconds: float, patience: float, every: float, pool: ThreadPoolExecutor
    ) -> Iterator[None]:
        """The last of the goals, or with none the longest batch."""
        encoding, tuning, began = self._encoding, self._tuning, time.perf_counter()
        if seconds <= 0 or self._stop.is_set() or len(self.sequence) - encoding.orders.launched < 2:
            return
        aim, best, sequence = self._aim(goals), self.costs[: len(goals) + 1], self.sequence
        if best[-1] <= aim.least:
            return
        kinds = kinds_of_move(goals, is_careful=aim.most_loose >= 0)
        may_part = bool(goals) and aim.most_loose < 0 and not is_simulated(goals)
        streams = (stream(self._seed, len(goals), thread) for thread in range(self._threads))
        chains = [Chain(encoding, goals, sequence, self.costs, self._loose, rng) for rng in streams]
        is_overflow, warmth = goals[-1:] == ["overflow"], aim.temperature
        least_price = max(1, round(tuning.least_gain * encoding.workload.typical * is_overflow))
        rounds, improved, due = _FIRST_ROUNDS, 0.0, every
        while True:
            started = time.perf_counter()
            self._climb(chains, aim, kinds, rounds, pool, may_part=may_part)
            used = (now := time.perf_counter()) - began
            leader = min(chains, key=lambda chain: chain.costs)
            for chain in chains:
                if chain.best_costs < best:
                    best, sequence, improved = chain.best_costs, chain.best, used
                if chain.costs > leader.costs:
                    chain.join(leader)
            is_cooling = is_overflow and warmth > 0
            is_stuck = (
                used - improved > max(patience, tuning.persistence * improved)
                and aim.price <= least_price
                and not is_cooling
            )
            is_done = best[-1] <= aim.least or used >= seconds or is_stuck or self._stop.is_set()
            if is_done or used >= due:
                self._offer(sequence, leader.loose)
                due = used + every
                yield
            if is_done:
                return
            aimed_at = min(tuning.slice_seconds, seconds - used)
            rounds = max(1, int(rounds * min(_FASTEST_GROWTH, aimed_at / max(now - started, 1e-6))))
            price = max(least_price, int(aim.price * tuning.price_fall))
            heat = 1.0 if used == improved else self._random.uniform(1, tuning.most_heat)
            aim = aim._replace(price=price, temperature=warmth * (1 - used / seconds if is_cooling else heat))

    def _climb(
        self, chains: list[Chain], aim: Aim, kinds: Longs, rounds: int, pool: ThreadPoolExecutor, *, may_part: bool
    ) -> None:
        """One slice. On a long list each thread mostly has a part of its own, so that their gains add up."""
        tuning, first, halt = self._tuning, chains[0], np.zeros(1, dtype=np.int64)
        parts = None
        if may_part and self._random.random() < tuning.parted_share:
            count = min(len(chains), len(self.sequence) // (2 * tuning.shortest_part))
            cuts = (np.arange(1, count) + self._random.uniform(-tuning.cut_play, tuning.cut_play)) / max(1, count)
            parts = first.parts(cuts.tolist(), tuning.shortest_part) if count > 1 else None
        for chain in chains[1:] if parts else ():
            chain.join(first)
        own: Sequence[range | None] = parts or [None for _ in chains]
        before, shares = first.totals, list(zip(chains, own, strict=False))
        jobs = [pool.submit(chain.climb, aim, kinds, rounds, self._stop, part, halt) for chain, part in shares[1:]]
        # If this thread waited instead, the system would often wake two others on its one core.
        first.climb(aim, kinds, rounds, self._stop, shares[0][1], halt)
        for job in jobs:
            job.result()
        for chain, part in shares[1:]:
            if part:
                first.take_over(chain, part, before)

    def _aim(self, goals: list[Goal]) -> Aim:
        encoding, tuning = self._encoding, self._tuning
        temperature = tuning.temperature if goals else 0.0
        if goals[-1:] == ["overflow"]:
            temperature = tuning.overflow_temperature * encoding.workload.typical
        aim = plain_aim(encoding, goals, temperature, tuning.reach)
        if self._most_displaced is not None:
            most_loose = self._most_displaced if goals else len(self.sequence)
            aim = plain_aim(encoding, goals, 0.0, tuning.careful_reach if goals else tuning.reach)
            aim = aim._replace(most_loose=most_loose, price=self.costs[len(goals)])
        if is_simulated(goals) and (encoding.workload.is_scheduled or "overflow" not in goals):
            aim = aim._replace(shifting_reach=min(aim.reach, tuning.crew_reach))
        return aim._replace(least=encoding.least(goals[-1]) if goals else 0)
