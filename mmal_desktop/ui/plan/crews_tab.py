"""The line from above, over the Gantt charts of the station in focus."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from mmal_desktop.charts.from_above import FromAbove, draw_from_above, lanes_needed
from mmal_desktop.charts.gantt import Gantt, draw_gantt
from mmal_desktop.charts.sketch import Boxes, Sketch
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.scroller import Scroller
from mmal_desktop.ui.plan.task_chart import TaskChart
from mmal_desktop.ui.plan.tips import task_tip, wait_tip, worker_tip
from mmal_desktop.ui.plan.worker_chart import WorkerChart
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import FLUSH, vbox

_LANE_PIXELS, _STATION_PIXELS, _ROW_PIXELS = 22, 48, 19


class FromAboveView(WorkerChart[FromAbove]):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(document, focus, "The line from above")
        self.clicked.connect(lambda x, y: focus.pick(self.chart.worker_at(x, y)))
        focus.changed.connect(self._mark)
        self.plan_drawn.connect(self._mark)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> FromAbove:
        self.setFixedHeight(self.fontMetrics().height() + 20 + _LANE_PIXELS * lanes_needed(plan))
        return draw_from_above(plot, plan, theme)

    def tip_at(self, x: float, y: float) -> str:
        return worker_tip(self.chart.plan, self.chart.worker_at(x, y))

    def room_wanted(self) -> tuple[float, float]:
        return _STATION_PIXELS * len(self.chart.plan.line.stations), 0

    def point_in_focus(self) -> tuple[float, None]:
        return self.focus.station(self.chart.plan) + 1, None

    def _mark(self) -> None:
        if self.is_drawn:
            box = self.chart.boxes[[self.focus.worker(self.chart.plan)]]
            Sketch.on(self.plot, 1).show_shapes([Boxes("focus", box, None, self.document.theme.accent, 2)])


class GanttView(TaskChart[Gantt]):
    worker_keys = Qt.Key.Key_Up, Qt.Key.Key_Down
    task_keys = Qt.Key.Key_Left, Qt.Key.Key_Right

    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__(adjuster, commands, "Gantt charts of the station")
        self.focus.changed.connect(self._follow_focus)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> Gantt:
        return draw_gantt(plot, plan, self.focus.station(plan), theme)

    def tip_at(self, x: float, y: float) -> str:
        plan, slot = self.chart.plan, self.chart.slot_at(x, y)
        if slot is None:
            return worker_tip(plan, self.chart.row_at(y).worker)
        return wait_tip(plan, slot) if x < slot.start else task_tip(plan, slot.task)

    def room_wanted(self) -> tuple[float, float]:
        return 0, _ROW_PIXELS * (self.chart.rows[-1].y + 1)

    def task_at(self, x: float, y: float) -> int | None:
        slot = self.chart.slot_at(x, y)
        return slot.task if slot and x >= slot.start else None

    def place_at(self, x: float, y: float, task: int | None) -> tuple[int, int | None]:
        is_ordered = task is not None and len(self.chart.plan.line.crewing.seats) > 1
        return self.chart.row_at(y).worker, self.chart.step_at(task or 0, x, y) if is_ordered else None

    def areas_of(self, workers: list[int]) -> Floats:
        return self.chart.bands(workers)

    def boxes_of(self, tasks: Sequence[int]) -> Floats:
        return np.concatenate([np.empty((0, 4)), *map(self.chart.boxes_of, tasks)])

    def _follow_focus(self) -> None:
        if not self.is_drawn or self.focus.station(self.chart.plan) != self.chart.station:
            self.show_plan()


class CrewsTab(QWidget):
    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__()
        self.from_above = FromAboveView(adjuster.document, adjuster.focus)
        self.gantt = GanttView(adjuster, commands)
        vbox(self, Scroller(self.from_above), (Scroller(self.gantt), 1), margins=FLUSH, spacing=0)
