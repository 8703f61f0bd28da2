"""The default algorithm where a worker's time is a sum: MNSEA's two levels, with local search on both."""

import itertools
from collections.abc import Iterable

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.bounds import is_hopeless
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import keep_arcs
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.additive.builders import BuildJob
from mmal_desktop.solver.additive.filling_jobs import Attempts, FillingJob, Packer
from mmal_desktop.solver.additive.hardest_rules import no_plan_error
from mmal_desktop.solver.additive.jobs import Job, RunJob, Workspace
from mmal_desktop.solver.additive.kernels.repair import repair, repair_space
from mmal_desktop.solver.additive.levels import Levels
from mmal_desktop.solver.additive.tuning import FOR_VARYING_TIMES, Tuning
from mmal_desktop.solver.engine.dealing import deal
from mmal_desktop.solver.engine.driver import Driver
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import keys
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.engine.stop import Stop

_REPAIR_ROUNDS, _REPAIR_EFFORT = 20, 50_000_000
"""With no time limit, the search for a first plan within the rules gives up after about a second."""
_STARTS_AT_ONCE = 250


class AdditiveSearch(Driver[Encoding, Job]):
    reproducible_depth = 16

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        stop: Stop,
        start: Iterable[Plan] = (),
        tuning: Tuning | None = None,
    ) -> None:
        encoding = Encoding(instance)
        self._problem, rules = encoding.problem, pack_rules(encoding, settings.max_moves)
        tuning = tuning or (FOR_VARYING_TIMES if self._problem.varies else Tuning())
        super().__init__(encoding, rules, settings, stop, tuning.job_effort)
        self._filling_share, self._rng = tuning.filling_share, stream(settings.seed)
        self._begin(list(start), patient=settings.time_limit is not None)

        self._levels = Levels(self._problem, rules, self._archive, self._curve, settings.seed, tuning)
        fills = instance.is_single_model and instance.work_per_unit and settings.max_moves is None
        fills = fills and not is_hopeless(instance) and not self._problem.varies  # Full loads leave no room to spare.
        self._attempts = Attempts(self._problem, rules, settings.seed, tuning.filling) if fills else None
        self._space = Workspace(self._problem, rules, stop)

    def _begin(self, start: list[Plan], patient: bool) -> None:
        """Record today's line and the plans to start from, or else a random balance. A stop loses none of them."""
        encoding, space, today = self._encoding, Workspace(self._problem, self._rules, Stop()), self._today
        for _, same_line in itertools.groupby([today, *start] if today else start, key=lambda plan: id(plan.instance)):
            plans = list(same_line)
            for first in range(0, len(plans), _STARTS_AT_ONCE):
                self._start_from(space, plans[first : first + _STARTS_AT_ONCE], today)
        if keys(self._archive.plans).size:
            balance = self._archive.plans.assignments[keys(self._archive.plans)[GOAL].argmin()].copy()
        else:
            balance = self._first_balance(space, today, patient)
        self._record(space, balance[None], encoding.steadiest[None])

    def _start_from(self, space: Workspace, plans: list[Plan], today: Plan | None) -> None:
        """The plans are for one version of the line."""
        encoding, instance = self._encoding, plans[0].instance
        assignments, sequences = encoding.pack(plans)
        are_sound = encoding.instance is instance and not self._rules.binding
        are_sound &= bool(keep_arcs(instance.order_arcs, np.array([plan.assignment for plan in plans])).all())
        mended = [are_sound or space.mend(assignment, self._rng) for assignment in assignments]
        self._record(space, assignments[mended], sequences[mended])
        if self._problem.varies and instance.essence == encoding.instance.essence:
            unchanged = (encoding.unpacked(assignments, sequences)[0] == [plan.assignment for plan in plans]).all(
                axis=1
            )
            rows = np.flatnonzero(unchanged & mended & [p is today or p.known_relief is not None for p in plans])
            if len(rows):
                self._true.start_with([plans[row] for row in rows], assignments[rows], sequences[rows])

    def _first_balance(self, space: Workspace, today: Plan | None, patient: bool) -> Ints:
        problem, repairing = self._problem, repair_space(self._rules)
        balance = np.zeros(len(problem.work), dtype=np.uint16)
        packer = Packer(self._encoding, self._rules) if self._encoding.instance.has_limits else None
        for attempt in itertools.count() if patient else range(_REPAIR_ROUNDS):
            if today and attempt % 2 == 0:
                balance = self._encoding.pack([today])[0][0]
            else:
                space.draw(balance, np.zeros(problem.units, dtype=np.uint16), self._rng)
            # The first try is short and deaf to a stop, so that a run that is stopped at once still has a plan.
            if attempt == 0 and space.mend(balance, self._rng):
                return balance
            # Dealing from the line's start comes last: it finds room for long chains, but leaves the loads uneven.
            for wanted in (balance, None, np.zeros_like(balance)) if len(self._rules.apart) and attempt < 2 else ():
                if space.mend(dealt := deal(problem, self._rules, wanted), self._rng):
                    return dealt
            if repair(problem, self._rules, balance, _REPAIR_EFFORT, repairing, self._rng, self._stop.flag):
                return balance
            # Tight limits are a packing problem, at which filling is far better than mending.
            packed = packer.attempt(self._stop) if packer else None
            if packed is not None and space.mend(packed, self._rng):
                return packed
            if self._stop.is_set():
                break
        raise no_plan_error(self._encoding, self._rules, repairing)

    def _record(self, space: Workspace, assignments: Ints, sequences: Ints) -> None:
        if len(assignments):
            archives = self._archive.for_job()
            space.record(assignments, sequences, archives)
            self._evaluations += len(assignments)
            self._archive.absorb(archives)

    def _next_job(self) -> Job:
        # The remainder falls below the share for just that share of the jobs, evenly spread from the first on.
        if self._attempts and self._overflows() and (self._jobs - 1) * self._filling_share % 1 < self._filling_share:
            return self._attempts.next_job(self._archive.for_job())
        return self._levels.next_job()

    def _run(self, job: Job, stop: Stop) -> None:
        job.run(self._space)

    def _learn_from(self, job: Job) -> None:
        if isinstance(job, RunJob | BuildJob):
            self._levels.take_back(job)
        elif isinstance(job, FillingJob) and self._attempts:
            self._attempts.take_back(job.attempt)
