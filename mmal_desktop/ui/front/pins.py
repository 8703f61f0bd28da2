"""The shortlist: plans that the user has pinned and named. They are part of the project, so each change is undoable."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QWidget

from mmal_desktop.analysis.measures import MOVES, main_measures, value_of
from mmal_desktop.common.words import unused_name
from mmal_desktop.line.cases import case_name
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import Measure
from mmal_desktop.project.project import Pin
from mmal_desktop.project.renewal import line_for_pin
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.front.browser import Browser
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.table_model import RIGHT
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import FLUSH, button, hbox, named, vbox

_MOST_FIGURES = 3
_MOVES_COLUMN = 1 + _MOST_FIGURES
_HINTS = (
    "Pin a plan to keep it through new searches and saving.",
    "Pin another plan to compare the two.",
    "Tick the plans to compare.",
)


class Pins(QWidget):
    ticks_changed = Signal()

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser, self._document = browser, browser.document
        self._unticked: set[str] = set()
        self.list = named(QTreeWidget(), "Pinned plans")
        self.list.setRootIsDecorated(False)
        self.list.setAllColumnsShowFocus(True)
        self.list.setHeaderLabels(["Name", *[""] * _MOST_FIGURES, "Moves", ""])
        self.list.headerItem().setToolTip(_MOVES_COLUMN, tooltip(MOVES.term.meaning))
        self.list.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.hint = plain_label(tone="muted", wrap=True)
        self.rename_button = button("Rename", self._begin_renaming)
        self.unpin_button = button("Unpin", self._unpin_selected)
        self.compare_button = QPushButton("Compare")
        self.compare_button.setCheckable(True)
        self.compare_button.setToolTip(tooltip("Figures, station loads and the tasks that differ, side by side"))
        row = hbox(None, (self.hint, 1), self.rename_button, self.unpin_button, self.compare_button)
        vbox(self, (self.list, 1), row, margins=FLUSH, spacing=3)

        for key, slot in (("F2", self._begin_renaming), ("Del Backspace", self._unpin_selected)):
            action = command(self, "", slot, key)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.list.addAction(action)
        self.list.itemDoubleClicked.connect(self._begin_renaming)
        self.list.itemSelectionChanged.connect(self._choose_selected)
        self.list.itemChanged.connect(self._take_item)
        self._document.opened.connect(self._unticked.clear)
        WhenShown(self, self._show, self._document.project_changed, self._document.plan_changed)

    @property
    def ticked(self) -> list[Pin]:
        """Those that still hold are for the line as it is now."""
        pins = self._document.project.pins
        ticked = (pin for pin in pins if pin.name not in self._unticked)
        return [Pin(pin.name, self._document.renewed_pin(pin.plan) or pin.plan) for pin in ticked]

    def pin(self, plan: Plan, name: str) -> None:
        name = self._free(name)
        self._unticked.discard(name)
        self._edit(f"Pin '{name}'", (*self._document.project.pins, Pin(name, plan)))
        self._document.said.emit(f"Pinned as '{name}'. Rename and compare pins under Pinned.")

    def unpin(self, pin: Pin) -> None:
        self._edit(f"Unpin '{pin.name}'", tuple(other for other in self._document.project.pins if other is not pin))

    def _edit(self, label: str, pins: tuple[Pin, ...]) -> None:
        self._document.edit(label, replace(self._document.project, pins=pins))

    def _free(self, name: str) -> str:
        return unused_name(name, {pin.name for pin in self._document.project.pins})

    @property
    def _selected(self) -> Pin | None:
        items = self.list.selectedItems()
        return self._document.project.pins[self.list.indexOfTopLevelItem(items[0])] if items else None

    def _choose_selected(self) -> None:
        """A pin brings its case of demand with it."""
        document = self._document
        if pin := self._selected:
            line = line_for_pin(pin.plan, document.line)
            if line is not document.line and document.renewed_pin(pin.plan):
                document.edit_and_choose(f"Show '{pin.name}'", replace(document.project, line=line), pin.plan)
            else:
                document.choose(pin.plan)
        self._show_buttons()

    def _unpin_selected(self) -> None:
        if pin := self._selected:
            self.unpin(pin)

    def _begin_renaming(self) -> None:
        for item in self.list.selectedItems():
            self.list.editItem(item, 0)

    def _take_item(self, item: QTreeWidgetItem) -> None:
        pins = self._document.project.pins
        pin, name = pins[self.list.indexOfTopLevelItem(item)], " ".join(item.text(0).split())
        is_ticked = item.checkState(0) == Qt.CheckState.Checked
        name = self._free(name) if name and name != pin.name else pin.name
        self._unticked -= {pin.name, name}
        self._unticked |= set() if is_ticked else {name}
        self._edit(f"Rename '{pin.name}'", tuple(Pin(name, p.plan) if p is pin else p for p in pins))
        self._show()
        self.ticks_changed.emit()

    def _show(self) -> None:
        pins, chosen = self._document.project.pins, self._browser.pin_of(self._document.plan)
        measures = main_measures(self._browser.goal, pins[-1].plan.instance) if pins else []
        with QSignalBlocker(self.list):
            for column in range(1, _MOVES_COLUMN):
                self.list.setColumnHidden(column, column > len(measures))
            for column, measure in enumerate(measures, 1):
                self.list.headerItem().setText(column, _heading(measure))
                self.list.headerItem().setToolTip(column, tooltip(measure.term.meaning))
            self.list.setColumnHidden(_MOVES_COLUMN, not self._document.line.has_current_line)
            # Items are kept, not made anew, since this may run inside one's own signal.
            while self.list.topLevelItemCount() > len(pins):
                self.list.takeTopLevelItem(len(pins))
            for row, pin in enumerate(pins):
                item = self.list.topLevelItem(row) or QTreeWidgetItem(self.list)
                self._fill(item, pin, measures)
                item.setSelected(pin is chosen)
        self._show_buttons()

    def _fill(self, item: QTreeWidgetItem, pin: Pin, measures: list[Measure]) -> None:
        plan = (renewed := self._document.renewed_pin(pin.plan)) or pin.plan
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setCheckState(0, Qt.CheckState.Unchecked if pin.name in self._unticked else Qt.CheckState.Checked)
        own, figures = main_measures(self._browser.goal, plan.instance), [""] * _MOST_FIGURES
        figures[: len(measures)] = (_figure(plan, measure) if measure in own else "–" for measure in measures)
        notes = case_name(self._document.line, pin.plan.line.case), "" if renewed else "out of date"
        note = ", ".join(filter(None, notes))
        moves = f"{len(plan.moved_tasks):,}" if plan.line.has_current_line else ""
        for column, text in enumerate((pin.name, *figures, moves, note)):
            item.setText(column, text)
            if column:
                item.setTextAlignment(column, RIGHT)
        item.setToolTip(0, tooltip(pin.name))

    def _show_buttons(self) -> None:
        self.hint.setText(_HINTS[min(len(self._document.project.pins), 2)])
        for own in (self.rename_button, self.unpin_button):
            own.setEnabled(self._selected is not None)
        self.compare_button.setEnabled(len(self.ticked) > 1)


def _heading(measure: Measure) -> str:
    """Times are per unit, since pins may have other cycles."""
    return f"{measure.short}\n{'per unit' if measure.is_time else measure.unit}".strip()


def _figure(plan: Plan, measure: Measure) -> str:
    unit = plan.line.unit if measure.is_time else ""
    return f"{measure.figure(value_of(plan, measure, 1))} {unit or ''}".strip()
