"""Calls every kernel once on a tiny line, so that none is left to compile during a search."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.settings import PaperParameters, Settings
from mmal_desktop.solver.elite import Elite
from mmal_desktop.solver.jobs import Bench
from mmal_desktop.solver.kernels import archive, breeding
from mmal_desktop.solver.kernels.chance import stream
from mmal_desktop.solver.kernels.walk import Course, walk
from mmal_desktop.solver.kernels.walker import Aim, new_walker
from mmal_desktop.solver.packing import Packing
from mmal_desktop.solver.published import PublishedSearch
from mmal_desktop.solver.ruling import pack_rules
from mmal_desktop.solver.single_model import Attempts
from mmal_desktop.solver.stop import Stop

_TASKS = Task("1", "", (3.0, 1.0)), Task("2", "", (1.0, 2.0), ("1",)), Task("3", "", (2.0, 2.0))
_LINE = Line("", ("A", "B"), _TASKS, (2, 1)).with_station_count(2)
_AIM = Aim(1.0, 1.0, 1.0, 0.0, 0)


@contextmanager
def _uncollected() -> Iterator[None]:
    """Compiling makes millions of objects that last, and looking through them for garbage only costs time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _stage(line: Line) -> tuple[Packing, Bench, Elite]:
    packing = Packing(line)
    rules = pack_rules(packing, None)
    return packing, Bench(packing.problem, rules, Stop()), Elite(packing, rules)


@_uncollected()
def run_walk() -> None:
    packing, bench, elite = _stage(_LINE)
    walker = new_walker(bench.problem, np.zeros(len(_TASKS), dtype=np.uint16), packing.steadiest)
    course = Course(0, (1.0, 1.0, 1.0), (0, 1), 0.0, 0.0, 0.0, 1.0, 0.0, 0.0)
    guides, finds = walker.assignment[None], elite.new_finds()
    walk(bench.problem, bench.rules, walker, _AIM, course, guides, bench.walking, finds, stream(0), bench.stop)


@_uncollected()
def run_the_rest() -> None:
    PublishedSearch(_LINE, Settings("mnsea", paper=PaperParameters(grid=2)), Stop()).evolve()
    _, bench, elite = _stage(replace(_LINE, demand=(1, 0)))
    problem, space, rng = bench.problem, bench.operators, stream(0)
    balance, sequence = np.zeros(len(_TASKS), dtype=np.uint16), np.zeros(1, dtype=np.uint16)
    breeding.draw_plan(problem, balance, sequence, space, rng)
    breeding.breed_balance(problem, balance.copy(), balance.copy(), balance, space, rng)
    breeding.breed_sequence(problem, sequence.copy(), sequence.copy(), sequence, space, rng)
    Attempts(problem, 0).next_fill(elite.new_finds()).run(bench)
    bench.graft(new_walker(problem, balance, sequence), _AIM, balance[None], elite.new_finds())
    archive.merge(*elite.new_finds())


if __name__ == "__main__":
    run_the_rest()
