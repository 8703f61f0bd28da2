"""On a line that runs today, most jobs go to the curve of the least goal for each number of moves.

A run starts from one of the curve's plans, and hovers about some number of moves. It offers the curve every plan that
it passes, so what is found for one number soon serves its neighbours.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.plans.recommending import LEAST_MARGIN, WORTHWHILE_GAIN
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import FrontArchive, keys
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.kernels.rebalancing import OVERLOADS, Hovering
from mmal_desktop.timing.holding import allowed_relief

_NEARLY_ALL, _BEYOND = 0.99, 1.6
"""The curve matters up to so many times the moves that bring this share of all that moves gain."""
_NEAR_HOLDING = 1.5
"""A plan may hold if its estimated and priced relief is within so many times the allowance."""
_SLOPE_SPAN = 1.3
"""What a move gains is read between so many times fewer moves and more."""
_ABOUT_THE_RECOMMENDED, _FAR_URGENCY = 2, 0.1
"""In moves either way; and how much less the curve's dots are needed beyond the moves that matter."""
_RECENT, _STILL_FALLING = 1 / 3, 0.03
"""The curve is still falling if, in this last share of the jobs, it came down by that share on average."""


class CurveTuning(NamedTuple):
    """Each run draws from the ranges. It heats the whole line, since grafts take back what it spoils."""

    share: float = 0.8
    """Of the jobs."""
    lean: float = 1.3
    """A run's number of moves is a random share, raised to this power, of those that matter."""
    limit_rate: float = 0.2
    """Of the runs, those for the most moves that matter, or that the user allows."""
    spare_moves: int = 6
    """How far a run may go past its number, to exchange some moves for others."""
    start: Range = Range(0.7, 1.3)
    """The moves of the plan that it starts from, as a share of its own."""
    heat: Range = Range(0.1, 0.8)
    """The first temperature, as a share of what a move gains there."""
    launch_heat: Range = Range(0.0007, 0.012)
    """For the launch order, as a share of the goal."""
    launch_share: Range = Range(0.08, 0.6)
    """Of the effort."""
    length: float = 0.015
    """The longest run, as a share of all jobs so far."""
    holding_rate: float = 0.6
    overload_price: float = 3.0
    """Where only an overloaded worker keeps the best plan from holding, such runs price that as so many moves."""
    guides: int = 14
    guide_moves: Range = Range(0.5, 2.0)
    """A run grafts from so many of the curve's plans, which have such a share of its own moves."""
    grafts: float = 0.15
    """Of the effort, once it has cooled."""
    price_rate: float = 4e-6
    price_span: float = 10.0
    """The price of a move changes by this share in a unit of effort, up to so many times either way."""


class Leg(NamedTuple):
    """One run for the curve. Prices and temperatures are in the goal."""

    row: int
    """Of the plan to start from, in the archive by moves."""
    price: float
    overload_price: float
    hovering: Hovering
    most_moves: int
    temperature: float
    launch_temperature: float
    launch_share: float
    jobs: int


