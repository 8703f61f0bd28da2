"""Which walk the default search takes next. That depends on the seed and the jobs so far, never on the clock.

Level 1 is a small torus of balances and launch orders. Each cell has its own weighting of the objectives, breeds with
its neighbours and takes long, hot walks, which keeps unlike plans alive. Level 2 is the front, which takes short ones.
"""

import random
from collections import deque
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.plan import DEVIATION, USAGE, UTILITY
from mmal_desktop.solver.elite import Elite, keys
from mmal_desktop.solver.jobs import Stretch, Walk
from mmal_desktop.solver.kernels.archive import Archive
from mmal_desktop.solver.kernels.chance import stream
from mmal_desktop.solver.kernels.walk import Course
from mmal_desktop.solver.kernels.walker import Aim, Walker, new_walker
from mmal_desktop.solver.parts import Part
from mmal_desktop.solver.problem import Problem, Rules

P = dict(
    L1=0.5,
    ss=0.12,
    sl=0.1,
    T1=0.008,
    T2=0.0015,
    tl=2.0,
    tu=0.002,
    pu=0.25,
    pd=0.08,
    fr=0.2,
    so=0.08,
    life1=30,
    life2=300,
    job=3e6,
    breed=0.3,
    fresh=0.15,
    part=16,
    g1=12,
    g2=3,
    bo1=0.1,
    bo2=0.2,
    pull=0.1,
    grid=3,
    alpha=0.7,
    min1=1,
)

_SPARE_MOVES = 2
"""How far past the limit a walk may go, to exchange one move for another."""


@dataclass
class _Cell:
    direction: Floats
    walker: Walker | None = None


