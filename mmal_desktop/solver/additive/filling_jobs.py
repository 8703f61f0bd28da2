"""Attempts to fill a line's stations from either end, with ever wider beams: a one-model line with no utility work, and
any line within tight limits."""

import itertools
import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.problem.scarcity import scarcity_words
from mmal_desktop.solver.additive.filling.attempts import Attempt, Priorities, widening
from mmal_desktop.solver.additive.filling.ends import End, both_ends
from mmal_desktop.solver.additive.filling.tuning import FillingTuning
from mmal_desktop.solver.additive.jobs import Workspace
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.kernels.archive import Archives
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.scarcity import FULL

_BEAMS_A_TURN = 2
"""One from each end."""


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


class Packer:
    """Fills the stations within the rules and the limits alone, whatever the times."""

    def __init__(self, encoding: Encoding, rules: Rules) -> None:
        self._instance, self._tuning, self._places = (
            encoding.instance,
            FillingTuning(),
            range(len(encoding.problem.spans)),
        )
        shares = rules.scarcity.amounts[: rules.scarcity.limits]
        self._weights = shares.T.copy()
        # The tightest limit stands in for the time.
        sizes = max(shares, key=np.sum) if len(shares) else np.zeros(len(encoding.problem.work))
        room = np.full(len(self._places), FULL)
        self._problem = encoding.problem._replace(
            times=sizes[None], work=sizes, counts=np.ones(1, np.int64), units=1, takt=FULL, spans=room
        )
        self._rules = rules

    @cached_property
    def _beams(self) -> Iterator[tuple[End, Priorities, int]]:
        return widening(both_ends(self._problem, self._rules), random.Random(0), self._tuning)

    def attempt(self, stop: Stop) -> Ints | None:
        """The next few beams, each wider than the last. Raises InputError if one shows that there is no plan."""
        for beam in itertools.islice(self._beams, _BEAMS_A_TURN):
            attempt = Attempt(*beam, self._places, self._weights)
            while attempt.running and not stop.is_set():
                attempt.go_on(self._tuning.steps_a_job)
            if attempt.has_found or stop.is_set():
                return attempt.assignment if attempt.has_found else None
            if attempt.has_refuted:
                has_rules = any(task.has_rules for task in self._instance.tasks)
                rules = ["the precedences", "the other rules"] if has_rules else ["the precedences"]
                kept, stations = (
                    listed([*scarcity_words(self._instance), *rules]),
                    counted(len(self._places), "station"),
                )
                raise InputError(f"No plan on {stations} can keep {kept}. Add a station, or raise a limit.")
        return None
