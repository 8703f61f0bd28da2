"""The default algorithm where a station's time is a schedule: annealing from a small population and from the front."""

import itertools
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.bounds import least_workers
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import terms
from mmal_desktop.problem.scarcity import scarcity_words
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.engine.driver import Driver
from mmal_desktop.solver.engine.front_archive import keys
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.engine.weighting import TIE_BREAK, Weighting
from mmal_desktop.solver.kernels.archive import Archive, Archives
from mmal_desktop.solver.kernels.rebalancing import GRAFTING_HEAT, Hovering
from mmal_desktop.solver.scheduled.encoding import CrewEncoding
from mmal_desktop.solver.scheduled.filling import End, Filled, Size, ends_of
from mmal_desktop.solver.scheduled.kernels.annealing import Cooling, anneal
from mmal_desktop.solver.scheduled.kernels.chains import new_chain
from mmal_desktop.solver.scheduled.kernels.layout import (
    BETWEEN,
    BREAKS,
    DELAY,
    MOVES,
    OVERLOADED,
    PARTED,
    PARTS,
    WAITING,
    new_layout,
)
from mmal_desktop.solver.scheduled.kernels.moves import new_change
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem
from mmal_desktop.solver.scheduled.tuning import CrewTuning
from mmal_desktop.solver.teams.attempts import Attempt, TeamAttempts, placed_on, suits_teams

_FIRST_TRIES, _MOST_TRIES = 4, 150
"""Runs in search of a first plan within the rules: so many are deaf to a stop, and with no time limit it gives up."""
_TRIES_WITHOUT_CUTS = 16
"""After so many, it settles for plans that cut a machine's or a cure's time off."""
_MOST_CARRIED = 24
"""Of the plans for another version of the line, an even sample of so many is fitted to this one."""


class _Workspace(threading.local):
    def __init__(self, problem: CrewProblem) -> None:
        self.layout, self.change, self.chain = new_layout(problem), new_change(problem), new_chain()


@dataclass
class _Run:
    """Annealing that is cut into jobs, so that all jobs are about as long."""

    rows: Ints
    sequence: Ints
    cooling: Cooling
    jobs: int = 1
    jobs_done: int = 0
    cell: int | None = None
    """The place in the population that the result competes for."""
    totals: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def cost(self) -> tuple[float, float]:
        return self.totals[BREAKS], float(self.cooling.weights @ self.totals)


@dataclass
class _Job:
    """The next job of a run, or with none an attempt at filling the line."""

    run: _Run | None
    archives: Archives
    number: int
    guides: Ints = field(default_factory=lambda: np.zeros((0, 0), dtype=np.uint16))
    evaluations: int = 0
    filled: list[Filled] = field(default_factory=list)
    placing: Attempt | None = None
    """With people, this takes the place of filling."""


