"""Calls every kernel once on a tiny line, so that none is left to compile during a search."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from random import Random

import numpy as np

from mmal_desktop.model.line import Line, Task
from mmal_desktop.model.relief import relief_of
from mmal_desktop.model.settings import PaperParameters, Settings
from mmal_desktop.solver.balancing.filling import Attempts
from mmal_desktop.solver.balancing.front_archive import FrontArchive
from mmal_desktop.solver.balancing.jobs import Run, RunJob, Workspace
from mmal_desktop.solver.balancing.kernels import breeding
from mmal_desktop.solver.balancing.kernels.context import Schedule
from mmal_desktop.solver.balancing.kernels.solution import new_solution
from mmal_desktop.solver.balancing.rules import pack_rules
from mmal_desktop.solver.balancing.tuning import Tuning
from mmal_desktop.solver.kernels.archive import merge
from mmal_desktop.solver.kernels.cost import Weights
from mmal_desktop.solver.kernels.random_numbers import stream
from mmal_desktop.solver.packing import Packing
from mmal_desktop.solver.published.search import PublishedSearch
from mmal_desktop.solver.stop import Stop

_TASKS = Task("1", "", (3.0, 1.0)), Task("2", "", (1.0, 2.0), ("1",)), Task("3", "", (2.0, 2.0))
_LINE = Line("", ("A", "B"), _TASKS, (2, 1)).with_station_count(2)
"""With two models, so that the slow import for the steadiest launch order is done now too."""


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


def _set_up(line: Line) -> tuple[Workspace, FrontArchive, Run]:
    packing = Packing(line)
    rules = pack_rules(packing, None)
    solution = new_solution(packing.problem, np.zeros(len(_TASKS), np.uint16), packing.steadiest)
    schedule = Schedule(Weights(1.0, 1.0, 1.0, 0.0), 0, (0, 1), Tuning.shares, 0.0, 0.0, 0.0, 0)
    return Workspace(packing.problem, rules, Stop()), FrontArchive(packing, rules), Run(solution, schedule, 1)


@_uncollected()
def run_local_search() -> None:
    space, archive, run = _set_up(_LINE)
    RunJob(run, Tuning.window, run.solution.assignment[None], archive.for_job(), stream(0)).run(space)


@_uncollected()
def run_the_rest() -> None:
    varied = Packing(replace(_LINE, goal="relief", variation=0.1))
    plans = varied.unpack(np.zeros((1, 3)), np.zeros((1, len(_TASKS)), np.uint16), varied.steadiest[None])
    relief_of(varied.line, plans.assignments, plans.sequences)  # For its slow import.
    published = PublishedSearch(_LINE, Settings("mnsea", paper=PaperParameters(2)), Stop())
    published.evolve()
    published.front()
    space, archive, run = _set_up(replace(_LINE, demand=(1, 0)))
    problem, balance, sequence, rng = space.problem, run.solution.assignment, run.solution.sequence, stream(0)
    space.draw(balance, sequence, rng)
    breeding.breed_balance(problem, balance.copy(), balance.copy(), balance, space.operators, rng)
    breeding.breed_sequence(problem, sequence.copy(), sequence.copy(), sequence, space.operators, rng)
    Attempts(problem, space.rules, 0, Tuning.filling).next_job(archive.for_job()).run(space)
    merge(*archive.for_job())


@_uncollected()
def run_crews() -> None:
    from mmal_desktop.solver.crews.filling import Size, ends_of
    from mmal_desktop.solver.crews.packing import CrewPacking
    from mmal_desktop.solver.crews.search import CrewSearch
    from mmal_desktop.solver.crews.tuning import BeamTuning, CrewTuning

    line = replace(_LINE, workers_per_station=2, goal="relief")
    search = CrewSearch(line, Settings(threads=1), Stop(), tuning=CrewTuning(job_effort=1))
    search.front()
    packing = CrewPacking(line)
    ends_of(packing)[0].attempt(Size(9, 1), packing.steadiest, 1, BeamTuning(), Random(0), Stop().flag, is_whole=False)


if __name__ == "__main__":
    run_the_rest()
