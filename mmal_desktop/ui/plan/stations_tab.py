"""Each station's relief, calls and room to spare, beside the map of where and when work overflows."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.map_view import MapView
from mmal_desktop.ui.plan.tables import TextTable
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import FLUSH, hbox, split
from mmal_desktop.wording.stations import named_tag, station_columns, with_copies


class StationsTab(QWidget):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._document, self._focus = document, focus
        self.table, self.map = TextTable("Relief by station", 150), MapView(document, focus)
        hbox(self, split(Qt.Orientation.Horizontal, {self.table: 5800, self.map: 4200}), margins=FLUSH)
        self.table.currentCellChanged.connect(self._pick)
        WhenShown(self, self._show_plan, document.plan_changed, document.theme_changed)
        WhenShown(self, self._show_focus, document.plan_changed, focus.changed)

    def _show_plan(self) -> None:
        if (plan := self._document.plan) is None:
            return
        columns, red = station_columns(plan), QColor(self._document.theme.utility)
        names = [
            named_tag(worker) if len(plan.line.crewing.seats) > 1 else with_copies(worker.label, worker)
            for worker in plan.workers
        ]
        rows = [[name, *(column.texts[row] for column in columns)] for row, name in enumerate(names)]
        with QSignalBlocker(self.table):
            heads, meanings = [f"{c.title}\n{c.unit}" for c in columns], [column.meaning for column in columns]
            self.table.show_rows(["Station", *heads], rows, ["", *meanings])
        relief = 1 + [column.key for column in columns].index("relief")
        for row, is_needed in enumerate(plan_figures(plan).needs_relief):
            if is_needed and (item := self.table.item(row, relief)):
                item.setForeground(red)

    def _show_focus(self) -> None:
        if plan := self._document.plan:
            with QSignalBlocker(self.table):
                self.table.selectRow(self._focus.worker(plan))

    def _pick(self, row: int) -> None:
        if row >= 0:
            self._focus.pick(row)
