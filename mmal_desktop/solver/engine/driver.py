"""The loop of the default algorithm, whatever its kernels: hand out jobs, take them back, and give the front."""

import time
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

from mmal_desktop.plans.evening import TRIES, evened
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.engine.curve import Curve
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import FrontArchive, keys
from mmal_desktop.solver.engine.pipeline import JOBS_A_GENERATION, Pipeline, usable_cores
from mmal_desktop.solver.engine.rules import refuse_too_few_moves
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.engine.true_front import TrueFront
from mmal_desktop.solver.kernels.archive import Archives
from mmal_desktop.solver.kernels.problem import Rules

_LONGEST_WHEN_STOPPED = 5e9
"""A user who stops a search waits for its last front no longer than after one of so many nanoseconds."""
_EVENING_EFFORT = 50_000_000
"""The most nanoseconds that go into evening out the recommended plan, after the search."""


class Job(Protocol):
    archives: Archives
    """Its own, for the plans that it finds."""
    evaluations: int


OwnJob = TypeVar("OwnJob", bound=Job)
OwnEncoding = TypeVar("OwnEncoding", bound=Encoding)


class Driver(ABC, Generic[OwnEncoding, OwnJob]):
    """A search says how it gets its first plans, which job comes next, how that is run, and what it learns from it.

    Which job comes next must depend on the seed and the jobs so far, never on the clock.
    """

    reproducible_depth: int
    """With a limit on generations, so many jobs are under way at once on any number of threads."""

    def __init__(self, encoding: OwnEncoding, rules: Rules, settings: Settings, stop: Stop, job_effort: int) -> None:
        refuse_too_few_moves(encoding, rules)
        self._encoding, self._rules, self._stop = encoding, rules, stop
        self._archive = FrontArchive(encoding, rules)
        self._curve = Curve(encoding, self._archive, rules.max_moves)
        self._jobs = self._evaluations = 0
        self._today = todays_plan(encoding.instance)
        self._archive.baseline = encoding.scale * self._today.objectives if self._today else None
        threads = settings.threads or usable_cores()
        self._began, self._job_effort = time.perf_counter(), job_effort if settings.generations else None
        # Each further thread needs a few jobs in hand, since results are taken back in order.
        depth = self.reproducible_depth if settings.generations else 3 * threads - 2
        self._pipeline = Pipeline(self._hand_out, lambda job: self._run(job, stop), threads, depth)
        self._true = TrueFront(encoding, rules, self._archive, self._curve, reproducible=bool(settings.generations))

    @abstractmethod
    def _next_job(self) -> OwnJob: ...

    @abstractmethod
    def _run(self, job: OwnJob, stop: Stop) -> None:
        """On any thread."""

    @abstractmethod
    def _learn_from(self, job: OwnJob) -> None:
        """Its plans are in the archive by then."""

    def _hand_out(self) -> OwnJob:
        self._jobs += 1
        return self._next_job()

    def _take_back(self, job: OwnJob) -> None:
        self._archive.absorb(job.archives)
        self._evaluations += job.evaluations
        self._learn_from(job)
        self._curve.note(self._jobs)

    def _overflows(self) -> bool:
        """Whether every plan so far overflows at standard times, so that filling the stations could do better."""
        problem = self._encoding.problem
        return not problem.varies and keys(self._archive.plans)[GOAL].min() > problem.noise

    def evolve(self) -> None:
        for _ in range(JOBS_A_GENERATION):
            self._take_back(self._pipeline.next_done())
            if self._stop.is_set():
                for job in self._pipeline.drain():
                    self._take_back(job)
                return

    def front(self, *, is_last: bool = True) -> Front:
        if self._encoding.problem.varies:
            front = self._true.front(self._evaluations, self._length() if is_last else 0)
            front = evened(front) if is_last and self._may_even() else front
        else:
            front = self._archive.front(self._evaluations)
        return replace(front, is_still_falling=is_last and self._curve.is_still_falling(self._jobs))

    def _may_even(self) -> bool:
        instance = self._encoding.instance
        is_quick = TRIES * self._encoding.relief_effort <= _EVENING_EFFORT
        return is_quick and instance.has_current_line and instance.is_additive

    def _length(self) -> float:
        """Of the search so far, in nanoseconds. One that must be reproducible counts them."""
        length = self._jobs * self._job_effort if self._job_effort else 1e9 * (time.perf_counter() - self._began)
        return min(length, _LONGEST_WHEN_STOPPED) if self._stop.is_asked() else length

    def closing_seconds(self, limit: float) -> float:
        return self._true.seconds(limit) if self._encoding.problem.varies else 0.0

    def close(self) -> None:
        self._stop.set()
        self._pipeline.close()
