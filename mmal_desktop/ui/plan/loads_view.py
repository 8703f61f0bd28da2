"""Station loads on screen, where tasks are picked and dragged."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent

from mmal_desktop.charts.loads import Loads, Mode, draw_loads
from mmal_desktop.charts.sketch import Boxes, Labels, Shape, Sketch, corners, ink_on, tint
from mmal_desktop.charts.theme import Theme
from mmal_desktop.model.plan import Plan
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.task_drag import TaskDrag
from mmal_desktop.ui.plan.tips import task_tip, worker_tip
from mmal_desktop.ui.plan.worker_chart import WorkerChart


class LoadsView(WorkerChart[Loads]):
    mode: Mode = "mean"
    is_small = False

    def __init__(self, adjuster: Adjuster, commands: PlanCommands, name: str) -> None:
        super().__init__(adjuster.document, adjuster.focus, name)
        self._commands = commands
        self._pointer = 0.0, 0.0
        self.drag = TaskDrag(adjuster, self.viewport())
        self.drag.changed.connect(self._mark)
        self.focus.changed.connect(self._mark)
        self.plan_drawn.connect(self._mark)

    def draw(self, plot: pg.PlotItem, plan: Plan, theme: Theme) -> Loads:
        is_gone = isinstance(self.mode, int) and self.mode >= len(plan.line.models)
        is_small = self.is_small and plot is self.plot
        return draw_loads(plot, plan, theme, "mean" if is_gone else self.mode, is_small=is_small)

    def tip_at(self, x: float, y: float) -> str:
        plan, task = self.chart.plan, self.chart.task_at(x, y)
        return worker_tip(plan, self.chart.worker_at(x)) if task is None else task_tip(plan, task)

    def own_actions(self) -> list[QAction | None]:
        return self._commands.actions()

    def room_wanted(self) -> tuple[float, float]:
        return 40 * len(self.chart.plan.workers), 0

    def point_in_focus(self) -> tuple[float, None]:
        return self.focus.worker(self.chart.plan) + 1, None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self.drag.cancel()
        pixel = event.position().toPoint()
        if (point := self.point_at(pixel)) is None:
            return
        if (task := self.chart.task_at(*point)) is None:
            self.focus.pick(self.chart.worker_at(point[0]))
            return
        self.focus.pick_task(self.chart.plan, task)
        if event.button() == Qt.MouseButton.LeftButton:
            self.drag.press(task, pixel)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)  # A drag may start right after a click.

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._drag_to(event.position().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._drag_to(event.position().toPoint())
        self.drag.release()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        plan = self.document.plan
        if event.key() == Qt.Key.Key_Escape and self.drag.task is not None:
            self.drag.cancel()
        elif plan is not None and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            tasks, task = plan.workers[self.focus.worker(plan)].tasks, self.focus.task(plan)
            step = 1 if event.key() == Qt.Key.Key_Up else -1
            if tasks:
                place = min(step, 0) if task is None else tasks.index(task) + step
                task = tasks[place % len(tasks)]
                self.focus.pick_task(plan, task)
                self.document.said.emit(f"Task {plan.line.tasks[task].label}. Alt+Left and Alt+Right move it.")
        else:
            super().keyPressEvent(event)

    def _drag_to(self, pixel: QPoint) -> None:
        point = self.point_at(pixel)
        self._pointer = point or self._pointer
        self.drag.move(pixel, self.chart.plan.workers[self.chart.worker_at(point[0])].station if point else None)

    def _mark(self) -> None:
        if not self.is_drawn:
            return
        chart, drag, theme = self.chart, self.drag, self.document.theme
        task = self.focus.task(chart.plan)
        behind, box = Sketch.on(self.plot, -1), chart.boxes[chart.tasks == task]
        over: list[Shape] = [Boxes("picked", box, None, theme.accent, 2)]
        if drag.task is None:
            column = chart.column([self.focus.worker(chart.plan)])
            behind.show_shapes([Boxes("focus", column, tint(theme.accent, theme.background, 0.16))])
        else:
            behind.show_shapes([Boxes("lit", chart.columns_at(drag.lit), tint(theme.accent, theme.background, 0.3))])
            if drag.target is not None:
                colour = theme.accent if drag.target in drag.lit else theme.warning
                over.append(Boxes("target", chart.columns_at([drag.target]), None, colour, 2))
                (x, y), half = self._pointer, float(np.sum(box[:, 3] - box[:, 1])) / 2
                ghost, held = corners(x - 0.4, y - half, x + 0.4, y + half), chart.plan.line.tasks[drag.task]
                over.append(Boxes("ghost", ghost, colour, least=3))
                over.append(Labels("", ghost, [(held.label, held.id)], ink_on(colour)))
        Sketch.on(self.plot, 1).show_shapes(over)
