"""The figures by which plans are told apart, for a whole front at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmal_desktop.analysis.figures import is_single_model
from mmal_desktop.analysis.steadiness import largest_lead_or_lag, longest_run
from mmal_desktop.model.arrays import Flags, Floats, Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import OBJECTIVES, UTILITY, UTILITY_MARGIN, WORK_MARGIN, Front, Pick, Plan
from mmal_desktop.model.words import TERMS, Term, duration, number, unit_of


@dataclass(frozen=True)
class Measure:
    term: Term
    unit: str
    """With {time} for the line's time unit."""
    is_count: bool = False

    def unit_on(self, line: Line) -> str:
        return self.unit.format(time=unit_of(line))

    def heading(self, line: Line) -> str:
        return f"{self.term.title} ({self.unit_on(line)})" if self.unit else self.term.title

    def text(self, value: float, line: Line) -> str:
        unit = self.unit_on(line)
        return f"{number(value)} {unit.removesuffix('s') if self.is_count and value == 1 else unit}".strip()


_PER_CYCLE = "{time} per cycle"
_MOVES = Term("Tasks moved", "from today's stations", "How many tasks leave the station that they are on today.")
_GAIN = Term("Gain", "utility work saved", "How much less utility work the plan has than today's line.")

MEASURES = {
    "utility_work": Measure(TERMS["utility_work"], _PER_CYCLE),
    "workload_deviation": Measure(TERMS["workload_deviation"], _PER_CYCLE),
    "part_usage": Measure(TERMS["part_usage"], ""),
    "lead_or_lag": Measure(TERMS["lead_or_lag"], "units"),
    "longest_run": Measure(TERMS["longest_run"], "units", is_count=True),
    "moves": Measure(_MOVES, "", is_count=True),
    "gain": Measure(_GAIN, _PER_CYCLE),
}

PICKS: dict[Pick, str] = {
    "recommended": "Recommended",
    "utility": "Least utility work",
    "even": "Most even",
    "steady": "Steadiest parts",
}

Limits = Mapping[str, tuple[float, float]]
"""The least and the most of some measures; an open end is infinite."""


class Choices:
    """The plans to choose from, in rows: a front's own, then those that are worth having only for their few moves.

    `choices[key]` is a measure's value for each row, worked out when first asked for.
    """

    def __init__(self, front: Front, today: Plan | None = None) -> None:
        self.front, self.line, self.today = front, front.line, today
        rows = [front.find(plan) for plan in front.by_moves]
        self.plans = front
        if extra := [plan for plan, row in zip(front.by_moves, rows, strict=True) if row is None]:
            more = Front.of(self.line, extra)
            self.plans = Front(
                self.line,
                np.vstack([front.objectives, more.objectives]),
                np.vstack([front.assignments, more.assignments]),
                np.vstack([front.sequences, more.sequences]),
            )
        next_rows = iter(range(len(front), len(self.plans)))
        self.rows_by_moves: Ints = np.array([next(next_rows) if row is None else row for row in rows], dtype=int)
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
    def measures(self) -> list[str]:
        """The keys of those that mean something on this line."""
        keys = ["utility_work", "workload_deviation"]
        if not is_single_model(self.line):
            keys += ["part_usage", "lead_or_lag", "longest_run"]
        return keys if self.today is None else [*keys, "moves", "gain"]

    @cached_property
    def balances(self) -> Ints:
        """For each row, a number from 1 that it shares with the plans that have every task on the same station."""
        numbers: dict[bytes, int] = {}
        return np.array([numbers.setdefault(row.tobytes(), len(numbers) + 1) for row in self.plans.assignments], int)

    def same_balance(self, plan: Plan) -> Flags:
        """The rows that differ from the plan in their launch order alone."""
        same = (self.plans.assignments == np.array(plan.assignment, dtype=self.plans.assignments.dtype)).all(axis=1)
        if (row := self.row_of(plan)) is not None:
            same[row] = False
        return np.asarray(same)

    def within(self, limits: Limits) -> Flags:
        """The rows whose figures, as they are shown, keep the limits."""
        kept = np.ones(len(self), dtype=bool)
        for key, (low, high) in limits.items():
            if key in self.measures:
                shown = as_shown(self[key])
                kept &= (low <= shown) & (shown <= high)
        return kept

    def among(self, kept: Flags) -> Front:
        """The plans to pick from: the front itself, or what filters leave."""
        if kept.all():
            return self.front
        plans = self.plans
        return Front(self.line, plans.objectives[kept], plans.assignments[kept], plans.sequences[kept])

    def is_comparable(self, plan: Plan) -> bool:
        """Whether the plan's figures hold on the line that these plans were found for."""
        return plan.line is self.line or plan.line.essence == self.line.essence

    def row_of(self, plan: Plan | None) -> int | None:
        return self.plans.find(plan) if plan is not None and self.is_comparable(plan) else None

    def of(self, *plans: Plan) -> "Choices":
        """Other plans for the same line, measured in the same way."""
        return Choices(Front.of(self.line, plans), self.today)

    def describe(self, plan: Plan) -> str:
        own = self.of(plan)
        return "\n".join(
            f"{MEASURES[key].term.title}: {MEASURES[key].text(own[key][0], self.line)}" for key in self.measures
        )

    def _measure(self, key: str, rows: slice) -> Floats:
        plans, line = self.plans, self.line
        if key == "lead_or_lag":
            return largest_lead_or_lag(line.cycle.counts, plans.sequences[rows])
        if key == "longest_run":
            return longest_run(plans.sequences[rows]).astype(float)
        if key == "moves":
            keys = np.array([station.key for station in line.stations])
            placed = [index for index, task in enumerate(line.tasks) if task.current is not None]
            current = np.array([line.tasks[index].current for index in placed])
            return np.asarray((keys[plans.assignments[rows][:, placed]] != current).sum(axis=1), dtype=float)
        if key == "gain" and self.today is not None:
            return self.today.utility_work - plans.objectives[rows, UTILITY]
        return plans.objectives[rows, OBJECTIVES.index(key)]


