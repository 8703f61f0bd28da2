"""Station loads on screen."""

import pyqtgraph as pg

from mmal_desktop.charts.loads import Loads, Mode, draw_loads
from mmal_desktop.charts.sketch import Boxes, Sketch, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.model.plan import Plan
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.station_chart import StationChart
from mmal_desktop.ui.plan.tips import station_tip, task_tip
from mmal_desktop.ui.state.document import Document


class LoadsView(StationChart):
    chart: Loads
    mode: Mode = "mean"
    behind: Sketch | None = None

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(document, focus, "Station loads")
        self.clicked.connect(self._pick)
        focus.changed.connect(self._mark)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> None:
        chart = draw_loads(plot, plan, theme, self.mode)
        if plot is self.plot:
            self.chart, self.behind = chart, Sketch.on(plot, -1)
            self._mark()

    def tip_at(self, x: float, y: float) -> str:
        plan, task = self.chart.plan, self.chart.task_at(x, y)
        return station_tip(plan, self.chart.station_at(x)) if task is None else task_tip(plan, task)

    def _pick(self, x: float, _y: float) -> None:
        self.focus.pick(self.chart.station_at(x))

    def _mark(self) -> None:
        if self.behind is not None:
            theme, column = self.document.theme, self.chart.column([self.focus.station(self.chart.plan)])
            self.behind.show_shapes([Boxes("focus", column, tint(theme.accent, theme.background, 0.16))])
