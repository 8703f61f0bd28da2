"""The figures by which plans are told apart, for a whole front at once."""

from dataclasses import dataclass

from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.line import Line
from mmal_desktop.model.plan import OBJECTIVES, Front, Plan
from mmal_desktop.model.words import TERMS, Term, number, unit_of


@dataclass(frozen=True)
class Measure:
    term: Term
    unit: str
    """With {time} for the line's time unit."""

    def unit_on(self, line: Line) -> str:
        return self.unit.format(time=unit_of(line))

    def heading(self, line: Line) -> str:
        return f"{self.term.title} ({self.unit_on(line)})" if self.unit else self.term.title

    def text(self, value: float, line: Line) -> str:
        return f"{number(value)} {self.unit_on(line)}".strip()


MEASURES = {
    "utility_work": Measure(TERMS["utility_work"], "{time} per cycle"),
    "workload_deviation": Measure(TERMS["workload_deviation"], "{time} per cycle"),
    "part_usage": Measure(TERMS["part_usage"], ""),
}


class Choices:
    """A front's plans with their measures, which are worked out when first asked for."""

    def __init__(self, front: Front) -> None:
        self.front = front

    def __len__(self) -> int:
        return len(self.front)

    def __getitem__(self, measure: str) -> Floats:
        return self.front.objectives[:, OBJECTIVES.index(measure)]

    @property
    def measures(self) -> list[str]:
        return list(MEASURES)

    def is_comparable(self, plan: Plan) -> bool:
        """Whether the plan's figures hold on the line that these plans were found for."""
        return plan.line is self.front.line or plan.line.essence == self.front.line.essence

    def row_of(self, plan: Plan | None) -> int | None:
        return self.front.find(plan) if plan is not None and self.is_comparable(plan) else None

    def of(self, *plans: Plan) -> "Choices":
        """Other plans for the same line, measured in the same way."""
        return Choices(Front.of(self.front.line, plans))

    def describe(self, plan: Plan) -> str:
        own, line = self.of(plan), self.front.line
        return "\n".join(
            f"{MEASURES[key].term.title}: {MEASURES[key].text(own[key][0], line)}" for key in self.measures
        )
