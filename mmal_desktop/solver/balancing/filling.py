"""Attempts to fill a one-model line's stations with no utility work: from either end, with ever wider beams."""

import itertools
import random
from collections import deque
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.balancing.jobs import Workspace
from mmal_desktop.solver.balancing.kernels.filling import STEPS, Beam, Filling, fill_stations, new_beam
from mmal_desktop.solver.balancing.kernels.solution import Archives
from mmal_desktop.solver.balancing.tuning import FillingTuning
from mmal_desktop.solver.kernels.random_numbers import stream
from mmal_desktop.solver.packing import adjacency
from mmal_desktop.solver.problem import Problem

_MOST_WORDS = 2_000_000
"""Bounds a beam's memory, at 16 MB."""
_MOST_GROWTHS = 100
"""By then the memory bounds the beam's width on any line."""


class _End:
    """The line as seen from its start or from its end."""

    def __init__(self, problem: Problem, backward: bool) -> None:
        self.backward, self.work = backward, problem.times[0]
        spans = problem.spans[:: -1 if backward else 1]
        self.capacity: Floats = np.minimum(spans, problem.takt) + problem.noise / problem.units
        """The most work on one unit that leaves each station without utility work."""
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

    @cached_property
    def graph(self) -> "nx.DiGraph[int]":
        return nx.DiGraph(dict(enumerate(self.later)))


class Attempt:
    """One beam search, with its own draw of priorities. It takes as many jobs as it needs."""

    def __init__(self, end: _End, steps_a_station: float, seed: int, tuning: FillingTuning) -> None:
        self._end, self._steps, self._random, self._tuning = end, steps_a_station, random.Random(seed), tuning
        self.running = True

    @cached_property
    def _search(self) -> tuple[Ints, Filling, Beam]:
        """Each task's bit, and the kernel's arguments. They are made on the job's thread."""
        end, tasks, capacity = self._end, len(self._end.work), self._end.capacity
        tuning, chance, noise = self._tuning, self._random, np.random.default_rng(self._random.getrandbits(63))
        size, tail = end.work / capacity.max(), end.tail / end.tail.max()
        urgency = size * tuning.size_priority.draw(chance) + tail + tuning.shuffle * noise.random(tasks)
        order = list(nx.lexicographical_topological_sort(end.graph, key=(-urgency).tolist().__getitem__))
        bit = np.argsort(order)
        start, successors = adjacency(tasks, ((bit[task], bit[other]) for task in order for other in end.later[task]))
        needs = np.zeros((tasks, tasks), dtype=bool)
        needs[successors, np.repeat(np.arange(tasks), np.diff(start))] = True
        due = end.tail[order] > (capacity.sum() - capacity.cumsum())[:, None]
        bonus = end.work * (tuning.size_bonus.draw(chance) * size + tuning.tail_bonus.draw(chance) * tail)
        patience = int(tuning.patience.draw(chance))
        width = max(2, int(min(self._steps / patience, _MOST_WORDS / (len(capacity) + 40) / (tasks // 64 + 2))))
        codes, spare = noise.integers(0, 2**62, tasks), float(capacity.sum() - end.work.sum())
        by_task = end.work[order], bonus[order], codes, _words(needs), start, successors
        filling = Filling(*by_task, _words(due), capacity, spare, width, patience)
        return bit, filling, new_beam(filling)

    def go_on(self, stop: Ints) -> tuple[Ints | None, int]:
        """The assignment that it ends on, if it ends, and the number of loads tried."""
        bit, filling, beam = self._search
        assignment, before = np.zeros(len(bit), dtype=np.uint16), int(beam.state[STEPS])
        self.running = not fill_stations(filling, beam, self._tuning.steps_a_job, assignment, stop)
        stations = len(filling.capacity) - 1 - assignment[bit] if self._end.backward else assignment[bit]
        return None if self.running else stations, int(beam.state[STEPS]) - before


def _words(bits: NDArray[np.bool_]) -> Ints:
    return np.packbits(np.pad(bits, ((0, 0), (0, -bits.shape[1] % 64))), axis=1, bitorder="little").view(np.int64)


@dataclass
class FillingJob:
    """One job's part of an attempt."""

    attempt: Attempt
    archives: Archives
    evaluations: int = 0

    def run(self, space: Workspace) -> None:
        assignment, self.evaluations = self.attempt.go_on(space.stop)
        if assignment is not None and space.mend(assignment, stream(self.evaluations)):
            space.record(assignment[None], np.zeros((1, space.problem.units), dtype=np.uint16), self.archives)


class Attempts:
    def __init__(self, problem: Problem, seed: int, tuning: FillingTuning) -> None:
        self._ends = _End(problem, backward=False), _End(problem, backward=True)
        self._random, self._tuning = random.Random(seed), tuning
        self._waiting: deque[Attempt] = deque()
        self._begun = 0

    def next_job(self, archives: Archives) -> FillingJob:
        if not self._waiting:
            steps = self._tuning.first_steps * self._tuning.growth ** min(self._begun, _MOST_GROWTHS)
            self._waiting.append(
                Attempt(self._ends[self._begun % 2], steps, self._random.getrandbits(63), self._tuning)
            )
            self._begun += 1
        return FillingJob(self._waiting.popleft(), archives)

    def take_back(self, attempt: Attempt) -> None:
        if attempt.running:
            self._waiting.append(attempt)
