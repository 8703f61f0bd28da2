"""The work that the default search hands to its threads."""

import random
import threading
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels import breeding
from mmal_desktop.solver.kernels.chance import Stream
from mmal_desktop.solver.kernels.grafting import graft, graft_space
from mmal_desktop.solver.kernels.operators import operator_space
from mmal_desktop.solver.kernels.repair import repair, repair_space
from mmal_desktop.solver.kernels.walk import Course, pair, walk, walk_space
from mmal_desktop.solver.kernels.walker import EVALUATIONS, Aim, Finds, Walker, new_walker
from mmal_desktop.solver.problem import Problem, Rules
from mmal_desktop.solver.stop import Stop

_REPAIR_EFFORT = 2_000_000


def log_uniform(chance: random.Random, low: float, high: float) -> float:
    return float(low * (high / low) ** chance.random())


class Bench(threading.local):
    """Each thread gets its own scratch arrays. Nothing in them carries over from one job to the next."""

    def __init__(self, problem: Problem, rules: Rules, stop: Stop) -> None:
        self.problem, self.rules, self.stop = problem, rules, stop.flag
        self.walking, self.operators = walk_space(problem), operator_space(problem)
        self._grafting = graft_space(problem)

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
        return repair(self.problem, self.rules, assignment, _REPAIR_EFFORT, repair_space(self.rules), rng, self.stop)

    def graft(self, walker: Walker, aim: Aim, donors: Ints, finds: Finds) -> None:
        graft(self.problem, self.rules, walker, aim, donors, self._grafting, finds, self.stop)

    def record(self, assignments: Ints, sequences: Ints, finds: Finds) -> int:
        """Offer these balances with these launch orders to the archives, and return the number of evaluations."""
        walker = new_walker(self.problem, assignments[0], sequences[0])
        pair(self.problem, self.rules, walker, assignments, sequences, finds, self.stop)
        return int(walker.tally[EVALUATIONS])


class Job(Protocol):
    finds: Finds
    evaluations: int

    def run(self, bench: Bench) -> None: ...


@dataclass
class Walk:
    """A cooling run of local search from one plan. It takes `life` jobs, so that all jobs are about as long."""

    walker: Walker
    aim: Aim
    course: Course
    life: int
    age: int = 0
    cell: int | None = None
    """The place on level 1 that the result competes for."""
    afresh: bool = False
    """Whether to start from a random plan."""
    balance_mate: Ints | None = None
    sequence_mate: Ints | None = None

    @property
    def cost_weights(self) -> Floats:
        return np.array(self.aim[:4])


@dataclass
class Stretch:
    """One job's part of a walk. The walk's last plan takes grafts from `donors`, and is tried with the partners."""

    walk: Walk
    guides: Ints
    donors: Ints
    partner_balances: Ints
    partner_sequences: Ints
    finds: Finds
    rng: Stream
    evaluations: int = 0

    def run(self, bench: Bench) -> None:
        own, walker = self.walk, self.walk.walker
        if own.age == 0:
            self._breed(bench)
        course = own.course._replace(first_heat=1 - own.age / own.life, last_heat=1 - (own.age + 1) / own.life)
        walker.tally[EVALUATIONS] = 0
        walk(
            bench.problem,
            bench.rules,
            walker,
            own.aim,
            course,
            self.guides,
            bench.walking,
            self.finds,
            self.rng,
            bench.stop,
        )
        if len(self.donors) and own.age + 1 == own.life:
            bench.graft(walker, own.aim, self.donors, self.finds)
        self.evaluations = int(walker.tally[EVALUATIONS])
        if len(self.partner_sequences) and own.age + 1 == own.life:
            self.evaluations += bench.record(walker.assignment[None], self.partner_sequences, self.finds)
            self.evaluations += bench.record(self.partner_balances, walker.sequence[None], self.finds)

    def _breed(self, bench: Bench) -> None:
        own, problem, space = self.walk, bench.problem, bench.operators
        assignment, sequence = own.walker.assignment, own.walker.sequence
        child = assignment.copy()
        if own.afresh:
            bench.draw(child, sequence, self.rng)
        if own.balance_mate is not None:
            breeding.breed_balance(problem, assignment, own.balance_mate, child, space, self.rng)
        if own.sequence_mate is not None:
            breeding.breed_sequence(problem, sequence.copy(), own.sequence_mate, sequence, space, self.rng)
        if not bench.rules.binding or bench.mend(child, self.rng):
            assignment[:] = child
