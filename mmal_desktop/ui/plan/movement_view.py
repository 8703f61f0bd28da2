"""Figure 1 on screen."""

import pyqtgraph as pg

from mmal_desktop.charts.movement import Movement, draw_movement
from mmal_desktop.charts.theme import Theme
from mmal_desktop.model.plan import Plan
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.station_chart import StationChart
from mmal_desktop.ui.plan.tips import unit_tip
from mmal_desktop.ui.state.document import Document


class MovementView(StationChart):
    chart: Movement
    all_stations = False
    cycles: int | None = None

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(document, focus, "Worker movement")
        self.clicked.connect(self._pick)
        focus.changed.connect(self._follow_focus)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> None:
        chart = draw_movement(plot, plan, None if self.all_stations else self.focus.station(plan), theme, self.cycles)
        if plot is self.plot:
            self.chart = chart

    def tip_at(self, x: float, y: float) -> str:
        bar = self.chart.bar_at(x, y)
        return "" if bar is None else unit_tip(self.chart.plan, self.chart.trace, *bar)

    def _pick(self, x: float, y: float) -> None:
        if bar := self.chart.bar_at(x, y):
            self.focus.pick(bar[0])

    def _follow_focus(self) -> None:
        if not self.all_stations:
            self.show_plan()
