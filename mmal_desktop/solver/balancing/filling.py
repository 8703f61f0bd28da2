"""Attempts to fill a one-model line's stations with no utility work: from either end, with ever wider beams."""

import random
from collections import deque
from dataclasses import dataclass

import numpy as np

from mmal_desktop.solver.balancing.jobs import Workspace
from mmal_desktop.solver.balancing.kernels.solution import Archives
from mmal_desktop.solver.kernels.random_numbers import stream
from mmal_desktop.solver.problem import Problem, Rules
from mmal_desktop.solver.staffing.attempts import Attempt, widening
from mmal_desktop.solver.staffing.ends import both_ends
from mmal_desktop.solver.staffing.tuning import FillingTuning


@dataclass
class FillingJob:
    """One job's part of an attempt. One that fails still gives its best path, to go on from."""

    attempt: Attempt
    steps: int
    archives: Archives
    evaluations: int = 0

    def run(self, space: Workspace) -> None:
        self.evaluations = self.attempt.go_on(self.steps)
        if (assignment := self.attempt.assignment) is not None and space.mend(assignment, stream(self.evaluations)):
            space.record(assignment[None], np.zeros((1, space.problem.units), dtype=np.uint16), self.archives)


class Attempts:
    def __init__(self, problem: Problem, rules: Rules, seed: int, tuning: FillingTuning) -> None:
        self._beams = widening(both_ends(problem, rules), random.Random(seed), tuning)
        self._places, self._steps = range(len(problem.spans)), tuning.steps_a_job
        self._no_weights = np.zeros((len(problem.work), 0))
        self._waiting: deque[Attempt] = deque()

    def next_job(self, archives: Archives) -> FillingJob:
        if not self._waiting:
            self._waiting.append(Attempt(*next(self._beams), self._places, self._no_weights))
        return FillingJob(self._waiting.popleft(), self._steps, archives)

    def take_back(self, attempt: Attempt) -> None:
        if attempt.running:
            self._waiting.append(attempt)
