"""Which run of local search comes next. That depends on the seed and the jobs so far, never on the clock.

Level 1 is a small torus of plans. Each cell has its own weighting of the objectives, breeds with its neighbours and
takes long runs, which keeps unlike plans alive. Level 2 is the front, which takes short ones. Builders give it
balances that are made afresh.
"""

from collections import deque
from random import Random

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.solver.additive.builders import Builders, BuildJob
from mmal_desktop.solver.additive.jobs import Run, RunJob
from mmal_desktop.solver.additive.kernels.context import Schedule
from mmal_desktop.solver.additive.kernels.solution import MOVE, Solution, new_solution
from mmal_desktop.solver.additive.pairing import Pairing, PairingJob
from mmal_desktop.solver.additive.tuning import Shares, Tuning
from mmal_desktop.solver.engine.curve import Curve
from mmal_desktop.solver.engine.front_archive import FrontArchive, has_news, keys
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.engine.weighting import TIE_BREAK
from mmal_desktop.solver.kernels.archive import MOVES, Archive
from mmal_desktop.solver.kernels.cost import Weights
from mmal_desktop.solver.kernels.problem import Problem, Rules
from mmal_desktop.solver.kernels.rebalancing import Hovering

_LAUNCHES_ALONE = Shares(0.0, 0.0, 1.0)
_LEAST_SHARE = 1e-3
"""Of the goal's weight, in the price of work. A front with no relief at all must not bring a temperature to 0."""


