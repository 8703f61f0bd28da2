"""What plans are ranked by. `analysis.measures` says how users read it."""

from dataclasses import dataclass
from typing import Literal

from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.terms import TERMS, Term
from mmal_desktop.common.words import decimals_of, number
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.problem.floor import ShopFloor


@dataclass(frozen=True)
class Measure:
    """A figure by which plans are told apart."""

    key: str
    term: Term
    short: str
    """The title where there is little room."""
    unit: str = ""
    """With {time} for the line's time unit."""
    is_count: bool = False
    digits: int = 4
    """How many mean something. A large value keeps all those before its point."""
    most_decimals: int = 12

    @property
    def noun(self) -> str:
        """The title within a sentence."""
        return self.term.title.lower()

    @property
    def is_time(self) -> bool:
        return "{time}" in self.unit

    @property
    def per(self) -> str:
        """'per cycle'."""
        return self.unit.removeprefix("{time} ")

    def unit_on(self, floor: ShopFloor) -> str:
        return self.unit.format(time=unit_of(floor))

    def heading(self, floor: ShopFloor) -> str:
        return f"{self.term.title} ({self.unit_on(floor)})" if self.unit else self.term.title

    def as_shown(self, value: float) -> float:
        return round(value, min(self.most_decimals, decimals_of(value, self.digits))) if value else 0.0

    def figure(self, value: float) -> str:
        """Without its unit. A trace is not called 0."""
        least = 10.0**-self.most_decimals
        is_trace = value and not self.as_shown(value) and least > FIGURE_NOISE
        return f"under {number(least)}" if is_trace else number(self.as_shown(value))

    def text(self, value: float, floor: ShopFloor) -> str:
        unit = self.unit_on(floor)
        return f"{self.figure(value)} {unit.removesuffix('s') if self.is_count and value == 1 else unit}".strip()


GoalName = Literal["relief", "utility"]


@dataclass(frozen=True, kw_only=True)
class Goal(Measure):
    """The second of the three objectives. A plan has its value as the attribute `key`."""

    name: GoalName
    is_running: bool
    """Whether it is per unit on the running line, where times vary. Otherwise it is for one cycle from rest."""
    allows_relief: bool
    """Whether a plan may hold its takt with relief up to the allowance."""
    usual_variation: float
    usual_efficiency: float
    """These two are assumed where no one has stated them."""
    passed_over: tuple[str, ...] = ()
    """The keys of figures that say little about its plans, and are shown only to those who ask."""

    def per_cycle(self, units: int) -> float:
        """What turns its value into that of a cycle of so many units."""
        return units if self.is_running else 1.0

    def per_unit(self, units: int) -> float:
        return self.per_cycle(units) / units

    def allowance(self, stated: float) -> float:
        """The share of the work that may be left to relief in a plan that holds."""
        return stated if self.allows_relief else 0.0


_PER_CYCLE = "{time} per cycle"
WORKLOAD_DEVIATION = Measure("workload_deviation", TERMS["workload_deviation"], "Deviation", _PER_CYCLE)
PART_USAGE = Measure("part_usage", TERMS["part_usage"], "Part usage", digits=3)
RELIEF = Goal(
    "relief",
    TERMS["relief"],
    "Relief",
    "{time} per unit",
    name="relief",
    is_running=True,
    allows_relief=True,
    usual_variation=0.1,
    usual_efficiency=0.95,
    passed_over=("utility_work", "repeating_overflow", "idle", "lead_or_lag"),
)
"""10% is a start for manual assembly. At 100% efficiency nobody has a moment to spare, so no plan would hold."""
UTILITY_WORK = Goal(
    "utility_work",
    TERMS["utility_work"],
    "Utility work",
    _PER_CYCLE,
    name="utility",
    is_running=False,
    allows_relief=False,
    usual_variation=0.0,
    usual_efficiency=1.0,
)
"""The paper's, on the paper's line."""
USUAL_GOAL = RELIEF
GOALS: dict[GoalName, Goal] = {goal.name: goal for goal in (RELIEF, UTILITY_WORK)}

DEVIATION, GOAL, USAGE = range(3)
"""The objectives' places in `ranking`, and in every array of their values."""


def ranking(goal: Goal) -> tuple[Measure, ...]:
    """The objectives of a search for this goal. Less is better in each."""
    return WORKLOAD_DEVIATION, goal, PART_USAGE


OBJECTIVES = tuple(objective.key for objective in ranking(UTILITY_WORK))
"""The keys of the paper's objectives, which every `Plan` has as attributes whatever it is ranked by."""
