"""One time limit, shared among several searches."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.engine.stop import Stop

SHORTEST_SEARCH = 0.01
_TRIAL_GENERATIONS = 2
_SECONDS_A_TASK, _VARYING, _SCHEDULED = 0.0002, 4, 7
"""A shorter search hardly gets past setting itself up. Varying times or a schedule take so many times that."""
_FIGURES_A_TASK, _FIGURES_A_VISIT, _FIGURES_A_SCHEDULED_TASK = 2e-5, 1e-5, 8e-5
"""Seconds: for each task, for each unit at each worker, and for each task that takes a schedule."""
FIGURES_A_SEARCH = 2
"""Even the shortest search takes as long as the figures of so many plans."""
_GRACE_SHARE, _GRACE_SECONDS = 0.05, 0.1
"""What an answer can hardly do without may end so long past the limit."""
_MOST_SET_ASIDE, _LEAST_TURN = 0.6, 0.4
"""Shares of a limit: the most that closing may take, and the least that a step keeps after others that were late."""


def figures_seconds(instance: Instance) -> float:
    """About how long it takes to work out one plan's figures."""
    a_task = _FIGURES_A_TASK if instance.is_additive else _FIGURES_A_SCHEDULED_TASK
    a_visit = _FIGURES_A_VISIT * (1 if instance.is_additive else _SCHEDULED / 2)
    return a_task * len(instance.tasks) + a_visit * instance.worker_count * instance.cycle.units


def useful_seconds(instance: Instance) -> float:
    """The least with which a search gains anything."""
    factor = _SCHEDULED if not instance.is_additive else _VARYING if instance.work_varies else 1
    return _SECONDS_A_TASK * factor * len(instance.tasks)


class Budget:
    """Shares are of the limit, less the seconds that are set aside for `closing`.

    A limit on generations holds for each search.
    """

    def __init__(self, settings: Settings, stop: Stop, closing: float = 0.0) -> None:
        limit = settings.time_limit
        self.settings = replace(settings, time_limit=limit and limit - min(closing, _MOST_SET_ASIDE * limit))
        self.stop, self._latest = stop, (1 + _GRACE_SHARE) * (limit or math.inf) + _GRACE_SECONDS
        self._began, self._searches = time.perf_counter(), 0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def left(self, until: float = 1.0) -> float:
        """The share that is left before so much of the time has passed. With no time limit, all of it."""
        return until - self.seconds / (self.settings.time_limit or math.inf)

    def is_spent(self, until: float = 1.0) -> bool:
        return self.stop.is_set() or self.left(until) <= 0

    def has_time_for(self, instance: Instance, figures: int) -> bool:
        """Whether so many plans' figures can still be worked out, if need be a little past the limit."""
        return self.seconds_before(instance, figures) >= 0

    def seconds_before(self, instance: Instance, figures: int) -> float:
        """How long other work may take and still leave time for those."""
        return self._latest - self.seconds - figures * figures_seconds(instance)

    def figures_in(self, share: float, instance: Instance) -> float:
        """How many plans' figures can be worked out in that share of the time."""
        return share * (self.settings.time_limit or math.inf) / figures_seconds(instance)

    @contextmanager
    def halting(self, halt: Stop, until: float, may_halt: Callable[[], bool]) -> Iterator[None]:
        """Sets `halt` once that share is spent and `may_halt` agrees, for jobs that are too long to wait for."""

        def watch() -> None:
            while not done.wait(SHORTEST_SEARCH):
                if self.is_spent(until) and may_halt():
                    halt.set()

        done, watcher = threading.Event(), threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def useful(self, share: float, instance: Instance) -> float:
        """The share, or more where that would be too short for a search."""
        return max(share, min(1.0, useful_seconds(instance) / (self.settings.time_limit or math.inf)))

    def brief(self, share: float) -> Settings:
        """For one of many trials, which under a limit on generations gets only a few."""
        settings = self.next(share)
        return replace(settings, generations=settings.generations and min(settings.generations, _TRIAL_GENERATIONS))

    def next(self, share: float) -> Settings:
        """For no more than is left. Each search has its own seed, or it would make the last one's first moves again."""
        seed, self._searches = (self.settings.seed + self._searches) % 2**63, self._searches + 1
        limit, share = self.settings.time_limit, min(share, self.left())
        return replace(self.settings, seed=seed, time_limit=limit and max(share * limit, SHORTEST_SEARCH))


class Turns:
    """Time limits for steps that follow each other. What one takes too long is taken off the next."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._due, self._steps = settings, time.perf_counter(), itertools.count()

    def next(self, share: float) -> Settings:
        """For a step of this share of the limit, with a seed of its own."""
        seed, limit = (self._settings.seed + next(self._steps)) % 2**63, self._settings.time_limit
        if limit:
            self._due += share * limit
            left = max(self._due - time.perf_counter(), _LEAST_TURN * share * limit)
            limit = max(min(share * limit, left), SHORTEST_SEARCH)
        return replace(self._settings, seed=seed, time_limit=limit)