class Levels:
    def __init__(
        self, problem: Problem, rules: Rules, archive: FrontArchive, curve: Curve, seed: int, tuning: Tuning
    ) -> None:
        self._problem, self._rules, self._archive, self._seed, self._tuning = problem, rules, archive, seed, tuning
        self._curve, self._random, self._jobs = curve, Random(seed), 0
        self._built: deque[Ints] = deque(maxlen=tuning.built_guides)
        """The builders' last balances, after their runs."""
        self._waiting_legs: deque[Run] = deque()
        self._waiting: tuple[deque[Run], deque[Run]] = deque(), deque()
        """Runs with jobs still to do: level 2's, then level 1's."""
        cells = tuning.grid**2
        self._directions = [self._direction((cell + 0.5) / cells) for cell in range(cells)]
        self._residents: list[Solution | None] = [None] * cells
        self._is_limited = rules.counts_moves and rules.max_moves < rules.moves.max(axis=1).sum()
        builds = len(problem.spans) > 1 and problem.mean_load > 0 and not self._is_limited
        self._builders = Builders(problem, tuning.building, self._random) if builds else None
        # An estimate of relief is too slow for so many plans, and only those near the least are wanted.
        self._pairing = Pairing(archive, self._random) if len(problem.counts) > 1 and not problem.varies else None

    def next_job(self) -> RunJob | BuildJob | PairingJob:
        self._jobs += 1
        tuning, builders = self._tuning, self._builders
        delay = tuning.level_1_delay * len(self._problem.work) ** 2
        if self._rules.counts_moves and self._chance(tuning.curve.share):
            return self._job_of(self._waiting_legs.popleft() if self._waiting_legs else self._curve_run())
        if self._pairing and self._jobs % tuning.pairing_interval == 0:
            return self._pairing.next_job(self._effort())
        if builders and self._jobs > tuning.building.delay and (builder := builders.next_builder(self._built_run)):
            return BuildJob(builder, self._effort(), self._archive.for_job(), stream(self._seed, self._jobs))
        on_level_1 = self._chance(tuning.level_1_share * self._jobs / (self._jobs + delay))
        if builders and builders.built:
            run = builders.built.popleft()
        elif self._waiting[on_level_1]:
            run = self._waiting[on_level_1].popleft()
        else:
            run = self._level_1_run() if on_level_1 else self._level_2_run()
        return self._job_of(run)

    def _job_of(self, run: Run) -> RunJob:
        guides, rng = self._guides(run), stream(self._seed, self._jobs)
        return RunJob(run, self._tuning.window, guides, self._archive.for_job(), rng)

    def take_back(self, job: RunJob | BuildJob) -> None:
        if isinstance(job, RunJob):
            self._go_on(job.of)
            if self._builders and has_news(job.archives.front):
                self._builders.credit(job.of)
        elif self._builders:
            self._builders.take_back(job)

    def _go_on(self, run: Run) -> None:
        run.jobs_done += 1
        if run.jobs_done < run.jobs:
            (self._waiting_legs if run.is_for_curve else self._waiting[run.cell is not None]).append(run)
        elif run.builder is not None:
            self._built.append(run.solution.assignment)
        elif run.cell is not None:
            resident, weights = self._residents[run.cell], np.array(run.schedule.weights[:MOVES])
            if resident is None or weights @ run.solution.values[:MOVES] <= weights @ resident.values[:MOVES]:
                self._residents[run.cell] = run.solution

    def _guides(self, run: Run) -> Ints:
        if run.is_for_curve:
            return self._curve.guides(self._tuning.curve, run.schedule.hovering.moves, self._random)
        residents = [resident.assignment for resident in self._residents if resident]
        if run.cell is not None:
            return np.array(residents or [run.solution.assignment])
        plans = self._archive.plans
        if run.builder is not None:
            rows = [self._best_for(run.schedule.weights)] * self._tuning.built_guides
        else:
            rows = self._random.choices(range(keys(plans).shape[1]), k=self._tuning.front_guides)
        return np.array([*plans.assignments[rows], *(self._built or residents)])

    def _level_1_run(self) -> Run:
        """From a cell's plan, from its child with a neighbour's, or from a random plan."""
        tuning, random, grid = self._tuning, self._random, self._tuning.grid
        cell, down, across = random.randrange(grid**2), random.randint(-1, 1), random.randint(-1, 1)
        neighbour = (cell // grid + down) % grid * grid + (cell + across) % grid
        resident, mate = self._residents[cell], self._residents[neighbour]
        weights, row = self._weigh(self._directions[cell])
        if resident is None or self._chance(tuning.import_rate):
            solution = self._copy(self._archive.plans, row)
        else:
            solution = new_solution(self._problem, resident.assignment, resident.sequence)
        jobs = Range(*(1 + share * self._jobs for share in tuning.level_1_length)).draw(random)
        heat, pressure = tuning.level_1_temperature.draw(random), tuning.level_1_pressure.draw(random)
        run = Run(solution, self._schedule(weights, heat, pressure), int(jobs), cell=cell)
        if not self._is_limited and (resident is None or self._chance(tuning.restart_rate)):
            run.restarts = True
        elif mate and self._chance(tuning.balance_crossover_rate):
            run.balance_mate = mate.assignment
        elif mate and self._chance(tuning.sequence_crossover_rate):
            run.sequence_mate = mate.sequence
        return run

    def _level_2_run(self) -> Run:
        """From the front's best plan for a random weighting, or from any of its plans with one half held."""
        tuning, random, stations = self._tuning, self._random, len(self._problem.spans)
        weights, row = self._weigh(self._direction(random.random()))
        if self._chance(tuning.lenient_rate):
            most = tuning.lenient_overload * weights.goal * stations / 2
            weights = weights._replace(deviation=min(weights.deviation, most))
            row = self._best_for(weights)
        size = min(stations, int(tuning.region_stations.draw(random))) if self._chance(tuning.region_rate) else stations
        first = min(max(0, random.randrange(stations) - size // 2), stations - size)
        length = Range(1, 1 + tuning.level_2_length * self._jobs).draw(random)
        jobs = length * size / min(stations, tuning.stations_a_job)
        heat, pressure = tuning.level_2_temperature.draw(random), tuning.level_2_pressure.draw(random)
        schedule = self._schedule(weights, heat, pressure)._replace(region=(first, first + size - 1))
        shares, held = schedule.shares, random.random()
        if held < tuning.hold_sequence_rate + tuning.hold_balance_rate:
            row = random.randrange(keys(self._archive.plans).shape[1])
            if held < tuning.hold_sequence_rate and shares.windows + shares.shifts:
                schedule = schedule._replace(shares=shares._replace(launches=0.0))
            elif held >= tuning.hold_sequence_rate and shares.launches:
                hotter = tuning.hold_balance_heat * schedule.launch_temperature
                schedule, jobs = schedule._replace(shares=_LAUNCHES_ALONE, launch_temperature=hotter), 1
        return Run(self._copy(self._archive.plans, row), schedule, max(1, int(jobs)))

    def _built_run(self, direction: Floats) -> Run:
        """It keeps the launch order of the front's best plan, and will get its balance from a builder."""
        tuning, (weights, row) = self._tuning.building, self._weigh(direction)
        schedule = self._schedule(weights, tuning.temperature.draw(self._random), pressure=0.0)
        jobs = max(1, int(tuning.jobs.draw(self._random)))
        return Run(self._copy(self._archive.plans, row), schedule, jobs, work_price=self._work_price(weights))

    def _curve_run(self) -> Run:
        tuning, leg = self._tuning, self._curve.next_leg(self._tuning.curve, self._jobs, self._random)
        windows, balance = (
            tuning.curve_windows.draw(self._random),
            (1 - leg.launch_share) * (len(self._problem.spans) > 1),
        )
        shares = Shares(balance * windows, balance * (1 - windows), leg.launch_share)
        schedule = Schedule(
            Weights(TIE_BREAK, 1.0, 0.0, leg.overload_price),
            most_moves=leg.most_moves,
            region=(0, len(self._problem.spans) - 1),
            shares=shares if any(shares) else shares._replace(shifts=1.0),
            temperature=leg.temperature,
            launch_temperature=leg.launch_temperature,
            pressure=0.0,
            effort=self._effort(),
            hovering=leg.hovering,
            grafts=tuning.curve.grafts,
        )
        solution = self._copy(self._archive.by_moves, leg.row)
        solution.prices[MOVE] = leg.price
        return Run(solution, schedule, leg.jobs, is_for_curve=True)

    def _schedule(self, weights: Weights, heat: float, pressure: float) -> Schedule:
        """For the whole line. `heat` is the temperature as a share of what a mean task's work costs as overload."""
        problem, rules, tuning, stations = self._problem, self._rules, self._tuning, len(self._problem.spans)
        temperature = float(heat * problem.work.mean() * self._work_price(weights))
        price = temperature * (tuning.limited_move_price.draw(self._random) if self._is_limited else TIE_BREAK)
        launches = (
            tuning.launch_share_without_drift if problem.varies and not problem.settling else tuning.shares.launches
        )
        shares = Shares(
            float(tuning.shares.windows * (stations > 1) * (tuning.limited_window_rate if self._is_limited else 1)),
            float(tuning.shares.shifts * (stations > 1)),
            float(launches * (len(problem.counts) > 1)),
        )
        return Schedule(
            weights,
            most_moves=rules.max_moves + tuning.spare_moves * self._random.randint(0, 1) * (rules.max_moves > 0),
            region=(0, stations - 1),
            shares=shares if any(shares) else shares._replace(shifts=1.0),
            temperature=temperature,
            launch_temperature=2 * temperature + weights.usage * tuning.launch_temperature.draw(self._random),
            pressure=float(pressure),
            effort=self._effort(),
            hovering=Hovering(rules.max_moves, least=price * rules.counts_moves, most=price * rules.counts_moves),
        )

    def _work_price(self, weights: Weights) -> float:
        """What a little more work costs at a full station. Where relief is rare, that is far less than the work."""
        problem, stations, share = self._problem, len(self._problem.spans), 1.0
        if problem.varies and problem.mean_load > 0:
            relief = keys(self._archive.plans)[GOAL].min() / stations / problem.mean_load
            share = min(max(relief / self._tuning.rare_relief, _LEAST_SHARE), 1.0)
        return float(2 * weights.deviation / stations + share * weights.goal)

    def _effort(self) -> int:
        return int(self._tuning.job_effort * min(1, 0.1 + self._jobs / self._tuning.short_jobs))

    def _direction(self, draw: float) -> Floats:
        return self._tuning.weighting.draw_direction(draw, self._random)

    def _weigh(self, direction: Floats) -> tuple[Weights, int]:
        weights, row = self._tuning.weighting.weigh(direction, keys(self._archive.plans)[:MOVES], self._problem)
        return Weights(*weights.tolist()), row

    def _best_for(self, weights: Weights) -> int:
        return int((np.array(weights[:MOVES]) @ keys(self._archive.plans)[:MOVES]).argmin())

    def _copy(self, archive: Archive, row: int) -> Solution:
        return new_solution(self._problem, archive.assignments[row], archive.sequences[row])

    def _chance(self, rate: float) -> bool:
        return self._random.random() < rate
