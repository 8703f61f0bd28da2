"""The default algorithm, `mnsea-ls`: MNSEA's two levels, with local search on both."""

import itertools
from collections.abc import Collection, Iterable

import numpy as np

from mmal_desktop.analysis.today import todays_plan
from mmal_desktop.model.arrays import Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import UTILITY, Front, Plan
from mmal_desktop.model.settings import Settings
from mmal_desktop.solver.elite import Elite, keys
from mmal_desktop.solver.jobs import Bench, Job, Stretch
from mmal_desktop.solver.kernels.chance import stream
from mmal_desktop.solver.kernels.repair import repair, repair_space
from mmal_desktop.solver.levels import Levels
from mmal_desktop.solver.packing import Packing
from mmal_desktop.solver.parts import Part
from mmal_desktop.solver.pipeline import Pipeline, usable_cores
from mmal_desktop.solver.ruling import no_plan_error, pack_rules, refuse_too_few_moves
from mmal_desktop.solver.single_model import Attempts, Fill, can_fill
from mmal_desktop.solver.stop import Stop

JOBS_A_GENERATION = 8
_REPRODUCIBLE_DEPTH = 16
_REPAIR_ROUNDS, _REPAIR_EFFORT = 20, 50_000_000
_STARTS_AT_ONCE = 250


class DefaultSearch:
    def __init__(
        self,
        line: Line,
        settings: Settings,
        stop: Stop,
        start: Iterable[Plan] = (),
        repeating: bool = False,
        without: Collection[Part] = (),
    ) -> None:
        self._packing = Packing(line, repeating=repeating)
        self._problem, self._rules = self._packing.problem, pack_rules(self._packing, settings.max_moves)
        refuse_too_few_moves(self._packing, self._rules)
        self._stop, self._rng = stop, stream(settings.seed)
        self._elite = Elite(self._packing, self._rules)
        self._evaluations = self._planned = 0
        self._begin(list(start), patient=settings.time_limit is not None)

        self._levels = Levels(self._problem, self._rules, self._elite, settings.seed, without)
        fills = can_fill(self._problem) and settings.max_moves is None and "filling" not in without
        self._attempts = Attempts(self._problem, settings.seed) if fills else None
        threads, bench = settings.threads or usable_cores(), Bench(self._problem, self._rules, stop)
        depth = _REPRODUCIBLE_DEPTH if settings.generations else 3 * threads - 2
        self._pipeline: Pipeline[Job] = Pipeline(self._plan, lambda job: job.run(bench), min(threads, depth), depth)

    def _begin(self, start: list[Plan], patient: bool) -> None:
        """Record today's line and the plans to start from, or else a random balance. A stop loses none of them."""
        packing, bench = self._packing, Bench(self._problem, self._rules, Stop())
        today = todays_plan(packing.line)
        self._elite.baseline = np.array(today.objectives) if today else None
        for _, same_line in itertools.groupby([today, *start] if today else start, key=lambda plan: id(plan.line)):
            plans = list(same_line)
            for first in range(0, len(plans), _STARTS_AT_ONCE):
                assignments, sequences = packing.pack(plans[first : first + _STARTS_AT_ONCE])
                mended = [
                    (packing.line is plans[0].line and not self._rules.binding) or bench.mend(assignment, self._rng)
                    for assignment in assignments
                ]
                self._record(bench, assignments[mended], sequences[mended])
        if keys(self._elite.plans).size:
            balance = self._elite.plans.assignments[keys(self._elite.plans)[UTILITY].argmin()].copy()
        else:
            balance = self._first_balance(bench, today, patient)
        self._record(bench, balance[None], packing.steadiest[None])

    def _first_balance(self, bench: Bench, today: Plan | None, patient: bool) -> Ints:
        problem, space = self._problem, repair_space(self._rules)
        balance = np.zeros(len(problem.work), dtype=np.uint16)
        for attempt in itertools.count() if patient else range(_REPAIR_ROUNDS):
            if today and attempt % 2 == 0:
                balance = self._packing.pack([today])[0][0]
            else:
                bench.draw(balance, np.zeros(problem.units, dtype=np.uint16), self._rng)
            # The first try is short and deaf to a stop, so that a run that is stopped at once still has a plan.
            if attempt == 0 and bench.mend(balance, self._rng):
                return balance
            if repair(problem, self._rules, balance, _REPAIR_EFFORT, space, self._rng, self._stop.flag):
                return balance
            if self._stop.is_set():
                break
        raise no_plan_error(self._packing, self._rules, space.weights)

    def _record(self, bench: Bench, assignments: Ints, sequences: Ints) -> None:
        if len(assignments):
            finds = self._elite.new_finds()
            self._evaluations += bench.record(assignments, sequences, finds)
            self._elite.absorb(finds)

    def _plan(self) -> Job:
        self._planned += 1
        unfilled = self._attempts and keys(self._elite.plans)[UTILITY].min() > self._problem.noise
        if self._attempts and unfilled and self._planned % 5 in (1, 2, 4):
            return self._attempts.next_fill(self._elite.new_finds())
        return self._levels.next_stretch()

    def evolve(self) -> None:
        for _ in range(JOBS_A_GENERATION):
            self._take_back(self._pipeline.next_done())
            if self._stop.is_set():
                for job in self._pipeline.drain():
                    self._take_back(job)
                return

    def _take_back(self, job: Job) -> None:
        self._elite.absorb(job.finds)
        self._evaluations += job.evaluations
        if isinstance(job, Stretch):
            self._levels.take_back(job.walk)
        elif isinstance(job, Fill) and self._attempts:
            self._attempts.take_back(job.attempt)

    def front(self) -> Front:
        return self._elite.front(self._evaluations)

    def close(self) -> None:
        self._stop.set()
        self._pipeline.close()
