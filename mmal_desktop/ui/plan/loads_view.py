"""Station loads on screen."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from mmal_desktop.charts.colouring import colourings
from mmal_desktop.charts.loads import Loads, Mode, draw_loads
from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.arrays import Floats
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.plan.task_chart import TaskChart
from mmal_desktop.ui.plan.tips import task_tip, worker_tip
from mmal_desktop.ui.text import no_mnemonic


class LoadsView(TaskChart[Loads]):
    mode: Mode = "mean"
    colouring: str | None = None
    is_small = False
    colouring_chosen = Signal(str)
    _colours: QMenu | None = None

    def own_actions(self) -> list[QAction | None]:
        if (plan := self.document.plan) is None or not colourings(plan.line):
            return super().own_actions()
        menu = self._colours = self._colours or QMenu("Colo&ur by", self)
        menu.clear()
        for header in ("", *colourings(plan.line)):
            menu.addAction(no_mnemonic(header or "Nothing"), partial(self.colouring_chosen.emit, header))
        return [menu.menuAction(), None, *super().own_actions()]

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> Loads:
        is_gone = isinstance(self.mode, int) and self.mode >= len(plan.instance.models)
        is_gone |= plan.line.is_sampled and self.mode not in ("mean", "worst")
        is_small = self.is_small and plot is self.plot
        return draw_loads(
            plot, plan, theme, "mean" if is_gone else self.mode, colouring=self.colouring, is_small=is_small
        )

    def tip_at(self, x: float, y: float) -> str:
        plan, task = self.chart.plan, self.chart.task_at(x, y)
        return worker_tip(plan, self.chart.worker_at(x)) if task is None else task_tip(plan, task)

    def room_wanted(self) -> tuple[float, float]:
        return 40 * len(self.chart.plan.workers), 0

    def point_in_focus(self) -> tuple[float, None]:
        return self.focus.worker(self.chart.plan) + 1, None

    def task_at(self, x: float, y: float) -> int | None:
        return self.chart.task_at(x, y)

    def place_at(self, x: float, y: float, task: int | None) -> tuple[int, int | None]:
        """The height counts only within the task's own bar."""
        plan, worker = self.chart.plan, self.chart.worker_at(x)
        if task is None or task not in plan.workers[worker].tasks:
            return worker, None
        return worker, self.chart.step_at(task, worker, y)

    def areas_of(self, workers: list[int]) -> Floats:
        return self.chart.column(workers)

    def boxes_of(self, tasks: Sequence[int]) -> Floats:
        return self.chart.boxes.compress(np.isin(self.chart.tasks, tasks), axis=0)
