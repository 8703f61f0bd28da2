"""Calls every kernel once on a tiny line, so that none is left to compile during a search.

The searches that few lines need are imported only by their own calls.
"""

import gc
import os
import sys
import threading
from collections.abc import Iterable
from dataclasses import replace
from random import Random

import numpy as np

from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.goals import RELIEF
from mmal_desktop.problem.instance import Cycle, Instance
from mmal_desktop.problem.settings import PaperParameters, Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.solver.additive.builders import Builder
from mmal_desktop.solver.additive.filling_jobs import Attempts
from mmal_desktop.solver.additive.jobs import Run, RunJob, Workspace
from mmal_desktop.solver.additive.kernels import breeding
from mmal_desktop.solver.additive.kernels.context import Context, Schedule
from mmal_desktop.solver.additive.kernels.local_search import shifts_address
from mmal_desktop.solver.additive.kernels.solution import new_solution
from mmal_desktop.solver.additive.pairing import PairingJob
from mmal_desktop.solver.additive.tuning import Tuning
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import FrontArchive
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.archive import merge
from mmal_desktop.solver.kernels.cost import Weights
from mmal_desktop.timing.relief import relief_of

_TASKS = Task("1"), Task("2", predecessors=("1",)), Task("3")
_TINY = Instance(
    tasks=_TASKS,
    stations=(Station(1), Station(2)),
    models=("A", "B"),
    cycle=Cycle((2, 1), 0.0),
    times=np.array([[3.0, 1.0], [1.0, 2.0], [2.0, 2.0]]),
    launch_interval=3.0,
    station_spans=np.array([4.5, 4.5]),
)


def _set_up(instance: Instance = _TINY) -> tuple[Workspace, FrontArchive, Run]:
    encoding = Encoding(instance)
    rules, sequence = pack_rules(encoding, None), np.zeros(encoding.problem.units, np.uint16)
    solution = new_solution(encoding.problem, np.zeros(len(_TASKS), np.uint16), sequence)
    schedule = Schedule(Weights(1.0, 1.0, 1.0), 0, (0, 1), Tuning.shares, 0.0, 0.0, 0.0, 0)
    return Workspace(encoding.problem, rules, Stop()), FrontArchive(encoding, rules), Run(solution, schedule, 1)


def _fronts() -> None:
    """Also makes the slow imports, for the steadiest launch order and for relief."""
    merge(*_set_up()[1].for_job())
    varied = Encoding(replace(_TINY, goal=RELIEF, variation=0.1))
    plans = varied.unpack(np.zeros((1, 3)), np.zeros((1, len(_TASKS)), np.uint16), varied.steadiest[None])
    relief_of(varied.instance, plans.assignments, plans.sequences)


def local_search() -> None:
    space, archive, run = _set_up()
    space.shifts = 0  # A job with no effort takes no step.
    RunJob(run, Tuning.window, run.solution.assignment[None], archive.for_job(), stream(0)).run(space)


def starting_plans() -> None:
    space, archive, run = _set_up()
    problem, balance, sequence, rng = space.problem, run.solution.assignment, run.solution.sequence, stream(0)
    space.draw(balance, sequence, rng)
    space.mend(balance, rng)
    space.record(balance[None], sequence[None], archive.for_job())
    PairingJob(balance[None], sequence[None], np.zeros(1), 1, archive.for_job()).run(space)
    breeding.breed_balance(problem, balance.copy(), balance.copy(), balance, space.operators, rng)
    breeding.breed_sequence(problem, sequence.copy(), sequence.copy(), sequence, space.operators, rng)
    context = Context(problem, space.rules, run.solution, run.schedule, archive.for_job(), rng, space.stop)
    shifts_address(context, space.search)
    builder = Builder(problem, Tuning.building, 1.0, Random(0))
    builder.begin(run)
    builder.go_on(space, 1)
    _fronts()


def filling() -> None:
    space, archive, _ = _set_up(_TINY.launching((1, 0)))
    Attempts(space.problem, space.rules, 0, Tuning.filling).next_job(archive.for_job()).attempt.go_on(1)


def published() -> None:
    from mmal_desktop.solver.published.search import PublishedSearch

    search = PublishedSearch(_TINY, Settings("mnsea", paper=PaperParameters(2)), Stop())
    search.evolve()
    search.front()


def crew_annealing() -> None:
    from mmal_desktop.solver.scheduled.search import ScheduledSearch
    from mmal_desktop.solver.scheduled.tuning import CrewTuning

    instance = replace(_TINY, workers_per_station=2, goal=RELIEF)
    ScheduledSearch(instance, Settings(threads=1), Stop(), tuning=CrewTuning(job_effort=1)).front()


def crew_filling() -> None:
    from mmal_desktop.solver.scheduled.encoding import CrewEncoding
    from mmal_desktop.solver.scheduled.filling import Size, ends_of
    from mmal_desktop.solver.scheduled.tuning import BeamTuning

    encoding = CrewEncoding(replace(_TINY, workers_per_station=2, goal=RELIEF))
    ends_of(encoding)[0].attempt(
        Size(9, 1), encoding.steadiest, 1, BeamTuning(), Random(0), Stop().flag, is_whole=False
    )
    score(replace(encoding.instance, variation=0.1), (0, 0, 1), (0, 1, 0)).running  # noqa: B018
    _fronts()


def orders() -> None:
    from mmal_desktop.orders.loaded import LoadedLine
    from mmal_desktop.solver.orders import chain, encoding, mixing

    day = OrderList(orders=(Order("1"), Order("2")))
    packed = encoding.Encoding(day, None)
    climber = chain.Chain(packed, ["overflow"], day.sequence, (0, 0), np.zeros(2, dtype=bool), stream(0))
    climber.climb(chain.plain_aim(packed, [], 0.0, 1), mixing.kinds_of_move([], is_careful=False), 0, Stop())
    LoadedLine(_TINY, score(_TINY, (0, 0, 1), (0, 1, 0)).workers, day.sequence, {}).timed(day.sequence)


def questions() -> None:
    from mmal_desktop.solver.asking.choosing import next_question
    from mmal_desktop.solver.asking.knowledge import Known
    from mmal_desktop.solver.asking.tuning import AskingTuning

    known, tuning = Known((0, 1, 2), (0, 1, 0), (0, 0, 0)), AskingTuning(effort=1)
    next_question(score(_TINY, (0, 0, 1), (0, 1, 0)), known, Settings(threads=1), Stop(), tuning=tuning)


def teams() -> None:
    from mmal_desktop.solver.teams.attempts import TeamAttempts
    from mmal_desktop.solver.teams.tuning import TeamTuning

    encoding = Encoding(replace(_TINY, people=("a", "b"), slowness=np.ones((2, len(_TASKS)))))
    attempts = TeamAttempts(encoding, pack_rules(encoding, None), 0, TeamTuning(), 1)
    attempts.run(attempts.next_job(), Stop())


def run(names: Iterable[str]) -> None:
    """The functions above that have these names."""
    for name in names:
        globals()[name]()


def _end_with_parent(pipe: int) -> None:
    """The pipe from the process that waits for this one closes when that ends, even if it is killed."""
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    gc.disable()
    # On Windows, loading some libraries looks at standard input, and would wait for a read of it to end.
    parent_pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=[parent_pipe], daemon=True).start()
    run(sys.argv[1:])
    os._exit(0)  # Another process waits for this one, and freeing all that the compiler made takes a second.
