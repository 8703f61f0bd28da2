"""One time limit, shared among several searches."""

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


def useful_seconds(instance: Instance) -> float:
    """The least with which a search gains anything."""
    factor = _SCHEDULED if not instance.is_additive else _VARYING if instance.work_varies else 1
    return _SECONDS_A_TASK * factor * len(instance.tasks)


class Budget:
    """Shares are of the whole limit. A limit on generations holds for each search."""

    def __init__(self, settings: Settings, stop: Stop) -> None:
        self.settings, self.stop = settings, stop
        self._began, self._searches = time.perf_counter(), 0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def left(self, until: float = 1.0) -> float:
        """The share that is left before so much of the time has passed. With no time limit, all of it."""
        return until - self.seconds / (self.settings.time_limit or math.inf)

    def is_spent(self, until: float = 1.0) -> bool:
        return self.stop.is_set() or self.left(until) <= 0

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
        """Each search has a seed of its own, or it would make the last one's first moves again."""
        seed, self._searches = (self.settings.seed + self._searches) % 2**63, self._searches + 1
        limit = self.settings.time_limit
        return replace(self.settings, seed=seed, time_limit=limit and max(share * limit, SHORTEST_SEARCH))
