"""The overflow map on screen."""

import pyqtgraph as pg
from PySide6.QtCore import Qt

from mmal_desktop.charts.overflow_map import OverflowMap, draw_overflow_map
from mmal_desktop.charts.sketch import Boxes, Sketch, corners
from mmal_desktop.charts.theme import Theme
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.tips import unit_tip, worker_tip
from mmal_desktop.ui.plan.worker_chart import WorkerChart
from mmal_desktop.ui.state.document import Document


class MapView(WorkerChart[OverflowMap]):
    worker_keys = Qt.Key.Key_Up, Qt.Key.Key_Down

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(document, focus, "Map by station and unit")
        self.clicked.connect(self._pick)
        focus.changed.connect(self._mark)
        self.plan_drawn.connect(self._mark)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> OverflowMap:
        return draw_overflow_map(plot, plan, theme)

    def tip_at(self, x: float, y: float) -> str:
        chart = self.chart
        worker, unit = chart.worker_at(y), chart.unit_at(x)
        return worker_tip(chart.plan, worker) if unit is None else unit_tip(chart.plan, chart.trace, worker, unit)

    def _pick(self, _x: float, y: float) -> None:
        self.focus.pick(self.chart.worker_at(y))

    def _mark(self) -> None:
        if self.is_drawn:
            row = self.focus.worker(self.chart.plan) + 1
            frame = corners(0.5, row - 0.5, self.chart.right * 0.998, row + 0.5)
            Sketch.on(self.plot, 1).show_shapes([Boxes("focus", frame, None, self.document.theme.accent, 1.5)])
