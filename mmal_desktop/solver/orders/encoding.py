"""An order list and its line, as the arrays that the kernels work on."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints
from mmal_desktop.common.limits import MAX_COPIES, MAX_WINDOW
from mmal_desktop.orders import counting
from mmal_desktop.orders.holds import spacing
from mmal_desktop.orders.lateness import deadlines
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList, RatioRule, SequenceGoal
from mmal_desktop.orders.places import allowed_places
from mmal_desktop.solver.kernels.window_sums import LANES
from mmal_desktop.solver.orders.kernels.drift import simulate_all
from mmal_desktop.solver.orders.kernels.moves import Kin
from mmal_desktop.solver.orders.kernels.records import NO_COLOUR, Crews, Ratios, Track, Workers
from mmal_desktop.solver.orders.workload import Workload

Goal = SequenceGoal | Literal["holds"]
"""That orders which were held come back spread out ranks above the user's goals."""

_EVEN_RUNS = 1, 5
"""A model or an option is evenly spread if no 2, and no 6, units with it are closer together than is needed."""


class RuleSet(NamedTuple):
    """The ratio rules that make up one goal."""

    rules: Sequence[RatioRule]
    marks: Flags
    """Rules × units."""


class Encoding:
    def __init__(self, orders: OrderList, loaded: LoadedLine | None) -> None:
        self.orders, self.workload = orders, Workload(loaded, orders)
        self.deadlines = deadlines(orders, loaded)
        self.rule_sets: dict[Goal, RuleSet] = {"holds": _hold_rules(orders), "spread": _even_rules(orders)}
        for goal in {rule.goal for rule in orders.rules}:
            rules = [rule for rule in orders.rules if rule.goal == goal]
            self.rule_sets[goal] = RuleSet(rules, orders.having([rule.option for rule in rules]))
        counts: dict[Goal, bool] = {"overflow": self.workload.may_overflow, "calls": self.workload.may_call}
        counts |= {"colours": len(orders.colours) > 1, "lateness": self._may_be_late()}
        counts |= {goal: bool(own.rules) for goal, own in self.rule_sets.items()}
        ranking: list[Goal] = ["holds", *orders.ranking]
        self.goals = [goal for goal in ranking if counts.get(goal)]
        """Those that a sequence can change, as they are ranked."""
        self._margin = (
            max([MAX_COPIES, *(rule.window for own in self.rule_sets.values() for rule in own.rules)]) + LANES
        )
        self._start = self._margin + len(orders.before)
        self._end = self._start + len(orders.orders)
        self._places = allowed_places(orders)

    def _may_be_late(self) -> bool:
        known = self.deadlines
        return known is not None and bool(known.due.min() < known.done[-1])

    def least(self, goal: Goal) -> int:
        """No sequence costs less."""
        orders = self.orders
        if goal == "calls":
            return 0
        if goal == "lateness" and self.deadlines:
            return self.deadlines.least(orders.sequence, orders.launched)
        if goal == "overflow":
            settled = (
                self.simulated(self.track(orders.sequence), [goal])[0].overflow[self._start :][: orders.launched].sum()
            )
            return int(settled) + self.workload.least_overflow(len(orders.before) + orders.sequence[orders.launched :])
        if goal == "colours":
            return counting.least_colour_changes(orders)
        rules, marks = self.rule_sets[goal]
        launched = marks[:, orders.run(orders.sequence)]
        return sum(counting.least_violations(orders, rule, own) for rule, own in zip(rules, launched, strict=True))

    def costs(self, sequence: Ints) -> tuple[int, ...]:
        """The excess of the batches, and then each goal's cost."""
        return counting.batch_excess(self.orders, sequence), *(self.cost(goal, sequence) for goal in self.goals)

    def cost(self, goal: Goal, sequence: Ints) -> int:
        if goal in ("overflow", "calls"):
            workers, _ = self.simulated(self.track(sequence), [goal])
            return int(workers.calls.pairs[0] if goal == "calls" else workers.overflow[self._start :].sum())
        if goal == "lateness" and self.deadlines:
            return int(self.deadlines.days_late(sequence).sum())
        if goal == "colours":
            return counting.colour_changes(self.orders, sequence)
        return sum(self._violations(goal, sequence))

    def _violations(self, goal: Goal, sequence: Ints) -> list[int]:
        rules, marks = self.rule_sets[goal]
        launched = zip(rules, marks[:, self.orders.run(sequence)], strict=True)
        return [int(counting.window_excess(self.orders, rule, own).sum()) for rule, own in launched]

    def track(self, sequence: Ints) -> Track:
        orders, run = self.orders, self.orders.run(sequence)
        half = np.pad(run, self._margin, constant_values=len(run))
        unit = np.concatenate([half, half[::-1]]).astype(np.int32)
        colour = np.append(orders.paint, NO_COLOUR).astype(np.int32)
        where = (np.argsort(run) + self._margin).astype(np.int32)
        first, last = (np.pad(own + self._start, (len(orders.before), 0)).astype(np.int32) for own in self._places)
        may_be_too_long = orders.colours and np.bincount(orders.paint).max() > (orders.longest_batch or math.inf)
        due, done = np.zeros(len(colour), dtype=np.int32), np.zeros(len(half), dtype=np.int32)
        if self.deadlines:
            due[len(orders.before) : -1], done[self._start : self._end] = self.deadlines
        return Track(
            *(unit, colour[unit], where, colour, first, last, due, done, unit.copy(), unit.copy()),
            *(self._start, self._start + orders.launched, self._end, self._end),
            (orders.longest_batch or 0) if may_be_too_long else 0,
            bool(orders.earliest.any() or orders.latest.any()),
        )

    def sequence_on(self, units: Ints) -> Ints:
        """For the units of a track."""
        return units[self._start : self._end].astype(np.int64) - len(self.orders.before)

    def simulated(self, track: Track, goals: Sequence[Goal]) -> tuple[Workers, Crews]:
        """As far as these goals need it."""
        is_needed = is_simulated(goals)
        workers, crews = self.workload.at_rest(len(track.unit) if is_needed else 0, counts_calls="calls" in goals)
        if is_needed:
            simulate_all(track, workers, crews)
        return workers, crews

    def ratios(self, goals: Sequence[Goal], track: Track) -> Ratios:
        """For those of these goals that are made of ratio rules."""
        goals, sequence = [goal for goal in goals if goal in self.rule_sets], self.sequence_on(track.unit)
        rules = [rule for goal in goals for rule in self.rule_sets[goal].rules]
        marks = np.pad(self._marks(goals), ((0, 0), (0, 1)))[:, track.unit]
        counts = np.pad(marks.cumsum(axis=1, dtype=np.int16), ((0, 0), (1, LANES)))
        starts = [self._start + counting.window_starts(self.orders, rule) for rule in rules]
        columns = (
            [rule.most for rule in rules],
            [rule.window for rule in rules],
            [own[0] if len(own) else self._start for own in starts],
            [own[-1] + rule.window if len(own) else self._end for rule, own in zip(rules, starts, strict=True)],
            [count for goal in goals for count in self._violations(goal, sequence)],
            range(len(rules)),
            np.cumsum([0, *(len(self.rule_sets[goal].rules) for goal in goals)]),
        )
        most, window, first, last, excess, turn, firsts = (np.array(own, dtype=np.int64) for own in columns)
        scratch, stride = np.zeros(len(track.unit), dtype=np.int16), counts.shape[1]
        return Ratios(counts.ravel(), most, window, first, last, excess, turn, firsts, scratch, stride)

    def _marks(self, goals: Sequence[Goal]) -> Flags:
        own = (self.rule_sets[goal].marks for goal in goals if goal in self.rule_sets)
        return np.vstack([np.zeros((0, len(self.orders.units)), dtype=bool), *own])

    def kin(self, higher: Sequence[Goal]) -> Kin:
        """With these as the higher goals."""
        paint, packed = self.orders.paint, np.packbits(self._marks(higher), axis=0)
        alike = _groups(*packed, self.workload.variants if is_simulated(higher) else np.zeros_like(paint))
        groups = np.array([paint, alike, _groups(paint, alike)], dtype=np.int32)
        return Kin(groups, *np.zeros((3, *groups.shape), dtype=np.int32))


