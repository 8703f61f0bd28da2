"""The work that the default search hands to its threads."""

import threading
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.additive.kernels import breeding
from mmal_desktop.solver.additive.kernels.context import Context, Schedule
from mmal_desktop.solver.additive.kernels.local_search import local_search, search_space, shifts_address
from mmal_desktop.solver.additive.kernels.repair import repair, repair_space
from mmal_desktop.solver.additive.kernels.solution import EVALUATIONS, Solution, new_solution, record_all
from mmal_desktop.solver.additive.tuning import WindowTuning
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.archive import Archives
from mmal_desktop.solver.kernels.operators import operator_space
from mmal_desktop.solver.kernels.problem import Problem, Rules

_MENDING_EFFORT = 2_000_000
"""Less than a job. A child that takes longer to repair is dropped."""


class Workspace(threading.local):
    """Each thread gets its own scratch arrays. Nothing in them carries over from one job to the next."""

    def __init__(self, problem: Problem, rules: Rules, stop: Stop) -> None:
        self.problem, self.rules, self.stop = problem, rules, stop.flag
        self.search, self.operators = search_space(problem, rules), operator_space(problem)
        self.shifts: int | None = None

    def draw(self, assignment: Ints, sequence: Ints, rng: Stream) -> None:
        """The paper's random plan, cut again so that the loads do not drift away from the mean along the line."""
        problem = self.problem
        breeding.draw_plan(problem, assignment, sequence, self.operators, rng)
        if problem.mean_load > 0:
            order = np.argsort(assignment, kind="stable")
            middles = np.cumsum(problem.work[order]) - problem.work[order] / 2
            assignment[order] = np.maximum.accumulate(middles / problem.mean_load).clip(0, len(problem.spans) - 1)

    def mend(self, assignment: Ints, rng: Stream) -> bool:
        """Try briefly to bring an assignment within the precedences and the rules."""
        return repair(self.problem, self.rules, assignment, _MENDING_EFFORT, repair_space(self.rules), rng, self.stop)

    def record(self, assignments: Ints, sequences: Ints, archives: Archives) -> None:
        scratch = new_solution(self.problem, assignments[0], sequences[0])
        record_all(self.problem, self.rules, scratch, assignments, sequences, archives)


class Job(Protocol):
    archives: Archives
    evaluations: int

    def run(self, space: Workspace) -> None: ...


@dataclass
class Run:
    """Local search that heats one plan and lets it cool. It is cut into jobs, so that all jobs are about as long."""

    solution: Solution
    schedule: Schedule
    jobs: int
    jobs_done: int = 0
    cell: int | None = None
    """The place on level 1 that the result competes for."""
    builder: int | None = None
    """The one whose balance it starts from."""
    work_price: float = 1.0
    """What a little more work costs at a full station, under its weights. A builder counts all costs in that."""
    is_for_curve: bool = False
    restarts: bool = False
    """Whether it starts from a random plan."""
    balance_mate: Ints | None = None
    sequence_mate: Ints | None = None


@dataclass
class RunJob:
    """The next job of a run."""

    of: Run
    tuning: WindowTuning
    guides: Ints
    archives: Archives
    rng: Stream
    evaluations: int = 0

    def run(self, space: Workspace) -> None:
        run, solution = self.of, self.of.solution
        if run.jobs_done == 0:
            self._breed(space)
        schedule = run.schedule._replace(heat=(1 - run.jobs_done / run.jobs, 1 - (run.jobs_done + 1) / run.jobs))
        solution.tally[EVALUATIONS] = 0
        context = Context(space.problem, space.rules, solution, schedule, self.archives, self.rng, space.stop)
        if space.shifts is None:
            space.shifts = shifts_address(context, space.search)
        local_search(context, self.tuning, self.guides, space.search, space.shifts)
        self.evaluations = int(solution.tally[EVALUATIONS])

    def _breed(self, space: Workspace) -> None:
        run, problem, operators = self.of, space.problem, space.operators
        assignment, sequence = run.solution.assignment, run.solution.sequence
        child = assignment.copy()
        if run.restarts:
            space.draw(child, sequence, self.rng)
        if run.balance_mate is not None:
            breeding.breed_balance(problem, assignment, run.balance_mate, child, operators, self.rng)
        if run.sequence_mate is not None:
            breeding.breed_sequence(problem, sequence.copy(), run.sequence_mate, sequence, operators, self.rng)
        if not space.rules.binding or space.mend(child, self.rng):
            assignment[:] = child