class Levels:
    def __init__(self, problem: Problem, rules: Rules, elite: Elite, seed: int, without: Collection[Part]) -> None:
        self._problem, self._rules, self._elite, self._seed, self._without = problem, rules, elite, seed, without
        self._random = random.Random(seed)
        self._waiting: tuple[deque[Walk], deque[Walk]] = deque(), deque()
        self._grid = int(P["grid"])
        self._cells = [_Cell(self._direction((index + 0.5) / self._grid**2)) for index in range(self._grid**2)]
        self._jobs = 0
        self._limited = rules.counts_moves and rules.max_moves < rules.moves.max(axis=1).sum()

    def next_stretch(self) -> Stretch:
        self._jobs += 1
        on_level_1 = self._chance(P["L1"]) and "level 1" not in self._without
        if self._waiting[on_level_1]:
            walk = self._waiting[on_level_1].popleft()
        elif self._rules.counts_moves and not on_level_1 and self._chance(0.5):
            walk = self._few_moves_walk()
        else:
            walk = self._level_1_walk() if on_level_1 else self._level_2_walk()
        plans, size = self._elite.plans, keys(self._elite.plans).shape[1]
        rows = self._random.sample(range(size), min(size, int(P["part"])))
        balances, sequences = plans.assignments[rows], plans.sequences[rows]
        guides = [cell.walker.assignment for cell in self._cells if cell.walker]
        guides = [*guides, *balances[:4]] if walk.cell is None or not guides else guides
        paired = 0 if "pairing" in self._without else len(rows)
        finds, rng = self._elite.new_finds(), stream(self._seed, self._jobs)
        return Stretch(walk, np.array(guides), balances[:paired], sequences[:paired], finds, rng)

    def take_back(self, walk: Walk) -> None:
        walk.age += 1
        if walk.age < walk.life:
            self._waiting[walk.cell is not None].append(walk)
        elif walk.cell is not None:
            cell, weights = self._cells[walk.cell], walk.cost_weights
            if cell.walker is None or weights @ walk.walker.values <= weights @ cell.walker.values:
                cell.walker = walk.walker

    def _level_1_walk(self) -> Walk:
        place = self._random.randrange(len(self._cells))
        cell, neighbour = self._cells[place], self._neighbour(place).walker
        weights, row = self._weigh(cell.direction)
        own = cell.walker or self._walker(self._elite.plans, row)
        if self._chance(P["pull"]):
            own = self._walker(self._elite.plans, row)
        life = self._between(1 + self._jobs / P["life1"] / 8, 1 + self._jobs / P["life1"])
        walk = self._walk(
            new_walker(self._problem, own.assignment, own.sequence),
            weights,
            P["T1"] * self._between(1 / 3, 3),
            life,
            P["g1"],
            P["bo1"],
        )
        walk.cell = place
        if not self._limited and (cell.walker is None or self._chance(P["fresh"])):
            walk.afresh = True
        elif neighbour and self._chance(P["breed"]):
            if self._chance(0.5):
                walk.balance_mate = neighbour.assignment
            else:
                walk.sequence_mate = neighbour.sequence
        return walk

    def _neighbour(self, place: int) -> _Cell:
        down, across, grid = self._random.randint(-1, 1), self._random.randint(-1, 1), self._grid
        return self._cells[(place // grid + down) % grid * grid + (place + across) % grid]

    def _level_2_walk(self) -> Walk:
        """From the best plan for a weighting, or from any plan with one half held, to fill the front's hollows."""
        weights, row = self._weigh(self._direction(self._random.random()))
        draw = self._random.random()
        if draw < P["fr"] + P["so"]:
            row = self._random.randrange(keys(self._elite.plans).shape[1])
        life = self._between(1, 1 + self._jobs / P["life2"])
        walk = self._walk(
            self._walker(self._elite.plans, row), weights, P["T2"] * self._between(1 / 6, 6), life, P["g2"], P["bo2"]
        )
        windows, shifts, launches = walk.course.shares
        if draw < P["fr"] and windows + shifts:
            walk.course = walk.course._replace(shares=(windows, shifts, 0.0))
        elif draw < P["fr"] + P["so"] and launches:
            walk.course, walk.life = (
                walk.course._replace(shares=(0.0, 0.0, 1.0), launch_temperature=walk.course.launch_temperature * 3),
                1,
            )
        return walk

    def _few_moves_walk(self) -> Walk:
        """Towards less utility work with about as many moves as one of the best plans so far has."""
        moves, utility = keys(self._elite.by_moves)[:2]
        rising = np.argsort(moves)
        place = int(self._between(1, len(rising) + 1)) - 1
        fewer, row, more = rising[max(0, place - 2)], rising[place], rising[min(place + 2, len(rising) - 1)]
        mean_task = self._problem.work.mean() + self._problem.noise
        gain = (utility[fewer] - utility[more]) / (moves[more] - moves[fewer]) if fewer != more else 0.05 * mean_task
        price = gain * self._between(0.1, 1.5)
        most = min(int(moves[row]) + self._random.randint(0, 4), self._rules.max_moves + _SPARE_MOVES)
        heat = price / mean_task * self._between(0.1, 2)
        walk = self._walk(self._walker(self._elite.by_moves, int(row)), np.array([1e-3, 1.0, 0.0]), heat, 1, 0.0, 0.0)
        walk.aim = walk.aim._replace(move=float(price), most_moves=most)
        windows, shifts, launches = walk.course.shares
        walk.course = walk.course._replace(shares=(windows, 8 * shifts, 3 * launches))
        return walk

    def _walk(
        self, walker: Walker, weights: Floats, heat: float, life: float, pressure: float, borrowing: float
    ) -> Walk:
        """`heat` is the temperature as a share of what a mean task's work costs as overload."""
        problem, rules, without = self._problem, self._rules, self._without
        stations = len(problem.spans)
        temperature = float(heat * problem.work.mean() * (2 * weights[DEVIATION] / stations + weights[UTILITY]))
        price = temperature * (self._between(0.3, 6) if self._limited else 1e-4) * rules.counts_moves
        most_moves = rules.max_moves + _SPARE_MOVES * self._chance(0.5) * (rules.max_moves > 0)
        balances = stations > 1 and len(problem.work) > 0
        shares = (
            (1 - P["ss"] - P["sl"]) * (balances and "windows" not in without) / (8 if self._limited else 1),
            P["ss"] * (balances and "shifts and swaps" not in without),
            P["sl"] * (len(problem.counts) > 1 and "launch orders" not in without),
        )
        course = Course(
            effort=int(min(P["job"], 300_000 + 50_000 * self._jobs)),
            shares=shares if any(shares) else (0.0, 1.0, 0.0),
            temperature=temperature,
            launch_temperature=P["tl"] * temperature + float(weights[USAGE]) * P["tu"] * self._between(0.1, 10),
            pressure=float(pressure * self._between(0.3, 3) * ("station weights" not in without)),
            first_heat=1.0,
            last_heat=0.0,
            borrowing=float(borrowing * ("borrowed cuts" not in without)),
        )
        return Walk(walker, Aim(*weights.tolist(), price, most_moves), course, int(life))

    def _direction(self, draw: float) -> Floats:
        """A weighting of the scaled objectives. The least utility work gets most care, since it is what costs money."""
        if draw < P["pu"]:
            return np.array([self._between(1e-3, 0.1), 1.0, self._between(1e-4, 0.03)])
        if draw < P["pu"] + P["pd"]:
            return np.array([1.0, self._between(1e-4, 0.1), self._between(1e-4, 0.1)])
        return np.array([self._random.gammavariate(P["alpha"], 1) + 1e-4 for _ in range(3)])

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
        """Even on a logarithmic scale."""
        return float(low * (high / low) ** self._random.random())

    def _chance(self, share: float) -> bool:
        return self._random.random() < share
