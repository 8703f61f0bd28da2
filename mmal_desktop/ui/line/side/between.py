"""The time between tasks: for walking from zone to zone, and for changing tools."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHeaderView

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_ZONES
from mmal_desktop.common.words import counted
from mmal_desktop.files.cells import is_dash
from mmal_desktop.line.faults import time_fault
from mmal_desktop.line.line import Line
from mmal_desktop.problem.between import zone_names
from mmal_desktop.problem.columns import name_key
from mmal_desktop.ui.line.sheet import SheetView
from mmal_desktop.ui.line.sheet_model import Cell, SheetModel
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.typed import exact_text, typed_time
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.table_model import DISPLAY, Role
from mmal_desktop.ui.widgets import button, named

_MOST_ROWS_SHOWN, _WIDEST_HEADING = 8, 90


def _typed(text: str, line: Line) -> float:
    time = typed_time(text, line.unit) if not is_dash(text) else 0.0
    if isinstance(time, str) or time_fault(time):
        raise InputError(f"'{text[:40]}' is not a time from 0 up.")
    return time


def _with_between(line: Line, **changes: Any) -> Line:
    return replace(line, between=replace(line.between, **changes))


class WalkSheet(SheetModel):
    """From the row's zone to the column's."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.read()

    def read(self) -> None:
        self.zones = zone_names(self.line.tasks)[:MAX_ZONES]
        self._walks = {(name_key(one), name_key(other)): time for one, other, time in self.line.between.walks}

    def measure(self) -> tuple[int, int]:
        return len(self.zones), len(self.zones)

    def _keys(self, row: int, column: int) -> tuple[str, str]:
        return name_key(self.zones[row]), name_key(self.zones[column])

    def text(self, row: int, column: int) -> str:
        return "" if (time := self._walks.get(self._keys(row, column))) is None else exact_text(time)

    def shown(self, row: int, column: int) -> str:
        """The way back takes as long as the way there, unless it has a time of its own."""
        return "–" if row == column else self.text(column, row) or exact_text(self.line.between.walk_time)

    def heading(self, column: int) -> tuple[str, str]:
        return self.zones[column], f"The walk to {self.zones[column]}, from the zone at the left."

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical and role == DISPLAY and section < len(self.zones):
            return self.zones[section]
        return super().headerData(section, orientation, role)

    def is_number(self, column: int) -> bool:
        return True

    def store(self, texts: Mapping[Cell, str], label: str) -> None:
        line = self.document.line
        walks = {(name_key(one), name_key(other)): (one, other, time) for one, other, time in line.between.walks}
        for (row, column), text in texts.items():
            if row == column and _typed(text, line):
                raise InputError("There is no walk within one zone.")
            walks.pop(self._keys(row, column), None)
            if row != column and not is_dash(text):
                walks[self._keys(row, column)] = self.zones[row], self.zones[column], _typed(text, line)
        self.document.edit_line("Change walk", _with_between(line, walks=tuple(walks.values())))


class BetweenForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        tip = "The time that a worker needs between two tasks in different zones. It counts as work."
        self.walk = self.field("Walk time", tip, lambda line, text: _with_between(line, walk_time=_typed(text, line)))
        self.walk.setPlaceholderText("from zone to zone")
        self._zones_note = self.note()
        tip = "A table by pair of zones. A blank cell takes the way back's time, or else the walk time."
        self.by_pair = named(QCheckBox("Some walks are longer than others"), "A time for each walk", tip)
        self.by_pair.clicked.connect(self._offer_table)
        self.add(self.by_pair)
        self._sheet = WalkSheet(document)
        self.table = SheetView(self._sheet, "Walks from zone to zone")
        self.table.setTabKeyNavigation(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setMaximumSectionSize(_WIDEST_HEADING)
        self.table.verticalHeader().setMaximumWidth(_WIDEST_HEADING)
        self.add(self.table)
        self.add(self.table.reason)
        tip = "The time that a worker needs before a task with a tool that the task before did not have."
        self.tool_change = self.field(
            "Tool change", tip, lambda line, text: _with_between(line, tool_change=_typed(text, line))
        )
        self._tools_note, self._setups_note = self.note(), self.note()
        drop = partial(self.edit, "Remove the setup times", partial(_with_between, setups=(), return_setups=()))
        self.drop_setups = button("Remove the setup times", drop, "Tasks then follow each other with no setup.")
        self.add(self.drop_setups)
        document.opened.connect(partial(self.by_pair.setChecked, False))
        document.opened.connect(self.refresh.request)

    def show_line(self, line: Line) -> None:
        between, extras, zones = line.between, self.document.extras, len(zone_names(line.tasks))
        if zones > 1 and line.extras.tool_users:  # Whoever gives a walk time looks for this beside it.
            extras |= {"tool_change"}
        for field, key in ((self.walk, "walk_time"), (self.tool_change, "tool_change")):
            field.show_value(exact_text(time) if (time := getattr(between, key)) else "")
            field.unit.setText(line.unit or "")
            self.show_row(field, key in extras)
        lacks_zones = "walk_time" in extras and zones < 2
        self.say(self._zones_note, "Say in the table's Zone column where each task is done." if lacks_zones else "")
        lacks_tools = "tool_change" in extras and not line.extras.tool_users
        self.say(self._tools_note, "Name each task's tools, under More, Add a column." if lacks_tools else "")
        self.by_pair.setChecked(bool(between.walks) or self.by_pair.isChecked())
        self.show_row(self.by_pair, zones > 1 or self.by_pair.isChecked())
        self.show_row(self.table, zones > 1 and self.by_pair.isChecked())
        self.table.refresh.flush()
        frame = self.table.horizontalHeader().sizeHint().height() + self.table.horizontalScrollBar().sizeHint().height()
        self.table.setFixedHeight(
            frame + min(zones, _MOST_ROWS_SHOWN) * self.table.verticalHeader().defaultSectionSize() + 4
        )
        setups = len(between.setups) + len(between.return_setups)
        self.say(self._setups_note, f"The file gave {counted(setups, 'setup time')} between tasks." if setups else "")
        self.show_row(self.drop_setups, bool(setups))

    def _offer_table(self, is_offered: bool) -> None:
        if not is_offered:
            self.edit("Go back to one walk time", partial(_with_between, walks=()))
        self.refresh.request()
