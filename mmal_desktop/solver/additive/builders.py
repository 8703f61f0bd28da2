"""Builds whole balances station by station, and learns from each beam what the tasks cost.

Local search seldom leaves a tight line's first arrangement of its long tasks. A beam starts afresh each time.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.additive.jobs import Run, Workspace
from mmal_desktop.solver.additive.kernels.building import BUILT, EVALUATIONS, Aim, Building, build, new_building
from mmal_desktop.solver.additive.kernels.full_loads import Course
from mmal_desktop.solver.additive.kernels.prices import new_pool, settle_prices
from mmal_desktop.solver.additive.tuning import BuildingTuning
from mmal_desktop.solver.kernels.archive import Archives
from mmal_desktop.solver.kernels.cost import Weights
from mmal_desktop.solver.kernels.problem import Problem

_CODE_BITS = 40
"""A path's code is a sum of up to thousands, which must fit a word."""


class Builder:
    """Has its own prices, for its own weight of the goal, and one beam at a time."""

    def __init__(self, problem: Problem, tuning: BuildingTuning, goal_weight: float, random: Random) -> None:
        self._problem, self._tuning, self._goal_weight, self._random = problem, tuning, goal_weight, random
        self._pool = new_pool(problem, tuning.pool, problem.work * tuning.first_price.draw(random))
        self._codes = np.array([random.getrandbits(_CODE_BITS) for _ in problem.work], dtype=np.int64)
        self._beams = 0
        self._beam: Building | None = None
        self.run: Run | None = None
        """The local search that waits for the beam's balance."""
        self.promise = 1.0
        """It is 1 when the builder has just added to the front, and fades with each of its jobs."""

    def draw_direction(self) -> Floats:
        """A weighting of the scaled objectives. It stays close to the last, so that the prices still hold."""
        tuning, random, goal = self._tuning, self._random, self._goal_weight
        return np.array([1.0, goal * tuning.goal_spread.draw(random), goal * tuning.usage_weight.draw(random)])

    def begin(self, run: Run) -> None:
        """For the run's launch order and weights. Its balance says which tasks to try first."""
        problem, tuning, random, mean = self._problem, self._tuning, self._random, self._problem.mean_load
        direction, weights = -1 if self._beams % 2 else 1, run.schedule.weights
        ahead, behind = (problem.predecessor_start, problem.predecessors), (problem.successor_start, problem.successors)
        course = Course(
            direction,
            np.argsort(run.solution.assignment, kind="stable")[::direction].astype(np.uint32),
            *(ahead if direction > 0 else behind),
            light=mean * tuning.light.draw(random),
            least=mean * tuning.least_load,
            most=mean * (1 + tuning.overload.draw(random)),
            loads=int(tuning.loads.draw(random)),
        )
        width = min(int(tuning.first_width + self._beams * tuning.widening.draw(random)), tuning.widest)
        scaled = Weights(weights.deviation / run.work_price, weights.goal / run.work_price, 0.0)
        aim = Aim(run.solution.sequence, scaled, width, tuning.backlog_price, mean * tuning.worth_keeping)
        self._beam, self.run = new_building(problem, course, aim, self._pool, self._codes), run
        self._beams += 1

    def go_on(self, space: Workspace, effort: int) -> tuple[int, Ints | None]:
        """The evaluations, and the balance if the beam has reached the line's other end."""
        problem, beam, stations = self._problem, self._beam, len(self._problem.spans)
        assert beam is not None
        state = beam.paths.state
        if state[BUILT] == 0:
            effort -= settle_prices(problem, self._pool, beam.aim.sequence, beam.aim.weights, self._tuning.pricing)
        state[EVALUATIONS] = 0
        build(problem, space.rules, beam, max(1, effort), space.stop)
        if state[BUILT] < stations:
            return int(state[EVALUATIONS]), None
        balance = beam.paths.assignments[stations & 1, 0]
        # Tasks that were out of even the last station's reach go there too.
        balance[balance >= stations] = stations - 1 if beam.course.direction > 0 else 0
        return int(state[EVALUATIONS]), balance


@dataclass
class BuildJob:
    """The next stations of a builder's beam."""

    of: Builder
    effort: int
    archives: Archives
    rng: Stream
    evaluations: int = 0
    built: Run | None = None
    """With the finished balance, unless that breaks a rule beyond mending."""

    def run(self, space: Workspace) -> None:
        self.evaluations, balance = self.of.go_on(space, self.effort)
        if balance is not None:
            run, self.of.run = self.of.run, None
            if run and (not space.rules.binding or space.mend(balance, self.rng)):
                run.solution.assignment[:], self.built = balance, run


class Builders:
    """Gives each builder jobs for as long as its balances add to the front."""

    def __init__(self, problem: Problem, tuning: BuildingTuning, random: Random) -> None:
        self._tuning, self._random = tuning, random
        self._all = [Builder(problem, tuning, weight, random) for weight in tuning.goal_weights]
        self._idle = deque(self._all)
        self._share = tuning.share * min(1, tuning.tasks_a_station * len(problem.spans) / len(problem.work)) ** 2
        self.built: deque[Run] = deque()
        """Runs that have got their balance."""

    def next_builder(self, new_run: Callable[[Floats], Run]) -> Builder | None:
        """If the next job is to be a builder's. `new_run` gives a run for a weighting."""
        tuning = self._tuning
        self._idle.rotate()
        if not self._idle or self._random.random() >= self._share * max(self._idle[0].promise, tuning.least_promise):
            return None
        builder = self._idle.popleft()
        builder.promise *= 1 - tuning.fading_rate
        if builder.run is None:
            run = new_run(builder.draw_direction())
            run.builder = self._all.index(builder)
            builder.begin(run)
        return builder

    def take_back(self, job: BuildJob) -> None:
        self._idle.append(job.of)
        if job.built:
            self.built.append(job.built)

    def credit(self, run: Run) -> None:
        """For a run that has added to the front."""
        if run.builder is not None:
            self._all[run.builder].promise = 1.0
