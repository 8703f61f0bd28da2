"""The one loop that runs any algorithm: it serves the live plot, replay, "Keep searching" and the study."""

import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import Searcher, method_for

FIRST_REPORT_SECONDS = 0.02
REPORT_SECONDS = 0.25
REPORT_SHARE = 0.15
"""Of the time, the most that live fronts may take. On a large line their true relief is slow to work out."""


def search(
    instance: Instance,
    settings: Settings,
    start: Iterable[Plan] = (),
    stop: Stop | None = None,
    *,
    every: int | None = 1,
) -> Iterator[Front]:
    """Yield fronts as they improve: a few a second under a time limit, else one in `every` generations.

    The last is the result, and with `every=None` the only one. `start` gives the default algorithm plans to go on from,
    which may be for an earlier version of the line. The published algorithms need the paper's goal.
    """
    instance = instance.at_standard_pace
    method, settings = method_for(instance, settings), settings.limited(len(instance.tasks))
    warmup.load(method.kernels(instance))
    halt = stop.follower() if stop else Stop()
    timer = threading.Timer(min(settings.time_limit or 0, threading.TIMEOUT_MAX), halt.set)
    timer.daemon = True
    began = time.perf_counter()
    if settings.time_limit:
        timer.start()
    algorithm: Searcher | None = None
    try:
        algorithm = method.start(instance, settings, halt, start)
        generation, due = 0, 0.0
        while True:
            seconds = time.perf_counter() - began
            if settings.time_limit and seconds >= settings.time_limit - algorithm.closing_seconds(settings.time_limit):
                halt.set()
            finished = halt.is_set() or generation == settings.generations
            if finished or (every and seconds >= due and (settings.time_limit or generation % every == 0)):
                front = algorithm.front(is_last=finished)
                run = {"algorithm": settings.algorithm, "seed": settings.seed, "generation": generation}
                cost = time.perf_counter() - began - seconds
                yield replace(front, seconds=seconds + cost, **run)  # type: ignore[arg-type]
                if settings.time_limit:
                    due = seconds + max(cost / REPORT_SHARE, min(REPORT_SECONDS, max(FIRST_REPORT_SECONDS, seconds)))
            if finished:
                return
            algorithm.evolve()
            generation += 1
    finally:
        timer.cancel()
        if settings.time_limit:
            timer.join()
        if algorithm is not None:
            algorithm.close()


def solve(instance: Instance, settings: Settings, start: Iterable[Plan] = (), stop: Stop | None = None) -> Front:
    """The last front of `search`."""
    [front] = search(instance, settings, start, stop, every=None)
    return front
