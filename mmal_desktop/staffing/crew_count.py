"""The fewest workers or stations with crews or copies: attempts at filling the line, each smaller than the best."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from random import Random

from mmal_desktop.common.arrays import Ints
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import with_headcount
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score_routes
from mmal_desktop.solver.additive.filling.launch_orders import Orders
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.scheduled.encoding import CrewEncoding, routes_in
from mmal_desktop.solver.scheduled.filling import End, Filled, Size, ends_of
from mmal_desktop.solver.scheduled.tuning import BeamTuning
from mmal_desktop.staffing.answer import Fewest

_PATIENCE = 2.0
"""It gives up after so many vain attempts for each pair of tasks, so that a small line is answered at once."""


@dataclass
class Attempt:
    end: End
    most: Size
    sequence: Ints
    width: int
    random: Random
    found: list[Filled] = field(default_factory=list)


class CrewCount:
    """The line has as many stations as any plan can need. `copies` is as for `End`."""

    first_jobs = 8

    def __init__(
        self,
        encoding: CrewEncoding,
        copies: Ints,
        fewest: Fewest,
        seed: int,
        tuning: BeamTuning,
        is_late: Callable[[], bool] = lambda: False,
    ) -> None:
        self._encoding, self._tuning, self._random = encoding, tuning, Random(seed)
        self._is_late = is_late
        self._way = 1 if fewest == "workers" else -1
        self.ends, self.orders = ends_of(encoding, copies), Orders(encoding)
        self.least = Size(1, 1)
        """The lower bounds."""
        self.best: Filled | None = None
        self.size: Size | None = None
        """Of the best plan known, which another search may have found."""
        self._attempts = self._vain = 0

    @property
    def has_plan(self) -> bool:
        return self.size is not None

    @property
    def standing(self) -> Size | None:
        return self.best.size if self.best else None

    @property
    def is_settled(self) -> bool:
        return self._vain > _PATIENCE * len(self._encoding.instance.tasks) ** 2 + 50 or not self.targets()

    def targets(self) -> list[Size]:
        """One fewer of what comes first, or as many with one fewer of the other, as far as the bounds allow."""
        problem = self._encoding.crews
        widest = Size(2**31, len(problem.spans))
        if self.size is None:
            return [widest]
        (first, second), way = self.size[:: self._way], self._way
        targets = Size(*(first - 1, widest[::way][1])[::way]), Size(*(first, second - 1)[::way])
        crew = int(problem.most.max()) * self.ends[0].needs.most_copies
        workers, stations = self.least
        return [
            most for most in targets if min(most.workers, most.stations * crew) >= workers and most.stations >= stations
        ]

    def next_job(self) -> Attempt:
        self._attempts += 1
        random, tuning = self._random, self._tuning
        width = min(tuning.widest, math.ceil((self._vain + 1) ** tuning.growth * random.uniform(0.3, 1)))
        steadiest = self._encoding.steadiest
        order = self.best.sequence if self.best else steadiest
        order = self.orders.draw(random, order, is_first=self._attempts % 3 == 1) if self.orders.matter else steadiest
        most = random.choice(self.targets() or [Size(0, 0)])
        return Attempt(self.ends[self._attempts % len(self.ends)], most, order, width, Random(random.getrandbits(63)))

    def run(self, job: Attempt, stop: Stop) -> None:
        is_first = not self._vain  # If a hurried attempt has failed, the next must take its time.
        job.found = job.end.attempt(
            job.most,
            job.sequence,
            job.width,
            self._tuning,
            job.random,
            stop.flag,
            is_whole=False,
            is_late=lambda: is_first and self._is_late(),
        )

    def take_back(self, job: Attempt) -> None:
        self._vain += 1
        for filled in job.found:
            if self.is_better(filled.size):
                self.best, self.size, self._vain = filled, filled.size, 0

    def is_better(self, size: Size) -> bool:
        return self.size is None or size[:: self._way] < self.size[:: self._way]

    def plan_on(self, line: Line) -> Plan:
        """The best plan, on the line with its stations, copies and workers."""
        assert self.best is not None
        line = line.with_station_count(self.best.size.stations)
        stations = (
            replace(s, copies=copies) for s, copies in zip(line.stations, self.best.copies.tolist(), strict=True)
        )
        instance = with_headcount(replace(line, stations=tuple(stations)), self.best.size.workers).instance
        sequence = self._encoding.models[self.best.sequence].tolist()
        return score_routes(instance, routes_in(instance, self.best.rows), sequence)