def as_shown(values: Floats) -> Floats:
    """Rounded as `words.number` prints them, so that a limit copied from the screen keeps its plan."""
    size = np.maximum(np.abs(values), 1e-9)
    scale = 10.0 ** np.maximum(0, 3 - np.floor(np.log10(size)))
    rounded = np.rint(values * scale) / scale
    # The product can turn a near tie into a tie, which then rounds the other way than printing does.
    for row in np.flatnonzero(np.abs(values * scale % 1 - 0.5) < 1e-6):
        rounded[row] = round(float(values[row]), round(math.log10(scale[row])))
    return np.where(size > 1e-9, rounded, 0.0)


def why_picked(front: Front, pick: Pick) -> str:
    """One sentence on what a quick pick stands for."""
    utility, line = front.objectives[:, UTILITY], front.line
    least = float(utility.min())
    if len(front) == 1:
        return "One plan is best in every goal, so there is nothing to trade off."
    if pick == "utility":
        return "No plan found leaves less work to relief workers."
    if pick != "recommended":
        best = "spreads the work more evenly over the stations" if pick == "even" else "uses parts at a steadier rate"
        return f"No plan found {best}. {utility_cost(front, front.pick(pick))}"
    close = int((utility <= front.utility_ceiling).sum())
    margin = f"{UTILITY_MARGIN:.0%}"
    if UTILITY_MARGIN * least < WORK_MARGIN * line.task_work.sum():
        margin = f"{duration(front.utility_ceiling - least, line)} per cycle"
    if close == 1:
        return f"Utility work needs relief workers, and every other plan has over {margin} more of it."
    return (
        f"Utility work needs relief workers. Of the {close:,} plans within {margin} of the least, "
        "this one comes nearest to the best in every goal."
    )


def utility_cost(front: Front, plan: Plan) -> str:
    """How a plan's utility work compares with the least on the front."""
    more = plan.utility_work - float(front.objectives[:, UTILITY].min())
    if abs(more) <= 1e-9 * max(1.0, plan.utility_work):
        return "Its utility work equals the least found."
    side = "above" if more > 0 else "below"
    return f"Its utility work is {duration(abs(more), front.line)} per cycle {side} the least found."
