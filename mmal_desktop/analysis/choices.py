"""The figures by which plans are told apart, for a whole front at once."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from mmal_desktop.analysis.measures import (
    LEAD_OR_LAG,
    LONGEST_RUN,
    MEASURES,
    MOVES,
    OF_LAUNCHES,
    SHIFT_RELIEF,
    as_read,
    main_measures,
    of_launches,
    scale_of,
    value_of,
)
from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.terms import Term
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import Measure

Limits = Mapping[str, tuple[float, float]]
"""The least and the most of some measures; an open end is infinite."""


class Choices:
    """The plans to choose from, in rows: a front's own, then those that are worth having only for their few moves.

    `choices[key]` is a measure's value for each row as users read it, worked out when first asked for.
    """

    def __init__(self, front: Front, today: Plan | None = None) -> None:
        self.front, self.line, self.today = front, front.line, today
        self.plans = front.with_few_moves
        self.rows_by_moves: Ints = np.array([self.plans.find(plan) for plan in front.by_moves], dtype=int)
        self._columns: dict[str, Floats] = {}

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, key: str) -> Floats:
        if key not in self._columns:
            self._columns[key] = self._measure(key, slice(None))
        return self._columns[key]

    def value(self, key: str, row: int) -> float:
        """One plan's figure. With a long cycle, a whole column takes too long to work out for each live update."""
        return float(self._columns[key][row] if key in self._columns else self._measure(key, slice(row, row + 1))[0])

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """By key, those that mean something on this line. The goal comes first."""
        goal = self.front.goal
        found = main_measures(goal, self.front.instance)
        if self.front.instance.has_launch_order:
            found += [own for own in (LEAD_OR_LAG, LONGEST_RUN) if own.key not in goal.passed_over]
        if self.today is not None:
            gain = Term("Gain", f"{goal.noun} saved", f"How much less {goal.noun} the plan has than today's line.")
            own = found[0]
            found += [
                MOVES,
                Measure("gain", gain, "Gain", own.unit, digits=own.digits, most_decimals=own.most_decimals),
            ]
        return {measure.key: measure for measure in found}

    def measure(self, key: str) -> Measure:
        """Any but the gain, whether it means something on this line or not."""
        return as_read(MEASURES[key], self.front.goal)

    def scale(self, key: str) -> float:
        """What turns a value of the search into one of these."""
        return scale_of(self.measure(key), self.line, self.front.instance.cycle.units)

    @cached_property
    def balances(self) -> Ints:
        """For each row, a number from 1 that it shares with the plans that differ in their launch order alone."""
        numbers: dict[bytes, int] = {}
        return np.array([numbers.setdefault(row.tobytes(), len(numbers) + 1) for row in self.plans.balances], int)

    def same_balance(self, plan: Plan) -> Flags:
        """The rows that differ from the plan in their launch order alone."""
        same = self.plans.balanced_as(plan) & self._is_for_this_line(plan)
        if (row := self.row_of(plan)) is not None:
            same[row] = False
        return np.asarray(same)

    def within(self, limits: Limits) -> Flags:
        """The rows whose figures, as they are shown, keep the limits."""
        kept = np.ones(len(self), dtype=bool)
        for key, (low, high) in limits.items():
            if key in self.measures:
                shown = np.array(list(map(self.measures[key].as_shown, self[key].tolist())))
                kept &= (low <= shown) & (shown <= high)
        return kept

    def among(self, kept: Flags) -> Front:
        """The plans to pick from: the front itself, or what filters leave."""
        return self.front if kept.all() else self.plans.take(np.flatnonzero(kept))

    def is_comparable(self, plan: Plan) -> bool:
        """Whether the plan's figures can stand beside these: it is for their line, or it is today's line."""
        return self._is_for_this_line(plan) or self.is_today(plan)

    def is_today(self, plan: Plan | None) -> bool:
        """Today's line may have other stations than these plans."""
        today = self.today
        return (
            plan is not None and today is not None and plan == today and plan.instance.essence == today.instance.essence
        )

    def _is_for_this_line(self, plan: Plan) -> bool:
        return plan.line is self.line or plan.instance.essence == instance_like(self.line, plan.instance).essence

    def row_of(self, plan: Plan | None) -> int | None:
        return self.plans.find(plan) if plan is not None and self._is_for_this_line(plan) else None

    def of(self, plan: Plan, key: str) -> float:
        """A figure of any comparable plan. One that launches a longer run is scaled to this line's cycle."""
        if key == "gain":
            return (
                0.0
                if self.today is None
                else self.of(self.today, self.front.goal.key) - self.of(plan, self.front.goal.key)
            )
        if key == "moves":
            return 0.0 if self.is_today(plan) else len(replace(plan, instance=self.front.instance).moved_tasks)
        if (measure := self.measure(key)) == SHIFT_RELIEF:  # A pin's own line may have the shifts of before.
            return plan.relief * self.scale(key)
        return value_of(plan, measure, self.front.instance.cycle.units)

    def describe(self, plan: Plan) -> str:
        return "\n".join(f"{m.term.title}: {m.text(self.of(plan, key), self.line)}" for key, m in self.measures.items())

    def _measure(self, key: str, rows: slice) -> Floats:
        plans = self.plans
        if key == "gain" and self.today is not None:
            return self.of(self.today, plans.goal.key) - self._measure(plans.goal.key, rows)
        if (measure := MEASURES[key]) in OF_LAUNCHES:
            return of_launches(measure, self.line, plans.sequences[rows])
        if measure == MOVES:
            return plans.moves[rows].astype(float)
        return plans.objectives[rows, plans.ranked_by.index(measure)] * self.scale(key)
