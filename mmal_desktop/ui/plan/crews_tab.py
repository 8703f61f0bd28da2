"""The line from above, over the Gantt charts of the station in focus or its worker's combination table."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from mmal_desktop.analysis.standard_work import Round, distinct_rounds
from mmal_desktop.charts.combination_table import draw_combination_table
from mmal_desktop.charts.from_above import FromAbove, draw_from_above, lanes_needed
from mmal_desktop.charts.gantt import Gantt, draw_gantt
from mmal_desktop.charts.sketch import Boxes, Sketch
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.focus import Focus
from mmal_desktop.ui.plan.scroller import Scroller
from mmal_desktop.ui.plan.tables import TextTable
from mmal_desktop.ui.plan.task_chart import TaskChart
from mmal_desktop.ui.plan.tips import task_tip, wait_tip, worker_tip
from mmal_desktop.ui.plan.worker_chart import WorkerChart
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import FLUSH, hbox, named, vbox
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.stations import further_columns, worker_table

_LANE_PIXELS, _STATION_PIXELS, _ROW_PIXELS, _STEP_PIXELS = 22, 60, 19, 15
Shown = Literal["table", "station", "all"]
_SHOWN: dict[Shown, str] = {
    "table": "Combination table",
    "station": "The whole station",
    "all": "All workers, in figures",
}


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
    shows_table = False
    unit = ""
    """The name of the units whose table is shown. A worker who has none for them shows the longest."""
    rounds: Sequence[Round] = ()

    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__(adjuster, commands, "Gantt charts of the station")
        self.focus.changed.connect(self._follow_focus)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> Gantt:
        if not self.shows_table:
            return draw_gantt(plot, plan, self.focus.station(plan), theme)
        self.rounds = distinct_rounds(plan, worker := self.focus.worker(plan))
        work = next((own for own in self.rounds if own.name == self.unit), self.rounds[0])
        return draw_combination_table(plot, plan, worker, work, theme)

    def show_table(self, shows_table: bool) -> None:
        """The two charts have other axes, so neither is drawn over the other."""
        if shows_table != self.shows_table:
            self.shows_table = shows_table
            self.show_chart(self._draw_plan)

    def tip_at(self, x: float, y: float) -> str:
        plan, slot, task = self.chart.plan, self.chart.slot_at(x, y), self.chart.task_at(x, y)
        if slot and x < slot.start:
            return wait_tip(plan, slot)
        return worker_tip(plan, self.chart.row_at(y).worker) if task is None else task_tip(plan, task)

    def room_wanted(self) -> tuple[float, float]:
        rows = self.chart.rows[-1].y + 1
        return 0, _STEP_PIXELS * (rows + 2) if self.shows_table else _ROW_PIXELS * rows

    def task_at(self, x: float, y: float) -> int | None:
        return self.chart.task_at(x, y)

    def place_at(self, x: float, y: float, task: int | None) -> tuple[int, int | None]:
        line = self.chart.plan.line
        is_ordered = task is not None and (len(line.crewing.seats) > 1 or line.has_further_times)
        return self.chart.row_at(y).worker, self.chart.step_at(task or 0, x, y) if is_ordered else None

    def areas_of(self, workers: list[int]) -> Floats:
        return self.chart.bands(workers)

    def boxes_of(self, tasks: Sequence[int]) -> Floats:
        return np.concatenate([np.empty((0, 4)), *map(self.chart.boxes_of, tasks)])

    def _follow_focus(self) -> None:
        if not self.is_drawn or self.focus.worker(self.chart.plan) not in {row.worker for row in self.chart.rows}:
            self.show_plan()


class CrewsTab(QWidget):
    def __init__(self, adjuster: Adjuster, commands: PlanCommands) -> None:
        super().__init__()
        document, focus = adjuster.document, adjuster.focus
        self._document = document
        self.from_above = FromAboveView(document, focus)
        self.gantt = GanttView(adjuster, commands)
        self.table = TextTable("Walking and machines by worker", 150)
        self.table.cellClicked.connect(lambda row, _: focus.pick(row))
        self._offered: list[Shown] = []
        self.view_box, self.unit_box = named(QComboBox(), "Show the work as"), named(QComboBox(), "Standard work on")
        self.unit_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.unit_box.setMinimumContentsLength(26)
        self.view_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.view_box.activated.connect(self._show_view)
        self.unit_box.activated.connect(self._choose_unit)
        self.gantt.plan_drawn.connect(self._list_units)
        self._controls, self._above, self._chart = QWidget(), Scroller(self.from_above), Scroller(self.gantt)
        hbox(self._controls, self.view_box, self.unit_box, (None, 1), margins=(0, 4, 0, 2))
        vbox(self, self._controls, self._above, (self._chart, 1), (self.table, 1), margins=FLUSH, spacing=0)
        WhenShown(self, self._show_plan, document.plan_changed)

    def _show_plan(self) -> None:
        if (plan := self._document.plan) is None:
            return
        line, columns = plan.line, further_columns(plan)
        offered: list[Shown] = ["table", "station"] if line.has_further_times else ["station"]
        if line.pairs and "table" not in offered:
            offered.append("table")
        if columns:
            offered.append("all")
        self.table.show_rows(*worker_table(plan, columns), ["", *(column.meaning for column in columns)])
        if offered != self._offered:
            self._offered = offered
            self.view_box.clear()
            self.view_box.addItems([_SHOWN[shown] for shown in offered])
            self._controls.setVisible(len(offered) > 1)
        self._show_view()

    def _show_view(self) -> None:
        shown, plan = self._offered[self.view_box.currentIndex()], self._document.plan
        self._above.setVisible(shown == "station" and plan is not None and bool(crew_words(plan.line).description))
        self._chart.setVisible(shown != "all")
        self.table.setVisible(shown == "all")
        self.gantt.show_table(shown == "table")
        self._list_units()

    def _list_units(self) -> None:
        names = [own.name for own in self.gantt.rounds] if self.gantt.shows_table else []
        self.unit_box.clear()
        self.unit_box.addItems(names)
        self.unit_box.setCurrentIndex(names.index(self.gantt.unit) if self.gantt.unit in names else 0)
        self.unit_box.setVisible(len(names) > 1)

    def _choose_unit(self, row: int) -> None:
        self.gantt.unit = self.unit_box.itemText(row)
        self.gantt.show_plan()
