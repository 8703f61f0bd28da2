"""Scroll bars for a chart with more stations or units than can be read at once. Its axes stay in place."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QScrollBar, QWidget

from mmal_desktop.charts.sketch import Sketch
from mmal_desktop.ui.plan.worker_chart import WorkerChart


class Scroller(QWidget):
    def __init__(self, view: WorkerChart[Any]) -> None:
        super().__init__()
        self._view = view
        self.bars = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(view, 0, 0)
        for bar, cell, name in zip(self.bars, ((1, 0), (0, 1)), ("stations", "units"), strict=True):
            grid.addWidget(bar, *cell)
            bar.hide()
            bar.setSingleStep(20)
            bar.setAccessibleName(f"Scroll through the {name}")
            bar.valueChanged.connect(self._scroll)
        view.plan_drawn.connect(self._follow)
        view.focus.changed.connect(self._follow)
        view.plot.vb.sigResized.connect(self._fit, Qt.ConnectionType.QueuedConnection)

    def reveal(self, x: float | None, y: float | None) -> None:
        """Bring a point of the data to the middle, unless it is in sight."""
        shares = Sketch.on(self._view.plot).shares_at(x or 0, y or 0)
        for bar, share, wanted in zip(self.bars, shares, (x, y), strict=True):
            pixel = share * (bar.maximum() + bar.pageStep())
            if wanted is not None and not 0 <= pixel - bar.value() <= bar.pageStep():
                bar.setValue(round(pixel - bar.pageStep() / 2))

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, down = self.bars
        is_sideways = abs(event.angleDelta().x()) > abs(event.angleDelta().y())
        QApplication.sendEvent(down if down.maximum() and not is_sideways else across, event)
        event.accept()

    def _follow(self) -> None:
        if self._view.is_drawn:
            self._fit()
            self.reveal(*self._view.point_in_focus())

    def _fit(self) -> None:
        if not self._view.is_drawn:
            return
        area = self._view.plot.vb.rect()
        for bar, wanted, room in zip(self.bars, self._view.room_wanted(), (area.width(), area.height()), strict=True):
            bar.setPageStep(max(1, round(room)))
            bar.setMaximum(max(0, round(wanted - room)))
            bar.setVisible(bar.maximum() > 0)
        self._scroll()

    def _scroll(self) -> None:
        def part(bar: QScrollBar) -> tuple[float, float]:
            whole = bar.maximum() + bar.pageStep()
            return bar.value() / whole, (bar.value() + bar.pageStep()) / whole

        if self._view.is_drawn:
            Sketch.on(self._view.plot).show_part(*map(part, self.bars))
