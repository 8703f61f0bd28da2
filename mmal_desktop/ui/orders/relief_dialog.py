"""The relief workers that each shift needs, with the areas and the shortest call that they are counted for."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from mmal_desktop.analysis.orders.areas import EXAMPLE, areas_text, typed_areas
from mmal_desktop.common.words import number, rounded
from mmal_desktop.line.line import Line
from mmal_desktop.orders.relief import USUAL_SHORTEST
from mmal_desktop.problem.durations import unit_of
from mmal_desktop.project.project import Project
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.typed import exact_text, typed_number
from mmal_desktop.ui.orders.state import OrderState
from mmal_desktop.ui.settings_dialog import SettingsDialog
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import button, named, vbox
from mmal_desktop.wording.relief_calls import ALL_AREAS, NEED_TITLES, about_relief, need_rows, relief_sentence

COUNTING = "Counting the relief workers…"
_TEXT_COLUMNS = 2
_LONGEST_CALL = 1e9


class _Settings(Form):
    def __init__(self, state: OrderState) -> None:
        super().__init__(state.document)
        self._state = state
        tip = "Stations that share their relief workers and a team leader. Each area gets pages of its own."
        self.areas = self.field("Areas", tip, self._with_areas)
        self.areas.setPlaceholderText(f"the whole line, or as in {EXAMPLE}")
        tip = f"Less relief than this is no call. Blank for {USUAL_SHORTEST:.0%} of the takt."
        self.shortest = self.field("Shortest call", tip, self._with_shortest)

    def show_line(self, line: Line) -> None:
        if (orders := self._state.orders) and (loaded := self._state.footing.loaded):
            self.areas.show_value(areas_text(orders.areas, loaded.instance))
            self.shortest.show_value("" if orders.shortest_call is None else exact_text(orders.shortest_call))
            usual = USUAL_SHORTEST * loaded.instance.launch_interval / loaded.second
            self.shortest.setPlaceholderText(number(rounded(usual)))
            self.shortest.unit.setText("s" if line.unit else unit_of(line))

    def _with_areas(self, line: Line, text: str) -> Project:
        project, loaded = self.document.project, self._state.footing.loaded
        areas = typed_areas(text, loaded.instance if loaded else line)
        return replace(project, orders=project.orders and replace(project.orders, areas=areas))

    def _with_shortest(self, _line: Line, text: str) -> Project:
        project, seconds = self.document.project, typed_number(text, 0, _LONGEST_CALL) if text else None
        return replace(project, orders=project.orders and replace(project.orders, shortest_call=seconds))


class ReliefDialog(SettingsDialog):
    def __init__(self, parent: QWidget, state: OrderState) -> None:
        super().__init__(parent, "Relief workers")
        self._state, self.settings = state, _Settings(state)
        self.answer, self._basis = plain_label(tone="heading", wrap=True), plain_label(tone="muted", wrap=True)
        self.table = named(QTableWidget(0, len(NEED_TITLES)), "Relief workers for each shift")
        self.table.setHorizontalHeaderLabels(NEED_TITLES)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        tip = "A PDF with a page for each area and shift: when to expect a call, where, for which unit, and why"
        pages = button("Pages for the team leaders…", self._export, tip)
        self.buttons.addButton(pages, QDialogButtonBox.ButtonRole.ActionRole)
        vbox(self, self.answer, self.settings, (self.table, 1), self._basis, self.buttons)
        self.resize(820, 440)
        follow(self._show_needs, state.changed, state.relief_counted)

    def _export(self) -> None:
        self.accept()
        self._state.pages_wanted.emit()

    def _show_needs(self) -> None:
        found, relief = self._state.shown, self._state.relief
        rows = list(need_rows(found, relief)) if found and relief else []
        self.answer.setText(relief_sentence(found, relief) if found and relief else COUNTING)
        self._basis.setText(" ".join(about_relief(found)) if found and found.loaded else "")
        self.table.setRowCount(len(rows))
        bold = self.table.font()
        bold.setBold(True)
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if texts[1] == ALL_AREAS:
                    item.setFont(bold)
                if column >= _TEXT_COLUMNS:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.table.setItem(row, column, item)
        self.table.setColumnHidden(len(NEED_TITLES) - 1, not any(texts[-1] for texts in rows))
        self.table.resizeColumnToContents(0)
