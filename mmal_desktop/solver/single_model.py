"""Attempts to fill a one-model line's stations with no utility work: from either end, with ever wider beams."""

import heapq
import itertools
import random
from collections import deque
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.jobs import Bench, log_uniform
from mmal_desktop.solver.kernels.chance import stream
from mmal_desktop.solver.kernels.filling import STEPS, Beam, Filling, fill_stations, new_beam
from mmal_desktop.solver.kernels.walker import Finds
from mmal_desktop.solver.packing import adjacency
from mmal_desktop.solver.problem import Problem

_STEPS_A_JOB = 200_000
_MOST_WORDS = 2_000_000


def capacities(problem: Problem) -> Floats:
    """The most work on one unit that leaves each station without utility work."""
    return np.minimum(problem.spans, problem.takt) + problem.noise / problem.units


def can_fill(problem: Problem) -> bool:
    """Whether the line has one model, and simple bounds leave a plan without utility work possible."""
    capacity, work = capacities(problem), problem.times[0]
    return bool(len(problem.counts) == 1 and work.sum() <= capacity.sum() and 0 < work.max() <= capacity.max())


class _End:
    """The line as seen from its start or from its end."""

    def __init__(self, problem: Problem, backward: bool) -> None:
        self.backward, self.work = backward, problem.times[0]
        self.capacity = capacities(problem)[:: -1 if backward else 1].copy()
        start = problem.predecessor_start if backward else problem.successor_start
        linked = (problem.predecessors if backward else problem.successors).tolist()
        self.later = [linked[first:end] for first, end in itertools.pairwise(start.tolist())]

    @cached_property
    def tail(self) -> Floats:
        """The work of each task and of all that comes after it."""
        tasks = len(self.work)
        after = np.eye(tasks, dtype=bool)
        for task in range(tasks) if self.backward else reversed(range(tasks)):
            for other in self.later[task]:
                after[task] |= after[other]
        return np.array([self.work @ row for row in after])

    def numbering(self, urgency: list[float]) -> list[int]:
        """The tasks in an order that keeps the precedences, the most urgent ready one first."""
        waiting = np.bincount(list(itertools.chain(*self.later)), minlength=len(urgency)).tolist()
        ready = sorted((-urgency[task], task) for task, count in enumerate(waiting) if not count)
        order = []
        while ready:
            order.append(heapq.heappop(ready)[1])
            for other in self.later[order[-1]]:
                waiting[other] -= 1
                if not waiting[other]:
                    heapq.heappush(ready, (-urgency[other], other))
        return order


class Attempt:
    """One beam search, with its own draw of priorities. It takes as many jobs as it needs."""

    def __init__(self, end: _End, steps_a_station: float, seed: int) -> None:
        self._end, self._steps, self._random = end, steps_a_station, random.Random(seed)
        self.running = True

    def _between(self, low: float, high: float) -> float:
        return log_uniform(self._random, low, high)

    @cached_property
    def _search(self) -> tuple[Ints, Filling, Beam]:
        end, tasks, capacity = self._end, len(self._end.work), self._end.capacity
        noise = np.random.default_rng(self._random.getrandbits(63))
        size, tail = end.work / capacity.max(), end.tail / end.tail.max()
        order = end.numbering((size * self._between(0.3, 3) + tail + 0.1 * noise.random(tasks)).tolist())
        bit = np.argsort(order)
        start, successors = adjacency(tasks, ((bit[task], bit[other]) for task in order for other in end.later[task]))
        needs = np.zeros((tasks, tasks), dtype=bool)
        needs[successors, np.repeat(np.arange(tasks), np.diff(start))] = True
        due = end.tail[order] > (capacity.sum() - capacity.cumsum())[:, None]
        bulk = end.work * (self._between(0.005, 0.3) * size + self._between(0.002, 0.1) * tail)
        patience = int(self._between(100, 3000))
        width = max(2, int(min(self._steps / patience, _MOST_WORDS / (len(capacity) + 40) / (tasks // 64 + 2))))
        codes, spare = noise.integers(0, 2**62, tasks), float(capacity.sum() - end.work.sum())
        filling = Filling(
            end.work[order],
            bulk[order],
            codes,
            _words(needs),
            start,
            successors,
            _words(due),
            capacity,
            spare,
            width,
            patience,
        )
        return bit, filling, new_beam(filling)

    def go_on(self, stop: Ints) -> tuple[Ints | None, int]:
        """The assignment that it ends on, if it ends, and the number of loads tried."""
        bit, filling, beam = self._search
        assignment, before = np.zeros(len(bit), dtype=np.uint16), int(beam.state[STEPS])
        self.running = not fill_stations(filling, beam, _STEPS_A_JOB, assignment, stop)
        stations = len(filling.capacity) - 1 - assignment[bit] if self._end.backward else assignment[bit]
        return None if self.running else stations, int(beam.state[STEPS]) - before


def _words(bits: NDArray[np.bool_]) -> Ints:
    return np.packbits(np.pad(bits, ((0, 0), (0, -bits.shape[1] % 64))), axis=1, bitorder="little").view(np.int64)


@dataclass
class Fill:
    """One job's part of an attempt."""

    attempt: Attempt
    finds: Finds
    evaluations: int = 0

    def run(self, bench: Bench) -> None:
        assignment, self.evaluations = self.attempt.go_on(bench.stop)
        if assignment is not None and bench.mend(assignment, stream(self.evaluations)):
            bench.record(assignment[None], np.zeros((1, bench.problem.units), dtype=np.uint16), self.finds)


class Attempts:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._ends = _End(problem, backward=False), _End(problem, backward=True)
        self._random = random.Random(seed)
        self._waiting: deque[Attempt] = deque()
        self._begun = 0

    def next_fill(self, finds: Finds) -> Fill:
        if not self._waiting:
            steps = 4000 * 1.2 ** min(self._begun, 100)
            self._waiting.append(Attempt(self._ends[self._begun % 2], steps, self._random.getrandbits(63)))
            self._begun += 1
        return Fill(self._waiting.popleft(), finds)

    def take_back(self, attempt: Attempt) -> None:
        if attempt.running:
            self._waiting.append(attempt)
