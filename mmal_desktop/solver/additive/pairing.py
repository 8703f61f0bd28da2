"""Tries the front's balances with each other's launch orders.

A run finds a balance with one launch order, and has no time for the rest. The front has hundreds that suit the line.
"""

from dataclasses import dataclass
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.problem.goals import USAGE
from mmal_desktop.solver.additive.jobs import Workspace
from mmal_desktop.solver.additive.kernels.solution import EVALUATIONS, new_solution, record_pairs
from mmal_desktop.solver.engine.front_archive import FrontArchive, keys
from mmal_desktop.solver.kernels.archive import Archives

_MOST_ORDERS = 250
"""In one job. A larger front gives a sample, so that the job has time for many balances."""


@dataclass
class PairingJob:
    assignments: Ints
    """It ends when its effort is spent, so those that matter most come first."""
    sequences: Ints
    usages: Floats
    effort: int
    archives: Archives
    evaluations: int = 0

    def run(self, space: Workspace) -> None:
        scratch = new_solution(space.problem, self.assignments[0], self.sequences[0])
        plans = self.assignments, self.sequences, self.usages
        record_pairs(space.problem, space.rules, scratch, *plans, self.effort, self.archives)
        self.evaluations = int(scratch.tally[EVALUATIONS])


class Pairing:
    def __init__(self, archive: FrontArchive, random: Random) -> None:
        self._archive, self._random = archive, random
        self._seen: set[bytes] = set()
        """The front's balances at the last job."""

    def next_job(self, effort: int) -> PairingJob:
        """Balances that have joined the front since the last job come first."""
        plans, usages = self._archive.plans, keys(self._archive.plans)[USAGE]
        rows = self._random.sample(range(len(usages)), len(usages))
        balances = {plans.assignments[row].tobytes(): row for row in rows}
        first = [balances[key] for key in sorted(balances, key=self._seen.__contains__)]
        orders = np.array([*{plans.sequences[row].tobytes(): row for row in rows}.values()][:_MOST_ORDERS])
        orders = orders[np.argsort(usages[orders], kind="stable")]  # One plan then beats many in a row.
        self._seen = set(balances)
        chosen = plans.assignments[first], plans.sequences[orders], usages[orders]
        return PairingJob(*chosen, effort, self._archive.for_job())