class Curve:
    def __init__(self, encoding: Encoding, archive: FrontArchive, max_moves: int) -> None:
        self._problem, self._archive, self._max_moves = encoding.problem, archive, max_moves
        self._may_hold = _NEAR_HOLDING * allowed_relief(encoding.instance) * encoding.problem.units
        self._earlier: list[tuple[int, Floats]] = []
        """Numbers of jobs, ever further apart, and the curve by then."""

    def _rows(self, *, are_to_hold: bool = False) -> Ints:
        """For each number of moves from the fewest on, the row of the best plan with no more.

        If they are to hold the takt, any plan that may do so goes before one that cannot, and then any that walks no
        more than today.
        """
        moves, goals, flaws = keys(self._archive.by_moves)[:3]
        cannot_hold = (flaws >= OVERLOADS) | (goals > self._may_hold)
        best_first = np.lexsort((goals, flaws % OVERLOADS, cannot_hold)) if are_to_hold else np.argsort(goals)
        ranks = np.full(self._max_moves + 1, len(moves))
        np.minimum.at(ranks, moves.astype(int), np.argsort(best_first))
        return np.asarray(best_first[np.minimum.accumulate(ranks[int(moves.min()) :])])

    def _goals(self, rows: Ints) -> Floats:
        return np.asarray(keys(self._archive.by_moves)[1, rows])

    def _reach(self, goals: Floats) -> int:
        """How many moves beyond the fewest matter. Once the goal is 0, no more do."""
        enough = int(np.argmax(goals[0] - goals >= _NEARLY_ALL * (goals[0] - goals[-1])))
        return min(len(goals) - 1, enough if goals[enough] <= self._problem.noise else int(_BEYOND * enough) + 3)

    def telling_first(self) -> Ints:
        """The archive's rows, so that the first few give the curve's shape: its two ends, the plans that may be
        recommended, and then those between at ever shorter steps, up to the moves that matter and then beyond."""
        goals = self._goals(rows := self._rows())
        places, reach = np.arange(len(rows)), self._reach(goals)
        worthwhile = np.argmax(goals[0] - goals >= WORTHWHILE_GAIN * (goals[0] - goals[-1]))
        # Each further move gains less, so a step is as long as it is in the square root of the moves.
        urgency = (places & -places) / np.sqrt(places + 1.0) * np.where(places <= reach, 1.0, _FAR_URGENCY)
        urgency[np.abs(places - worthwhile) <= _ABOUT_THE_RECOMMENDED] += len(rows)
        urgency[[0, worthwhile, -1]] = np.inf
        pairs = np.column_stack([rows, self._rows(are_to_hold=True)])[np.argsort(-urgency, kind="stable")]
        return np.array(list(dict.fromkeys(pairs.ravel().tolist())))

    def next_leg(self, tuning: CurveTuning, jobs: int, random: Random) -> Leg:
        goals = self._goals(rows := self._rows())
        share = 1.0 if random.random() < tuning.limit_rate else random.random() ** tuning.lean
        place, last = round(share * self._reach(goals)), len(goals) - 1
        fewer, more = max(0, int(place / _SLOPE_SPAN) - 1), min(last, int(place * _SLOPE_SPAN) + 1)
        # Where the curve is flat, no one has looked yet, or nothing is left to gain.
        level = goals[place] if goals[place] > self._problem.noise else self._problem.work.mean() + self._problem.noise
        price = float(max((goals[fewer] - goals[more]) / max(1, more - fewer), level / (10 + 2 * place)))
        moves, span = self._max_moves - last + place, tuning.price_span
        only_overload_is_left = keys(self._archive.by_moves)[2, rows[place]] and goals[place] < self._may_hold
        is_to_hold = bool(only_overload_is_left) and random.random() < tuning.holding_rate
        if is_to_hold:
            rows = self._rows(are_to_hold=True)
        return Leg(
            row=int(rows[min(last, round(place * tuning.start.draw(random)))]),
            price=price,
            overload_price=tuning.overload_price * price if is_to_hold else 0.0,
            hovering=Hovering(moves, tuning.price_rate, price / span, price * span),
            most_moves=min(self._max_moves, 2 * moves) + tuning.spare_moves * (self._max_moves > 0),
            temperature=price * tuning.heat.draw(random),
            launch_temperature=float(level * tuning.launch_heat.draw(random)),
            launch_share=tuning.launch_share.draw(random) * (len(self._problem.counts) > 1),
            jobs=int(Range(1, 2 + tuning.length * jobs).draw(random)),
        )

    def guides(self, tuning: CurveTuning, moves: int, random: Random) -> Ints:
        """The best plan with so many moves, and some others of the curve."""
        rows = self._rows()
        place = moves - (self._max_moves + 1 - len(rows))
        places = [place, *(round((place + 1) * tuning.guide_moves.draw(random)) for _ in range(tuning.guides - 1))]
        return self._archive.by_moves.assignments.take(np.unique(rows.take(places, mode="clip")), axis=0)

    def note(self, jobs: int) -> None:
        """Keeps the curve as it is after so many jobs, now and then."""
        if keys(self._archive.by_moves).size and (not self._earlier or jobs >= 1.1 * self._earlier[-1][0]):
            self._earlier.append((jobs, self._goals(self._rows())))

    def is_still_falling(self, jobs: int) -> bool:
        """What is too small to be seen beside the whole gain does not count."""
        if not (before := [goals for count, goals in self._earlier if count <= (1 - _RECENT) * jobs]):
            return False
        now, problem = self._goals(self._rows())[-len(before[-1]) :], self._problem
        unseen = (1 - _NEARLY_ALL) * (now[0] - now[-1]) + LEAST_MARGIN * problem.takt * problem.units
        fall = (before[-1] - now) / (before[-1] + unseen)
        return bool(fall[: self._reach(now) + 1].mean() > _STILL_FALLING)
