"""The relief of the chosen plan and of the pinned ones, if things go otherwise than planned."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QFrame, QScrollArea, QWidget

from mmal_desktop.analysis.what_if import Scenario, case_scenarios, outcome, shifted_mix
from mmal_desktop.common.limits import MAX_VARIATION
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, number
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.project.project import Pin
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.tables import TextTable
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.job import Job
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox
from mmal_desktop.wording.goals import relief_a_shift

_MORE_VARIATION, _TAKT_CHANGE = 5, 3
"""In percent: what is proposed until the user types another value."""
_WORKING = "working it out…"


@dataclass(eq=False)
class _Cell:
    plan: Plan
    scenario: Scenario
    text: str = _WORKING


class WhatIfTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._proposed_for: object = None
        self.table = TextTable("Relief if things go otherwise", 300)
        self._heads: list[str] = []
        self._rows: dict[str, list[_Cell]] = {}
        self.job = Job(self)
        self.job.yielded.connect(self._fill)
        self._update = WhenShown(self, self._show, document.plan_changed, document.project_changed)
        tip = f"{TERMS['variation'].meaning} Tasks' own standard deviations change in proportion."
        self.variation = self._percent("Variation to try", 100 * MAX_VARIATION, tip)
        self.takt = self._percent("Change of takt to try", 50, "The belt runs so much faster, and so much slower.")
        self.takt.setValue(_TAKT_CHANGE)
        self.shares: dict[str, QDoubleSpinBox] = {}
        self._mix = QScrollArea(widgetResizable=True)
        self._mix.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._mix.setFrameShape(QFrame.Shape.NoFrame)
        self._mix.setFixedHeight(self.takt.sizeHint().height() + self._mix.horizontalScrollBar().sizeHint().height())
        self._form = QFormLayout()
        both = self.variation, (None, 0), plain_label("  Takt off by"), self.takt, (None, 1)
        self._form.addRow("Variation", hbox(None, *both))
        self._form.addRow("Another mix", self._mix)
        hint = "Relief a shift for this plan and the pinned ones, with no task moved. ✗: it does not hold the takt."
        vbox(self, self._form, plain_label(hint, "muted", wrap=True), (self.table, 1), margins=(0, 8, 0, 0))

    def _percent(self, name: str, most: float, tip: str) -> QDoubleSpinBox:
        box = named(QDoubleSpinBox(suffix=" %", maximum=most, decimals=1), name, tip)
        box.setKeyboardTracking(False)
        box.valueChanged.connect(lambda: self._update.request())
        return box

    def _propose(self, plan: Plan) -> None:
        """What the user has typed stays, until the line's own variation or mix changes."""
        line = plan.line
        if (known := (line.variation, line.models, line.model_shares.tolist())) == self._proposed_for:
            return
        self._proposed_for, boxes = known, QWidget()
        with QSignalBlocker(self.variation):
            self.variation.setValue(100 * line.variation + _MORE_VARIATION)
        row, self.shares = hbox(boxes, margins=FLUSH), {}
        for name, share in shifted_mix(plan).items():
            box = self.shares[name] = self._percent(f"Share of {name}", 100, "The shares need not add up to 100.")
            with QSignalBlocker(box):
                box.setValue(100 * share)
            row.addWidget(plain_label(name))
            row.addWidget(box)
        row.addStretch(1)
        self._mix.setWidget(boxes)
        self._form.setRowVisible(self._mix, len(line.models) > 1)

    def _scenarios(self, plan: Plan) -> dict[str, Scenario]:
        variation, change = self.variation.value(), self.takt.value()
        mix = {name: box.value() for name, box in self.shares.items()}
        scenarios = {
            "As planned": Scenario(),
            f"Task times vary by {number(variation)}%": Scenario(variation / 100),
            f"The takt is {number(change)}% shorter": Scenario(takt_change=-change / 100),
            f"The takt is {number(change)}% longer": Scenario(takt_change=change / 100),
        }
        if not plan.instance.is_single_model:
            scenarios["Units are launched in random order"] = Scenario(random_order=True)
        if len(mix) > 1 and any(mix.values()):
            shares = " : ".join(f"{share / sum(mix.values()):.0%}" for share in mix.values())
            order = "an unplanned order" if plan.line.is_sampled else "its steadiest order"
            scenarios[f"The mix is {shares}, in {order}"] = Scenario(mix=mix)
        return scenarios | case_scenarios(self._document.line, plan)

    def _show(self) -> None:
        document = self._document
        if (chosen := document.plan) is None:
            return
        self._propose(chosen)
        pins = [
            Pin("This plan", chosen),
            *(Pin(p.name, document.renewed_pin(p.plan) or p.plan) for p in document.project.pins),
        ]
        pins[1:] = [
            pin for pin in pins[1:] if (pin.plan, pin.plan.instance.essence) != (chosen, chosen.instance.essence)
        ]
        self._heads = ["What if", *map(_heading, pins)]
        self._rows = {
            title: [self._cell(title, pin.plan, own) for pin in pins] for title, own in self._scenarios(chosen).items()
        }
        self._show_rows()
        self.job.abandon()
        if open_cells := [cell for cells in self._rows.values() for cell in cells if cell.text == _WORKING]:
            self.job.start(partial(_worked_out, open_cells))

    def _cell(self, title: str, plan: Plan, scenario: Scenario) -> _Cell:
        """One that is on show keeps its figure if it is for the very same plan and scenario."""
        same = (cell for cell in self._rows.get(title, ()) if cell.plan is plan and cell.scenario == scenario)
        return next(same, _Cell(plan, scenario))

    def _fill(self, found: tuple[_Cell, str]) -> None:
        cell, text = found
        cell.text = text
        self._show_rows()

    def _show_rows(self) -> None:
        rows = [[title, *(cell.text for cell in cells)] for title, cells in self._rows.items()]
        self.table.show_rows(self._heads, rows)


def _worked_out(cells: Sequence[_Cell], stop: Stop) -> Iterator[tuple[_Cell, str]]:
    for cell in cells:
        if not stop.is_set():
            yield cell, _relief_text(cell.plan, cell.scenario)


def _heading(pin: Pin) -> str:
    line = pin.plan.line
    return f"{pin.name}\n{counted(pin.plan.headcount, 'worker')}, takt {duration(line.launch_interval, line)}"


def _relief_text(plan: Plan, scenario: Scenario) -> str:
    found = outcome(plan, scenario)
    if found is None:
        return "lacks a model"
    mark = "" if found.holds else "✗ "
    if not found.relief.any():
        return f"{mark}none"
    total, weakest = float(found.relief.sum()), plan.workers[found.relief.argmax()]
    return f"{mark}{relief_a_shift(total, found.line)}, worst at station\u00a0{weakest.tag}"
