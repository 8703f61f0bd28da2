"""Which walk the default search takes next. That depends on the seed and the jobs so far, never on the clock.

Level 1 is a small torus of balances and launch orders. Each cell has its own weighting of the objectives, breeds with
its neighbours and takes long, hot walks, which keeps unlike plans alive. Level 2 is the front, which takes short ones.
"""

import random
from collections import deque
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.plan import DEVIATION, USAGE, UTILITY
from mmal_desktop.solver.elite import Elite, keys
from mmal_desktop.solver.jobs import Stretch, Walk, log_uniform
from mmal_desktop.solver.kernels.archive import Archive
from mmal_desktop.solver.kernels.chance import stream
from mmal_desktop.solver.kernels.walk import Course
from mmal_desktop.solver.kernels.walker import Aim, Walker, new_walker
from mmal_desktop.solver.parts import Part
from mmal_desktop.solver.problem import Problem, Rules

_GRID = 3
_PARTNERS = 16
_JOB_EFFORT = 3_000_000
_SPARE_MOVES = 2
"""How far past the limit a walk may go, to exchange one move for another."""


class _Manner(NamedTuple):
    temperature: float
    """As a share of what a mean task's work costs as overload."""
    life: float
    pressure: float = 0.0
    borrowing: float = 0.0


@dataclass
class _Cell:
    direction: Floats
    walker: Walker | None = None


