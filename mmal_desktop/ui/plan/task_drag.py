"""Picking tasks with the mouse, and dragging them to another worker, or to another step, in whichever view."""

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from mmal_desktop.analysis.obstacles import barred_workers, beside
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.plan.adjuster import Adjuster, HandMove

SELECTING_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class TaskDrag(QObject):
    changed = Signal()

    def __init__(self, adjuster: Adjuster, view: QWidget) -> None:
        super().__init__(view)
        self._adjuster, self._view = adjuster, view
        self._pressed: tuple[int, QPoint] | None = None
        self.task: int | None = None
        """The one under the mouse. It is set once the mouse has moved far enough."""
        self.lit: list[int] = []
        """The workers that the selected tasks may go to as they are."""
        self.target: int | None = None
        self._step: int | None = None
        self._is_plain_click = False
        adjuster.document.plan_changed.connect(self.cancel)
        adjuster.document.project_changed.connect(self.cancel)

    def press(self, plan: Plan, task: int, event: QMouseEvent) -> None:
        """A press on one of several selected tasks leaves them so, for a drag or the menu. A click picks it alone."""
        focus, keys = self._adjuster.focus, event.modifiers() & SELECTING_KEYS
        if keys:
            focus.pick_task(plan, task, keys)
        else:
            focus.hold_task(plan, task)
        if event.button() == Qt.MouseButton.LeftButton and task == focus.task(plan):
            self._pressed, self._is_plain_click = (task, event.position().toPoint()), not keys

    def move(self, pixel: QPoint, worker: int | None, step: int | None = None) -> None:
        """`step` is the place in the worker's order, or None for the best."""
        if self._pressed and (pixel - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance():
            (task, _), self._pressed = self._pressed, None
            with self._adjuster.explaining():
                plan = self._adjuster.working_plan()
                reasons = barred_workers(plan, task, self._adjuster.focus.tasks(plan))
                self._adjuster.is_dragging = True
                self.task, self.lit = task, [index for index, reason in enumerate(reasons) if reason is None]
        if self.task is None:
            return
        if worker is None:
            self._adjuster.clear_note()
        elif (worker, step) != (self.target, self._step):
            self._adjuster.preview_task(self._move(self.task, worker, step))
        self.target, self._step = worker, step
        is_possible = worker in self.lit or self._adjuster.offer is not None
        self._view.setCursor(Qt.CursorShape.ClosedHandCursor if is_possible else Qt.CursorShape.ForbiddenCursor)
        self.changed.emit()

    def release(self) -> None:
        task, target, pressed = self.task, self.target, self._pressed
        self.cancel()
        if task is not None and target is not None:
            self._adjuster.move_task(self._move(task, target, self._step))
        elif pressed and self._is_plain_click and (plan := self._adjuster.document.plan):
            self._adjuster.focus.pick_task(plan, pressed[0])

    def _move(self, task: int, worker: int, step: int | None) -> HandMove:
        plan = self._adjuster.document.plan
        assert plan is not None  # Another plan, or none, ends the drag.
        return HandMove(task, worker, step, beside(plan, task, worker, self._adjuster.focus.tasks(plan)))

    def cancel(self) -> None:
        self._pressed = None
        if self.task is not None:
            self.task, self.lit, self.target = None, [], None
            self._adjuster.is_dragging = False
            self._view.unsetCursor()
            self._adjuster.clear_note()
            self.changed.emit()
