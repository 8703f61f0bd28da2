"""Which one training would gain most: the likeliest few are each given a short search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmal_desktop.analysis.training import Training, likely_trainings, with_training
from mmal_desktop.common.words import counted
from mmal_desktop.line.edits import with_lengths_in_takts
from mmal_desktop.line.layouts import laid_out_like
from mmal_desktop.line.line import Line
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.goals import DEVIATION, GOAL
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.fastest import fastest_plan
from mmal_desktop.staffing.laying_out import solve_line
from mmal_desktop.staffing.seeking import at_takt
from mmal_desktop.wording.people import training_text

TRIED, TOLD = 8, 3
_ROUNDS = 3
"""The line without any training gets the time of so many trials, so that luck is not taken for a gain."""
_SECONDS, _SECONDS_A_TASK = 0.25, 0.002
"""Of one search."""
_AIM = 0.97
"""Each search is for this share of the heaviest load so far, so that only the heavy loads count."""
_EXAMINED = 15
"""Of a front's plans: the best in the goal, and as many of the most even."""
_LEAST_GAIN = 0.01
"""Short searches differ by as much."""


@dataclass(frozen=True)
class Gains:
    line: Line
    searched: int
    searches: int = _ROUNDS + TRIED + 1
    tried: int = 0
    load: float = 0.0
    """The heaviest on an average unit, in the best plan without any training."""
    gains: tuple[tuple[Training, float], ...] = ()
    """Each with the heaviest load that it allows, the best first."""

    @property
    def is_done(self) -> bool:
        """Until then it has no gains."""
        return self.searched == self.searches

    @property
    def sentences(self) -> list[str]:
        if not self.tried:
            return ["Everyone who is here can do everything at the standard pace, so no training would gain."]
        tried = counted(self.tried, "likeliest training")
        if not self.gains:
            return [f"None of the {tried} would raise the output by {_LEAST_GAIN:.0%}."]
        basis = f"These are estimates for the {tried}, with tasks moved freely."
        return [*(training_text(self.line, own, self.load, load) for own, load in self.gains[:TOLD]), basis]


def training_gains(line: Line, settings: Settings, stop: Stop, known: Sequence[Plan] = ()) -> Iterator[Gains]:
    """For the people who are here. The settings give the seed, the threads, and any generations for each search."""
    line = line.plant
    seconds = None if settings.generations else _SECONDS + _SECONDS_A_TASK * len(line.tasks)
    brief = Settings(seed=settings.seed, time_limit=seconds, generations=settings.generations, threads=settings.threads)
    # Mean loads are what counts, and they are quickest to search at standard times.
    steady = tuple(task.without("deviation") for task in line.tasks)
    plain = replace(with_lengths_in_takts(line, line.launch_interval), tasks=steady, goal="utility", variation=0.0)
    steps = Gains.searches

    def lightest(version: Line, takt: float, start: Sequence[Plan], turn: int) -> Plan:
        paced = at_takt(version, takt or version.launch_interval)
        paced = laid_out_like(paced, start[0].line)
        front = solve_line(paced, replace(brief, seed=(brief.seed + turn) % 2**63), start, stop)
        rows = np.argsort(front.objectives[:, [GOAL, DEVIATION]], axis=0)[:_EXAMINED]
        carried = (rescored(plan, front.instance) for plan in start)
        return min((*(own for own in carried if not plan_breaks(own)), *front.take(np.unique(rows))), key=_load)

    yield Gains(line, 0)
    best = fastest_plan(plain, replace(brief, time_limit=seconds and _ROUNDS * seconds), known, stop)
    takt = _AIM * _load(best)
    trials: dict[Training, Plan] = {}
    for turn, training in enumerate(likely_trainings(best, TRIED), _ROUNDS):
        if stop.is_set():
            return
        yield Gains(line, turn)
        trials[training] = lightest(with_training(plain, training), takt, [best], turn)
    load = _load(lightest(plain, takt, [best, *trials.values()], steps))
    gains = ((own, _load(plan)) for own, plan in trials.items() if _load(plan) < load * (1 - _LEAST_GAIN))
    if not stop.is_set():
        yield Gains(line, steps, steps, len(trials), load, tuple(sorted(gains, key=lambda gain: gain[1])))


def _load(plan: Plan) -> float:
    return float((plan.mean_loads / [worker.copies for worker in plan.workers]).max())
