"""The wage and what else turns a plan into money."""

from dataclasses import replace
from functools import partial
from typing import Any

from mmal_desktop.line.costs import Costs
from mmal_desktop.line.line import Line
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.side.shifts import ShiftsRow
from mmal_desktop.ui.line.typed import number_text, typed_number
from mmal_desktop.ui.state.document import Document

# For each field of the costs: its title, unit and meaning.
_COSTS = {
    "wage": ("Wage", "an hour", "What a worker costs for each paid hour, in any currency."),
    "relief_factor": (
        "Relief costs",
        "× wage",
        "Relief workers also wait and walk, so an hour of their work costs more.",
    ),
    "per_move": ("Cost of a move", "a task", "What it costs to give a task another worker or step."),
    "months": ("Must pay within", "months", "The number of moves that costs least over this period is recommended."),
}


class CostsForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.note("With a wage, each plan shows its labour cost. With a cost of a move, a rebalance shows its payback.")
        self.fields = {
            name: self.field(title, tip, partial(_with_cost, name), unit) for name, (title, unit, tip) in _COSTS.items()
        }
        self.shifts = ShiftsRow(self)

    def show_line(self, line: Line) -> None:
        for name, field in self.fields.items():
            field.show_value(number_text(getattr(line.costs, name)))
        self.shifts.show(line)


def _with_cost(name: str, line: Line, text: str) -> Line:
    """A blank goes back to the default."""
    change: dict[str, Any] = {name: typed_number(text) if text else getattr(Costs, name)}
    return replace(line, costs=replace(line.costs, **change))
