"""What the charts share in which tasks are picked and dragged."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent

from mmal_desktop.charts.sketch import Boxes, Labels, Shape, Sketch, ink_on, tint
from mmal_desktop.common.arrays import Floats
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.plan.adjuster import Adjuster
from mmal_desktop.ui.plan.commands import PlanCommands
from mmal_desktop.ui.plan.task_drag import SELECTING_KEYS, TaskDrag
from mmal_desktop.ui.plan.worker_chart import Chart, WorkerChart


class TaskChart(WorkerChart[Chart]):
    task_keys: tuple[Qt.Key, Qt.Key] = Qt.Key.Key_Down, Qt.Key.Key_Up
    """To the earlier task, and to the later."""

    def __init__(self, adjuster: Adjuster, commands: PlanCommands, name: str) -> None:
        super().__init__(adjuster.document, adjuster.focus, name)
        self._adjuster, self._commands = adjuster, commands
        self._offered: list[int] = []
        self._pointer = 0.0, 0.0
        self.drag = TaskDrag(adjuster, self.viewport())
        self.drag.changed.connect(self._mark)
        self.focus.changed.connect(self._mark)
        self.plan_drawn.connect(self._mark)
        adjuster.noted.connect(self._follow_offer)

    def task_at(self, x: float, y: float) -> int | None:
        raise NotImplementedError

    def place_at(self, x: float, y: float, task: int | None) -> tuple[int, int | None]:
        """The worker under a point, and the step that this task would take there, or None for the best."""
        raise NotImplementedError

    def areas_of(self, workers: list[int]) -> Floats:
        raise NotImplementedError

    def boxes_of(self, tasks: Sequence[int]) -> Floats:
        raise NotImplementedError

    def own_actions(self) -> list[QAction | None]:
        return self._commands.actions()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self.drag.cancel()
        pixel, plan = event.position().toPoint(), self.document.plan
        if plan is None or (point := self.point_at(pixel)) is None:
            return
        if (task := self.task_at(*point)) is not None:
            self.focus.meet_at(plan, task, self.place_at(*point, None)[0])
            self.drag.press(plan, task, event)
        elif not event.modifiers() & SELECTING_KEYS:  # A near miss does not cost the selection.
            self.focus.pick(self.place_at(*point, None)[0])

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
        elif plan is not None and event.key() in self.task_keys:
            self._pick_next(plan, 1 if event.key() == self.task_keys[1] else -1, event.modifiers())
        else:
            super().keyPressEvent(event)

    def _pick_next(self, plan: Plan, by: int, keys: Qt.KeyboardModifier) -> None:
        tasks, task = plan.workers[self.focus.worker(plan)].tasks, self.focus.task(plan)
        if tasks:
            task = tasks[(min(by, 0) if task is None else tasks.index(task) + by) % len(tasks)]
            self.focus.meet_at(plan, task, self.focus.worker(plan))
            self.focus.pick_task(plan, task, keys & Qt.KeyboardModifier.ShiftModifier)
            self.document.said.emit(f"Task {plan.line.tasks[task].label}. Alt+Left and Alt+Right move it.")

    def _drag_to(self, pixel: QPoint) -> None:
        point, plan = self.point_at(pixel), self.document.plan
        self._pointer = point or self._pointer
        self.drag.move(pixel, *(self.place_at(*point, self.focus.task(plan)) if point and plan else (None, None)))

    def _follow_offer(self) -> None:
        offered = self._adjuster.offer.tasks if self._adjuster.offer else []
        if offered != self._offered:
            self._offered = offered
            self._mark()

    def _mark(self) -> None:
        if not self.is_drawn or (plan := self.document.plan) is None:
            return
        drag, theme = self.drag, self.document.theme
        behind, offer = Sketch.on(self.plot, -1), self._adjuster.offer
        over: list[Shape] = [Boxes("picked", self.boxes_of(self.focus.tasks(plan)), None, theme.accent, 2)]
        if offer:
            over.append(Boxes("in the way", self.boxes_of(offer.tasks), None, theme.warning, 2))
        if drag.task is None:
            area = self.areas_of([self.focus.worker(plan)])
            behind.show_shapes([Boxes("focus", area, tint(theme.accent, theme.background, 0.16))])
        else:
            behind.show_shapes([Boxes("lit", self.areas_of(drag.lit), tint(theme.accent, theme.background, 0.3))])
            if drag.target is not None:
                colour = theme.accent if drag.target in drag.lit else theme.warning
                over.append(Boxes("target", self.areas_of([drag.target]), None, colour, 2))
                box, held = self.boxes_of([drag.task])[:1], plan.line.tasks[drag.task]
                more = f" +{count - 1}" if (count := len(self.focus.tasks(plan))) > 1 else ""
                ghost = (box - box[:, [2, 3, 0, 1]]) / 2 + self._pointer * 2
                over.append(Boxes("ghost", ghost, colour, least=3))
                over.append(Labels("", ghost, [(held.label + more, held.id + more)] * len(ghost), ink_on(colour)))
        Sketch.on(self.plot, 1).show_shapes(over)
