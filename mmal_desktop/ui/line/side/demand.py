"""The models, their demand, and the cycle that follows from it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any, get_args

from mmal_desktop.common import limits
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, number
from mmal_desktop.line import cases, edits
from mmal_desktop.line.faults import demand_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Period
from mmal_desktop.ui.line.sheet import SmallSheetView
from mmal_desktop.ui.line.sheet_model import Cell, SheetModel
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.task_table import swatch
from mmal_desktop.ui.line.typed import number_text, typed_number
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.table_model import Index, Role
from mmal_desktop.ui.widgets import button
from mmal_desktop.wording.options import sample_text

MODEL, DEMAND, IN_CYCLE = range(3)


class DemandSheet(SheetModel):
    grows = True
    _counts: tuple[int, ...] = ()

    def read(self) -> None:
        self._counts = () if any(demand_faults(self.line)) else self.line.launched_counts
        for fault in self.document.faults:
            if fault.field == "demand":
                for model in range(len(self.line.models)) if fault.model is None else (fault.model,):
                    self.reasons[model, DEMAND] = fault.message

    def measure(self) -> tuple[int, int]:
        return len(self.line.models), 3

    def heading(self, column: int) -> tuple[str, str]:
        return (
            ("Model", "A variant of the product. Type over its name to rename it."),
            (
                "Demand",
                f"Units per {self.line.period}. Or a share: 30%. A model with 0 is left out of the cycle.",
            ),
            ("Per cycle", f"Units of the model in one cycle. {TERMS['cycle'].meaning}"),
        )[column]

    def text(self, row: int, column: int) -> str:
        if column == MODEL:
            return self.line.models[row]
        values = (self.line.demand or ()) if column == DEMAND else self._counts
        return number_text(values[row]) if row < len(values) else ""

    def is_number(self, column: int) -> bool:
        return column != MODEL

    def is_editable(self, column: int) -> bool:
        return column != IN_CYCLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DecorationRole and index.column() == MODEL:
            return swatch(index.row())
        return super().data(index, role)

    def store(self, texts: Mapping[Cell, str], label: str) -> None:
        line = self.document.line
        while len(line.models) <= max(row for row, _ in texts):
            line = edits.add_model(line)
        line = edits.rename_models(line, [texts.get((row, MODEL), name) for row, name in enumerate(line.models)])
        if typed := {row: _amount(text) for (row, column), text in texts.items() if column == DEMAND}:
            amounts = dict(enumerate(line.demand or ())) | typed
            demand = tuple(amounts.get(model, 0.0) for model in range(len(line.models)))
            line = replace(line, demand=demand if any(demand) else None)
        self.document.edit_line(label, line)


class DemandForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        tip = "The demand that is shown and planned for. Find fewest marks the workers that each case needs."
        self.case = self.choice("Case of demand", tip, cases.showing)
        self.case_name = self.field("Name of the case", "Such as Low, Normal or Peak.", cases.rename_case)
        self.case_name.unit.hide()
        self.add_case = button("Add case", self._add_case, "A further demand, which starts as a copy of this one.")
        self.remove_case = button("Remove case", partial(self.edit, "Remove case", cases.remove_case), "The one shown.")
        self.add(self.add_case, self.remove_case, even=True)
        self.table = SmallSheetView(DemandSheet(document), "Models and demand", most_rows=6)
        self.table.verticalHeader().hide()
        self.add(self.table)
        self.add(self.table.reason)
        self.add_button = button("Add model", self._add_model, "The new model starts with the last model's times.")
        self.remove_button = button("Remove model", self._remove_model, "Remove the selected model and its times.")
        self.add(self.add_button, self.remove_button, even=True)
        tip = "The time in which the demand must be built."
        self.period = self.choice("Demand per", tip, lambda line, period: replace(line, period=period))
        tip = f"{TERMS['cycle'].meaning} Leave it blank for the shortest cycle that is close to the mix."
        self.cycle = self.field("Cycle length", tip, _with_cycle, "units")
        self.cycle_note = self.note()
        self.table.selectionModel().selectionChanged.connect(self._enable)

    def show_line(self, line: Line) -> None:
        names = {case.key: case.name for case in cases.cases_of(line)}
        self.case.show_value(line.case, names or {line.case: ""})
        self.case_name.show_value(names.get(line.case, ""))
        for control in (self.case, self.case_name):
            self.show_row(control, bool(names))
        self.show_row(self.add_case, "cases" in self.document.extras)
        self.remove_case.setEnabled(bool(names))
        self.period.show_value(line.period, {period: period for period in get_args(Period)})
        self.cycle.show_value(number_text(line.cycle_units))
        self.show_row(self.cycle, "cycle" in self.document.extras)
        known = not any(demand_faults(line))
        self.cycle.setPlaceholderText(f"automatic: {sum(line.launched_counts)}" if known else "automatic")
        self.say(self.cycle_note, cycle_sentence(line) if known else "")
        self._enable()

    def _enable(self) -> None:
        self.remove_button.setEnabled(0 < len(self.table.selected_rows()) < len(self.document.line.models))

    def _add_case(self) -> None:
        self.edit("Add case", cases.add_case)
        self.show_line(self.document.line)
        self.case_name.setFocus()
        self.case_name.selectAll()

    def _add_model(self) -> None:
        self.edit("Add model", edits.add_model)
        self.table.go_to(len(self.document.line.models) - 1, MODEL)

    def _remove_model(self) -> None:
        rows = self.table.selected_rows()
        self.edit(f"Remove {counted(len(rows), 'model')}", lambda line: reduce(edits.remove_model, rows[::-1], line))
        self.table.clearSelection()


def _amount(text: str) -> float:
    """A percentage is a share of 1, as a spreadsheet holds it."""
    return typed_number(text or "0") / (100 if text.endswith("%") else 1)


def _with_cycle(line: Line, text: str) -> Line:
    least = max(1, sum(amount > 0 for amount in line.demand or ()))
    units = int(typed_number(text, least, limits.MAX_CYCLE_UNITS, whole=True)) if text else None
    return replace(line, cycle_units=units)


def cycle_sentence(line: Line) -> str:
    if line.is_sampled:
        return f"Plans are for {sample_text(line)}."
    cycle = line.demand_cycle
    repeats = f"A cycle of {counted(cycle.units, 'unit')} repeats"
    if not cycle.error:
        return f"{repeats}, in exactly the mix of demand."
    return (
        f"{repeats}. Its shares are within {number(round(100 * cycle.error, 2) or 0.01)} percentage points of demand."
    )