class Levels:
    def __init__(self, problem: Problem, rules: Rules, elite: Elite, seed: int, without: Collection[Part]) -> None:
        self._problem, self._rules, self._elite, self._seed, self._without = problem, rules, elite, seed, without
        self._random = random.Random(seed)
        self._waiting: tuple[deque[Walk], deque[Walk]] = deque(), deque()
        self._cells = [_Cell(self._direction((place + 0.5) / _GRID**2)) for place in range(_GRID**2)]
        self._jobs = 0
        self._limited = rules.counts_moves and rules.max_moves < rules.moves.max(axis=1).sum()

    def next_stretch(self) -> Stretch:
        self._jobs += 1
        # Level 1 pays once there is time for several lines of descent, which on a long line comes later.
        share = 0.3 * self._jobs / (self._jobs + len(self._problem.work) ** 2 / 20)
        on_level_1 = self._chance(share) and "level 1" not in self._without
        if self._rules.counts_moves and self._chance(0.3):
            walk = self._few_moves_walk()
        elif self._waiting[on_level_1]:
            walk = self._waiting[on_level_1].popleft()
        else:
            walk = self._level_1_walk() if on_level_1 else self._level_2_walk()
        return self._stretch(walk)

    def take_back(self, walk: Walk) -> None:
        walk.age += 1
        if walk.age < walk.life:
            self._waiting[walk.cell is not None].append(walk)
        elif walk.cell is not None:
            cell, weights = self._cells[walk.cell], walk.cost_weights
            if cell.walker is None or weights @ walk.walker.values <= weights @ cell.walker.values:
                cell.walker = walk.walker

    def _stretch(self, walk: Walk) -> Stretch:
        """Level 1 borrows from level 1 alone, so that the front's leader does not take it over."""
        plans, size = self._elite.plans, keys(self._elite.plans).shape[1]
        rows = self._random.sample(range(size), min(size, _PARTNERS))
        balances, sequences = plans.assignments[rows], plans.sequences[rows]
        guides = [cell.walker.assignment for cell in self._cells if cell.walker]
        if walk.cell is None:
            guides += list(balances[:4])
            donors = [plans.assignments[(walk.cost_weights @ keys(plans)[:4]).argmin()], *balances]
        else:
            resident = self._cells[walk.cell].walker
            donors = [resident.assignment] if resident else []
        paired = 0 if "pairing" in self._without else len(rows)
        return Stretch(
            walk,
            np.array(guides or [walk.walker.assignment]),
            np.array([] if "grafting" in self._without else donors),
            balances[:paired],
            sequences[:paired],
            self._elite.new_finds(),
            stream(self._seed, self._jobs),
        )

    def _level_1_walk(self) -> Walk:
        place = self._random.randrange(len(self._cells))
        cell, neighbour = self._cells[place], self._neighbour(place).walker
        weights, row = self._weigh(cell.direction)
        if cell.walker is None or self._chance(0.1):
            walker = self._walker(self._elite.plans, row)
        else:
            walker = new_walker(self._problem, cell.walker.assignment, cell.walker.sequence)
        life = self._between(1 + self._jobs / 144, 1 + self._jobs / 18)
        walk = self._walk(walker, weights, _Manner(self._between(0.003, 0.024), life, self._between(3, 27), 0.2))
        walk.cell = place
        if not self._limited and (cell.walker is None or self._chance(0.15)):
            walk.afresh = True
        elif neighbour and self._chance(0.2):
            walk.balance_mate = neighbour.assignment
        elif neighbour and self._chance(0.25):
            walk.sequence_mate = neighbour.sequence
        return walk

    def _neighbour(self, place: int) -> _Cell:
        down, across = self._random.randint(-1, 1), self._random.randint(-1, 1)
        return self._cells[(place // _GRID + down) % _GRID * _GRID + (place + across) % _GRID]

    def _level_2_walk(self) -> Walk:
        """From the best plan for a weighting, or from any plan with one half held, to fill the front's hollows."""
        weights, row = self._weigh(self._direction(self._random.random()))
        held = self._random.choices((None, "sequence", "balance"), (0.62, 0.3, 0.08))[0]
        if held:
            row = self._random.randrange(keys(self._elite.plans).shape[1])
        stations = len(self._problem.spans)
        # Heating a part of the line only keeps a gain there from being lost among losses elsewhere.
        size = min(stations, int(self._between(5, 18))) if self._chance(0.4) else stations
        first = min(max(0, self._random.randrange(stations) - size // 2), stations - size)
        life = self._between(1, 1 + self._jobs / 80) * size / min(stations, 15)
        manner = _Manner(self._between(0.001, 0.036), life, self._between(2, 21), 0.2)
        walk = self._walk(self._walker(self._elite.plans, row), weights, manner)
        course = walk.course._replace(region=(first, first + size - 1))
        windows, shifts, launches = course.shares
        if held == "sequence" and windows + shifts:
            course = course._replace(shares=(windows, shifts, 0.0))
        elif held == "balance" and launches:
            course = course._replace(shares=(0.0, 0.0, 1.0), launch_temperature=3 * course.launch_temperature)
            walk.life = 1
        walk.course = course
        return walk

    def _few_moves_walk(self) -> Walk:
        """Towards less utility work with about as many moves as one of the best plans so far has."""
        moves, utility = keys(self._elite.by_moves)[:2]
        rising = np.argsort(moves)
        place = int(self._between(1, len(rising) + 1)) - 1
        fewer, row, more = rising[max(0, place - 2)], rising[place], rising[min(place + 2, len(rising) - 1)]
        mean_task = self._problem.work.mean() + self._problem.noise
        gain = (utility[fewer] - utility[more]) / (moves[more] - moves[fewer]) if fewer != more else 0.05 * mean_task
        price = float(gain * self._between(0.1, 1.5))
        most = min(int(moves[row]) + self._random.randint(0, 4), self._rules.max_moves + _SPARE_MOVES)
        manner = _Manner(price / mean_task * self._between(0.1, 2), 1)
        walk = self._walk(self._walker(self._elite.by_moves, int(row)), np.array([1e-3, 1.0, 0.0]), manner)
        walk.aim = walk.aim._replace(move=price, most_moves=most)
        windows, shifts, launches = walk.course.shares
        shares = (0.0, 0.0, 1.0) if launches and self._chance(0.25) else (windows, 4 * shifts, 3 * launches)
        launch_temperature = float((utility[row] + price) * self._between(0.002, 0.1))
        walk.course = walk.course._replace(shares=shares, launch_temperature=launch_temperature)
        return walk

    def _walk(self, walker: Walker, weights: Floats, manner: _Manner) -> Walk:
        problem, rules, without, stations = self._problem, self._rules, self._without, len(self._problem.spans)
        deviation, utility, usage = (float(weights[objective]) for objective in (DEVIATION, UTILITY, USAGE))
        temperature = float(manner.temperature * problem.work.mean() * (2 * deviation / stations + utility))
        price = temperature * (self._between(0.3, 6) if self._limited else 1e-4) * rules.counts_moves
        most_moves = rules.max_moves + _SPARE_MOVES * self._chance(0.5) * (rules.max_moves > 0)
        shares = (
            (0.08 if self._limited else 0.65) * (stations > 1 and "windows" not in without),
            0.25 * (stations > 1 and "shifts and swaps" not in without),
            0.1 * (len(problem.counts) > 1 and "launch orders" not in without),
        )
        course = Course(
            effort=min(_JOB_EFFORT, 300_000 + 50_000 * self._jobs),  # The first jobs are short, for plans at once.
            shares=shares if any(shares) else (0.0, 1.0, 0.0),
            region=(0, stations - 1),
            temperature=temperature,
            launch_temperature=2 * temperature + usage * self._between(2e-4, 0.02),
            pressure=manner.pressure * ("station weights" not in without),
            first_heat=1.0,
            last_heat=0.0,
            borrowing=manner.borrowing * ("borrowed cuts" not in without),
        )
        return Walk(walker, Aim(deviation, utility, usage, price, most_moves), course, max(1, int(manner.life)))

    def _direction(self, draw: float) -> Floats:
        """A weighting of the scaled objectives. The least utility work gets most care, since it is what costs money."""
        if draw < 0.25:
            return np.array([self._between(1e-3, 0.1), 1.0, self._between(1e-4, 0.03)])
        if draw < 0.33:
            return np.array([1.0, self._between(1e-4, 0.1), self._between(1e-4, 0.1)])
        return np.array([self._random.gammavariate(0.8, 1) + 1e-4 for _ in range(3)])

    def _weigh(self, direction: Floats) -> tuple[Floats, int]:
        """The weights for a direction on the front as it is now, and the front's best plan for them."""
        values, problem = keys(self._elite.plans)[:3], self._problem
        least = values.min(axis=1)
        floor = np.array([1e-5 * problem.mean_load / len(problem.spans), 1e-5 * problem.mean_load, 0.01])
        weights = direction / np.maximum(values.max(axis=1) - least, floor + problem.noise + 0.05 * least)
        return weights, int((weights @ values).argmin())

    def _walker(self, archive: Archive, row: int) -> Walker:
        return new_walker(self._problem, archive.assignments[row], archive.sequences[row])

    def _between(self, low: float, high: float) -> float:
        return log_uniform(self._random, low, high)

    def _chance(self, share: float) -> bool:
        return self._random.random() < share