class ScheduledSearch(Driver[CrewEncoding, _Job]):
    reproducible_depth = 8

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        stop: Stop,
        start: Iterable[Plan] = (),
        tuning: CrewTuning | None = None,
    ) -> None:
        encoding = CrewEncoding(instance, settings.max_moves)
        self._problem, self._tuning, self._seed = encoding.crews, tuning or CrewTuning(), settings.seed
        super().__init__(encoding, encoding.rules, settings, stop, self._tuning.job_effort)
        self._weighting = self._tuning.weighting_for_varying_times if encoding.problem.varies else Weighting()
        self._random, self._space = Random(settings.seed), _Workspace(self._problem)
        self._waiting: deque[_Run] = deque()
        self._waiting_legs: deque[_Run] = deque()
        cells = self._tuning.population
        self._directions = [self._weighting.draw_direction((at + 0.5) / cells, self._random) for at in range(cells)]
        self._residents: list[_Run | None] = [None] * cells
        self._is_limited = self._problem.counts_moves and self._problem.max_moves < len(instance.tasks)
        may_hold = least_workers(instance, instance.launch_interval) <= instance.worker_count
        may_fill = may_hold and (instance.has_limits or not self._problem.varies)
        self._ends: list[End] = ends_of(encoding) if may_fill and not (self._is_limited or instance.people) else []
        self._teams: TeamAttempts | None = None
        if suits_teams(instance) and not self._is_limited:
            steps = self._tuning.team_effort / len(instance.people) / len(instance.stations)
            self._teams = TeamAttempts(encoding, encoding.rules, settings.seed, self._tuning.teams, steps)
        self._begin(list(start), patient=settings.time_limit is not None)

    def _begin(self, start: list[Plan], patient: bool) -> None:
        """Record today's line and the plans to start from, and mend one of them, or a fresh plan, if none will do."""
        encoding, instance, today = self._encoding, self._encoding.instance, self._today
        carried = [encoding.carried(today)] if today else []
        for _, group in itertools.groupby(start, key=lambda plan: id(plan.instance.at_standard_pace)):
            plans = list(group)
            is_same = plans[0].instance.essence == instance.essence and terms(
                plans[0].instance.at_standard_pace
            ) == terms(instance)
            plans = plans if is_same else plans[:: -(-len(plans) // _MOST_CARRIED)]
            own = list(map(encoding.taken_over, plans) if is_same else self._fitted_in_time(plans))
            self._keep_true_figures(plans[: len(own)], own)
            carried += own
        if today:
            self._keep_true_figures([today], carried[:1])
        self._offer(carried)
        deaf = _FIRST_TRIES
        for attempt in itertools.count() if patient else range(_MOST_TRIES):
            is_given_up = attempt >= (_FIRST_TRIES if self._stop.is_set() else _TRIES_WITHOUT_CUTS)
            if is_given_up and self._problem.further.forbids_cuts and not keys(self._archive.plans).size:
                further, deaf = self._problem.further._replace(forbids_cuts=False), attempt + _FIRST_TRIES
                self._problem = encoding.crews = self._problem._replace(further=further)
                self._offer(carried)
            if keys(self._archive.plans).size or (attempt >= deaf and self._stop.is_set()):
                break
            has_turn = carried and (attempt % 2 == 0 or self._is_limited)
            rows, sequence = carried[attempt // 2 % len(carried)] if has_turn else self._fresh()
            weights = np.array([1 / instance.worker_count, 1.0, 0.0])
            run = _Run(rows.copy(), sequence.copy(), self._cooling(weights, self._tuning.short_heat.high))
            run.cooling = run.cooling._replace(effort=run.cooling.effort * (1 + len(instance.tasks) * attempt // 200))
            self._jobs += 1
            job = _Job(run, self._archive.for_job(), self._jobs)
            # Tight limits are a packing problem, at which filling is far better than mending.
            job.run = None if instance.has_limits and self._ends and attempt % 3 == 2 else run
            if self._teams and attempt % 2:  # So are skills that few have.
                job.run, job.placing = None, self._teams.next_job()
            self._run(job, Stop() if attempt < deaf else self._stop)
            self._take_back(job)
        if not keys(self._archive.plans).size:
            workers = counted(instance.worker_count, "worker")
            limit = f" and {counted(self._problem.max_moves, 'move')}" if self._is_limited else ""
            kept = listed(
                [
                    "the sides",
                    "the rules",
                    *(["people's training"] if instance.people else []),
                    *scarcity_words(instance),
                ]
            )
            raise InputError(
                f"The search found no plan that keeps {kept} with {workers}{limit}. "
                "Add a worker or a station, loosen a rule or search for longer."
            )

    def _fitted_in_time(self, plans: list[Plan]) -> Iterator[tuple[Ints, Ints]]:
        """Of plans for another version of the line, the first however late it is. None of them is a result to lose."""
        for plan in plans:
            yield self._encoding.carried(plan)
            if self._stop.is_set():
                return

    def _keep_true_figures(self, plans: list[Plan], carried: list[tuple[Ints, Ints]]) -> None:
        """Of those that are unchanged, so that no front is worse than they are."""
        if self._problem.varies and plans[0].instance.essence == self._encoding.instance.essence:
            rows, sequences = np.array([own.ravel() for own, _ in carried]), np.array([own for _, own in carried])
            totals = self._encoding.totals(rows, sequences)
            same = self._encoding.unpack(totals[:, :MOVES], rows, sequences)
            kept = [at for at in np.flatnonzero(self._is_valid(totals)).tolist() if same[at] == plans[at]]
            if kept:
                self._true.start_with([plans[at] for at in kept], rows[kept], sequences[kept])

    def _is_valid(self, totals: Floats) -> Floats:
        return np.asarray((totals[:, BREAKS] == 0) & (totals[:, MOVES] <= self._problem.max_moves))

    def _offer(self, plans: list[tuple[Ints, Ints]]) -> None:
        for rows, sequence in plans:
            totals = self._encoding.totals(rows[None], sequence[None])
            self._evaluations += 1
            if self._is_valid(totals)[0]:
                self._archive.offer(totals[:, : PARTED + 1], rows.reshape(1, -1), sequence[None])

    def _fresh(self) -> tuple[Ints, Ints]:
        """Random crews, and tasks in a random order that is cut in proportion to them."""
        encoding, crewing, random = self._encoding, self._encoding.instance.crewing, self._random
        sizes, plain = list(crewing.least), encoding.problem
        seats = [at for at, most in enumerate(crewing.most) for _ in range(most - sizes[at])]
        spare = self._problem.workers - crewing.fewest_workers
        for at in random.sample(seats, len(seats)):
            if crewing.copies[at] <= spare:
                sizes[at], spare = sizes[at] + 1, spare - crewing.copies[at]
        depth = np.array([random.random() for _ in plain.work])
        for group in range(len(depth)):
            earlier = plain.predecessors[plain.predecessor_start[group] : plain.predecessor_start[group + 1]]
            depth[group] += depth[earlier].max(initial=0)
        order, room = np.argsort(depth), np.cumsum(np.multiply(sizes, crewing.copies))
        middles = (np.cumsum(plain.work[order]) - plain.work[order] / 2) / (plain.work.sum() or 1) * room[-1]
        wanted = np.searchsorted(room[:-1], middles)[np.argsort(order)]
        tasks = np.argsort(depth[encoding.packed_task], kind="stable").tolist()
        return encoding.fitted(wanted, [()] * len(tasks), tasks), encoding.steadiest.copy()

    def _next_job(self) -> _Job:
        tuning, chance = self._tuning, self._random.random
        run: _Run | None
        if self._teams and self._teams.vain < tuning.team_patience and not self._teams.is_settled and self._jobs % 2:
            return _Job(None, self._archive.for_job(), self._jobs, placing=self._teams.next_job())
        if self._ends and self._overflows() and self._jobs * tuning.filling_share % 1 < tuning.filling_share:
            run = None
        elif self._problem.counts_moves and chance() < tuning.curve.share:
            run = self._waiting_legs.popleft() if self._waiting_legs else self._curve_run()
            guides = self._curve.guides(tuning.curve, run.cooling.hovering.moves, self._random)
            return _Job(run, self._archive.for_job(), self._jobs, guides)
        elif chance() < tuning.long_share:
            run = self._waiting.popleft() if self._waiting else self._long_run()
        else:
            run = self._short_run()
        return _Job(run, self._archive.for_job(), self._jobs)

    def _long_run(self) -> _Run:
        tuning, random = self._tuning, self._random
        cell = random.randrange(tuning.population)
        weights, row = self._weigh(self._directions[cell])
        resident, draw = self._residents[cell], random.random()
        if not self._is_limited and (resident is None or draw < tuning.restart_rate):
            rows, sequence = self._fresh()
        elif resident is None or draw > 1 - tuning.import_rate:
            rows, sequence = self._plan_at(self._archive.plans, row)
        else:
            rows, sequence = resident.rows.copy(), resident.sequence.copy()
        jobs = 1 + int(tuning.long_length.draw(random) * self._jobs)
        return _Run(rows, sequence, self._cooling(weights, tuning.long_heat.draw(random)), jobs, cell=cell)

    def _short_run(self) -> _Run:
        """From the front's best plan for a random weighting, or with the launch order alone from any of its plans."""
        tuning, random = self._tuning, self._random
        weights, row = self._weigh(self._weighting.draw_direction(random.random(), random))
        cooling = self._cooling(weights, tuning.short_heat.draw(random))
        if cooling.launch_share and random.random() < tuning.launches_alone_rate:
            cooling, row = cooling._replace(launch_share=1.0), random.randrange(keys(self._archive.plans).shape[1])
        return _Run(*self._plan_at(self._archive.plans, row), cooling)

    def _curve_run(self) -> _Run:
        tuning, leg = self._tuning, self._curve.next_leg(self._tuning.curve, self._jobs, self._random)
        cooling = self._cooling(np.array([TIE_BREAK, 1.0, 0.0]), tuning.short_heat.low)._replace(
            first=leg.temperature,
            last=leg.temperature * tuning.last_curve_heat,
            launch_factor=leg.launch_temperature / leg.temperature,
            launch_share=leg.launch_share,
            most_moves=leg.most_moves,
            hovering=leg.hovering,
            habits=tuning.curve_habits,
            grafts=tuning.curve.grafts,
        )
        cooling.weights[[MOVES, OVERLOADED]] = leg.price, leg.overload_price
        if self._problem.further.has_gaps and self._random.random() < tuning.sparing_rate:
            cooling = cooling._replace(walking=Hovering(0, tuning.sparing_speed, *tuning.sparing_price))
        return _Run(*self._plan_at(self._archive.by_moves, leg.row), cooling, leg.jobs)

    def _weigh(self, direction: Floats) -> tuple[Floats, int]:
        return self._weighting.weigh(direction, keys(self._archive.plans)[:MOVES], self._encoding.problem)

    def _cooling(self, objectives: Floats, heat: float) -> Cooling:
        """For these weights of the objectives. Moves are priced even without a limit, so that each must pay."""
        problem, tuning, random = self._problem, self._tuning, self._random
        (deviation, goal, usage), weights = objectives.tolist(), np.pad(objectives, (0, PARTS - len(objectives)))
        task_cost = float(problem.work.mean() or 1.0) * (2 * deviation / problem.workers + goal)
        price = (tuning.limited_move_price if self._is_limited else tuning.move_price).draw(random)
        weights[MOVES] = heat * task_cost * price * problem.counts_moves
        # A needless walk could make a light load look more even, so it costs more than that gains.
        weights[BETWEEN] = tuning.padding_price * 2 * deviation / problem.workers
        if problem.further.has_own_mean:
            weights[BETWEEN] += goal * tuning.between_price.draw(random)
        weights[DELAY] = weights[BETWEEN]
        weights[WAITING] = goal * tuning.waiting_price.draw(random) * (not problem.counts_moves)
        return Cooling(
            weights,
            first=heat * task_cost,
            last=heat * task_cost * tuning.last_heat,
            launch_factor=1 + usage * tuning.launch_heat.draw(random) / (heat * task_cost),
            launch_share=tuning.launch_share.draw(random) * (len(problem.counts) > 1),
            task_cost=task_cost,
            most_moves=problem.max_moves,
            hovering=Hovering(problem.max_moves),
            habits=tuning.habits,
            effort=tuning.job_effort,
        )

    def _run(self, job: _Job, stop: Stop) -> None:
        problem, run, tuning = self._problem, job.run, self._tuning.filling
        if self._teams and job.placing:
            self._teams.run(job.placing, stop)
            return
        if run is None:
            random, most = Random(self._seed + job.number), Size(problem.workers, len(problem.spans))
            width, end = random.randint(1, tuning.widest), random.choice(self._ends)
            job.filled = end.attempt(most, self._encoding.steadiest, width, tuning, random, stop.flag, is_whole=True)
            return
        # The temperature falls evenly on a log scale over the run.
        first, last = np.geomspace(run.cooling.first, run.cooling.last, run.jobs + 1)[run.jobs_done :][:2].tolist()
        hot = max(0.0, run.jobs * (1 - GRAFTING_HEAT) - run.jobs_done) * run.cooling.effort
        cooling, space = run.cooling._replace(first=first, last=last, grafts_from=hot), self._space
        rng = stream(self._seed, job.number)
        job.evaluations = anneal(
            problem,
            space.layout,
            space.change,
            space.chain,
            run.rows,
            run.sequence,
            job.guides,
            cooling,
            job.archives,
            rng,
            stop.flag,
        )
        run.totals = space.layout.totals.copy()

    def _learn_from(self, job: _Job) -> None:
        self._offer([(filled.rows, filled.sequence) for filled in job.filled])
        if self._teams and job.placing:
            self._teams.take_back(job.placing)
            if placed := job.placing.found:
                rows = self._encoding.rows_of(*placed_on(self._encoding, placed))
                self._offer([(rows, self._encoding.steadiest)])
        if (run := job.run) is None:
            return
        run.jobs_done += 1
        if run.jobs_done < run.jobs:
            (self._waiting_legs if run.cell is None else self._waiting).append(run)
        elif run.cell is not None:
            resident = self._residents[run.cell]
            if resident is None or run.cost <= (resident.totals[BREAKS], run.cooling.weights @ resident.totals):
                self._residents[run.cell] = run

    def _plan_at(self, archive: Archive, row: int) -> tuple[Ints, Ints]:
        return archive.assignments[row].reshape(-1, len(self._problem.work)).copy(), archive.sequences[row].copy()