def is_simulated(goals: Sequence[Goal]) -> bool:
    return "overflow" in goals or "calls" in goals


def _groups(*rows: Ints) -> Ints:
    """A number for each column, which equal columns share."""
    groups = np.zeros(len(rows[0]), dtype=np.int64)
    for row in rows:
        groups = np.unique(groups * (int(row.max()) + 1) + row, return_inverse=True)[1]
    return groups


def _hold_rules(orders: OrderList) -> RuleSet:
    rules, rows = [], []
    for hold in orders.holds:
        if (window := spacing(orders, hold)) > 1:
            rules.append(RatioRule(hold.what, 1, window))
            rows.append(np.isin(np.arange(len(orders.units)), len(orders.before) + orders.held_by(hold)))
    return RuleSet(rules, np.array(rows, dtype=bool).reshape(len(rules), len(orders.units)))


def _even_rules(orders: OrderList) -> RuleSet:
    """Rules that an even spread keeps. For what most units have, they spread the units that lack it."""
    rules, rows = [], {}
    for name, marks in zip(names := (*orders.models, *orders.options), orders.having(names), strict=True):
        rare = marks if 2 * marks[len(orders.before) :].sum() <= len(orders.orders) else ~marks
        count = int(rare[len(orders.before) :].sum())
        for most in _EVEN_RUNS:
            if most < count and (most, rare.tobytes()) not in rows:
                rules.append(RatioRule(name, most, min(MAX_WINDOW, most * len(orders.orders) // count)))
                rows[most, rare.tobytes()] = rare
    return RuleSet(rules, np.array([*rows.values()], dtype=bool).reshape(len(rules), len(orders.units)))
