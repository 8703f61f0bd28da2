"""How many workers and stations some tasks need at least, if nothing may overflow. Each figure is a proof."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.problem.bin_packing import halves, thirds
from mmal_desktop.solver.engine.dealing import row_of
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem

Cause = Literal["work", "model", "long", "limit", "sides", "side", "chain"]


@dataclass(frozen=True)
class Need:
    count: int
    cause: Cause
    subject: int = 0
    """The model, the limit, the seat or the chain's first task."""


def whole(amounts: Floats) -> Ints:
    return np.asarray(np.ceil(amounts * (1 - FIGURE_NOISE) - FIGURE_NOISE), dtype=np.int64)


def in_line_order(problem: CrewProblem) -> list[int]:
    """The tasks, each after its predecessors."""
    waits = np.diff(problem.before.start).tolist()
    order = [task for task, count in enumerate(waits) if not count]
    for task in order:
        for later in row_of(*problem.after, task).tolist():
            waits[later] -= 1
            if not waits[later]:
                order.append(later)
    return order


class Needs:
    """`most_copies` is the most that any station may have."""

    def __init__(self, problem: CrewProblem, most_copies: int) -> None:
        span = float(problem.spans.max())
        self._crew, self.most_copies = int(problem.most.max()) * most_copies, most_copies
        sizes = problem.work / problem.units / min(problem.takt, span)
        by_model = [times / span for times in problem.times] if len(problem.times) > 1 else []
        long = [kind(sizes) for kind in (halves, thirds)] if most_copies == 1 else []
        limited = problem.scarcity.amounts[: problem.scarcity.limits]
        persons = 1 + problem.further.is_for_two
        self._weights = np.column_stack([sizes, *by_model, *long, *limited]) * persons[:, None]
        """Tasks × kinds of weight, of each of which a worker can take 1."""
        self._causes = [Need(0, "work"), *(Need(0, "model", at) for at in range(len(by_model)))]
        self._causes += [Need(0, "long")] * len(long) + [Need(0, "limit", at) for at in range(len(limited))]
        seats = np.bitwise_or.reduce(problem.allowed, axis=1)
        self._by_seat = np.column_stack([sizes * (seats == 1 << seat) for seat in range(problem.seats)])
        self.chains = self._chains(problem, span * most_copies)

    @staticmethod
    def _chains(problem: CrewProblem, span: float) -> Floats:
        """For each task, the stations that it needs with the longest chain after it, with the first one's part as a
        fraction. The tasks of a chain cannot overlap on a unit, whoever does them."""
        sizes, chains = np.minimum(1.0, problem.times.T / span), np.zeros(problem.times.T.shape)
        for task in reversed(in_line_order(problem)):
            rest = chains[row_of(*problem.after, task)].max(axis=0, initial=0.0)
            begun = np.maximum(1, whole(rest))
            chains[task] = sizes[task] + np.where(rest + sizes[task] > begun + FIGURE_NOISE, begun, rest)
        return np.asarray(chains.max(axis=1))

    def of(self, left: Flags) -> tuple[Ints, Ints]:
        """The workers and the stations for each row of tasks."""
        tasks = left.astype(float)
        by_seat = whole(tasks @ self._by_seat)
        workers = np.maximum(whole((tasks @ self._weights).max(axis=1)), by_seat.sum(axis=1))
        stations = np.maximum(-(-workers // self._crew), -(-by_seat.max(axis=1) // self.most_copies))
        stations = np.maximum(np.maximum(stations, whole((tasks * self.chains).max(axis=1))), left.any(axis=1))
        return np.maximum(workers, stations), stations

    def workers(self) -> Need:
        counts = whole(self._weights.sum(axis=0)).tolist()
        found = [Need(count, need.cause, need.subject) for count, need in zip(counts, self._causes, strict=True)]
        found += [Need(int(whole(self._by_seat.sum(axis=0)).sum()), "sides"), self._chain()]
        return max(found, key=lambda need: need.count)

    def stations(self, workers: int) -> Need:
        """For a line that needs so many workers."""
        by_seat = whole(self._by_seat.sum(axis=0) / self.most_copies)
        found = Need(math.ceil(workers / self._crew), "work"), Need(int(by_seat.max()), "side", int(by_seat.argmax()))
        return max(*found, self._chain(), key=lambda need: need.count)

    def _chain(self) -> Need:
        return Need(int(whole(self.chains).max()), "chain", int(self.chains.argmax()))
